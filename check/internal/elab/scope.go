package elab

// This file holds the state of one definition's elaboration, and its local names.

import (
	"slices"

	"example.com/elevator/check/internal/views"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

type elab struct {
	*Checker
	module   *module
	instance *instance
	// notation allows what the core does not: scalars change modes by
	// themselves, and effects float out of the expressions that hold them.
	notation bool
	// liftsLists lets a static list become one of run-time values, which costs
	// nothing where it goes to the library or to a var.
	liftsLists bool
	frame      frame
	// whole is the body of a definition with neither parameters nor a type,
	// which may stay polymorphic.
	whole syntax.Expr
	// forcing is the head of the innermost force, whose template is wanted at forcedAt.
	forcing  syntax.Expr
	forcedAt *core.Mode

	names  map[string]*local
	locals []*local
	// typeLocals lists those that declare type variables.
	typeLocals []*local
	// pending holds the lets of the blocks in progress, outermost first.
	pending []binding
	trail   []change

	// dissection is the pattern on a template that is in progress, or nil.
	dissection *dissection

	signature
	inference
	// splices lists the forces that stand for static forms.
	splices []*core.Force
	// facts is nil unless the definition has views of arrays.
	facts *views.Facts
	// staticFunctions lists the static names that hold functions.
	staticFunctions []string
	// dataRoles are those of the functions in the static data that is named or made.
	dataRoles roles
	// staticChoices counts the static branches and loops around the code in progress.
	staticChoices int
	// naturals remembers the natural modes of calls, which each enclosing call asks for.
	naturals map[*syntax.Apply]*core.Mode
	// sightings does the same for sightArguments.
	sightings map[syntax.Expr]sighting
	visiting  map[*namedType]bool
	errors    source.Diagnostics
}

// A frame is a stretch of code that no let floats out of: a function, a
// template, or a subterm at a higher mode.
type frame struct {
	// ambient is the mode of the frame's lets.
	ambient   *core.Mode
	outermost bool
	depth     int
	// fun is the function whose body the frame is, if it is written as a fun.
	fun *syntax.Fun
	exits
}

// A value is an elaborated term with its type.
type value struct {
	term core.Term
	typ  core.Type
}

func (v value) mode() *core.Mode { return v.typ.Mode() }

// A local is a name in scope: a term variable, or a type.
type local struct {
	name     string
	span     source.Span
	index    int
	shadowed *local
	version
	// mutable marks a var or a borrowed parameter.
	mutable bool
	// unrolled marks a name that a static for binds but only the backend knows.
	unrolled bool
	shape

	// typ and kind are set for a type. Both are nil while only the name is known.
	typ  core.Type
	kind core.Kind
	// typeVar is the variable behind typ, if the name declares one.
	typeVar *core.Var
}

// A version is the core variable that a name stands for at present.
type version struct {
	v *core.Var
	// gone is whether v, which cannot be used twice, has been used up.
	gone *core.Ref
}

func (c *Checker) newElab(m *module) *elab {
	var e *elab
	if last := len(c.idle) - 1; last >= 0 {
		e, c.idle = c.idle[last], c.idle[:last]
	} else {
		e = &elab{Checker: c, names: map[string]*local{}}
	}
	e.module, e.frame = m, frame{ambient: c.spec.Program}
	return e
}

// retire keeps the tables of e for the next definition: a program has many small ones.
func (c *Checker) retire(e *elab) {
	e.leave(0)
	for _, h := range e.holes {
		delete(e.reasons, h)
	}
	*e = elab{
		Checker: c, names: e.names, locals: e.locals, pending: e.pending[:0], trail: e.trail[:0],
		inference: inference{holes: e.holes[:0], vars: e.vars[:0], literals: e.literals[:0], matches: e.matches[:0], reasons: e.reasons},
	}
	c.idle = append(c.idle, e)
}

// plain returns the mode of what names none. In a function over arrays the
// scalars are at P, so that they can be used freely.
func (e *elab) plain() *core.Mode { return e.plainIn(e.frame.ambient) }

func (e *elab) plainIn(m *core.Mode) *core.Mode {
	serving := e.instance != nil && e.instance.flexible && e.instance.mode == m
	if e.notation && !serving && !m.Unrestricted() && e.spec.Program.AtLeast(m) {
		return e.spec.Program
	}
	return m
}

// atRunTime reports whether the code in progress runs after generation time.
func (e *elab) atRunTime() bool { return !e.static(e.frame.ambient) }

func (e *elab) declareLocal(name string, at source.Span) *local {
	l := &local{name: name, span: at, index: len(e.locals), shadowed: e.names[name]}
	e.locals = append(e.locals, l)
	if name != "_" {
		e.names[name] = l
	}
	return l
}

// leave ends the scope of all but the first n locals.
func (e *elab) leave(n int) {
	for _, l := range slices.Backward(e.locals[n:]) {
		if l.shadowed == nil {
			delete(e.names, l.name)
		} else {
			e.names[l.name] = l.shadowed
		}
	}
	e.locals = e.locals[:n]
	for len(e.typeLocals) > 0 && e.typeLocals[len(e.typeLocals)-1].index >= n {
		e.typeLocals = e.typeLocals[:len(e.typeLocals)-1]
	}
}

// lookup returns the local that id names, or nil.
func (e *elab) lookup(id *syntax.Ident) *local {
	if l := e.names[id.Name]; l != nil {
		return l
	}
	return e.implicit[id.Name]
}

// unusedName returns a name that shadows nothing, for syntax that is made up.
func (e *elab) unusedName(at source.Span, name string) *syntax.Ident {
	id := &syntax.Ident{Span: at, Name: name}
	for e.lookup(id) != nil || e.module.value(id, false) != nil {
		id.Name += "'"
	}
	return id
}

func (e *elab) newVar(name string, at source.Span, t core.Type) *core.Var {
	v := &core.Var{Name: name, Span: at, Type: e.bounded(at, t)}
	e.vars = append(e.vars, v)
	return v
}

func (e *elab) temporary(name string, at source.Span, t core.Type) *core.Var {
	v := e.newVar(name, at, t)
	v.Temporary = true
	return v
}

// declareVar brings a new term variable into scope.
func (e *elab) declareVar(name string, at source.Span, t core.Type) *local {
	l := e.declareLocal(name, at)
	l.v = e.newVar(name, at, t)
	e.noteLocal(at, l)
	return l
}

// declareTypeVar brings a new type variable into scope.
func (e *elab) declareTypeVar(id *syntax.Ident, k core.Kind) *core.Var {
	l := e.declareLocal(id.Name, id.Span)
	l.setTypeVar(k)
	e.typeLocals = append(e.typeLocals, l)
	e.noteLocal(id.Span, l)
	return l.typeVar
}

func (l *local) setTypeVar(k core.Kind) {
	l.typeVar = &core.Var{Name: l.name, Span: l.span, Kind: k}
	l.typ, l.kind = core.TypeOfVar(l.typeVar), k
}

// setTypeTemplate makes l a type at mode low that generation time can see: the
// variable is a type template, and the name stands for its force.
func (l *local) setTypeTemplate(low, high *core.Mode) {
	kind := &core.TypeKind{At: low}
	l.setTypeVar(&core.UpKind{At: high, Body: kind})
	l.typ, l.kind = core.ForceType(low, l.typ, nil), kind
}

// typeOfValue returns the type of l, or nil if it is not a term variable.
func (l *local) typeOfValue() core.Type {
	if l.v == nil {
		return nil
	}
	return l.v.Type
}

func ref(at source.Span, v *core.Var) value {
	return value{&core.Ref{Span: at, Var: v}, v.Type}
}

// current returns the present version of l, for the given use.
func current(at source.Span, l *local, use core.Use) value {
	return value{&core.Ref{Span: at, Var: l.v, Use: use}, l.v.Type}
}

// variable returns the term variable that id names.
func (e *elab) variable(id *syntax.Ident, purpose string) *local {
	l := e.lookup(id)
	if l == nil && e.module.value(id, false) == nil {
		d := e.undefined(id)
		if d != echo && d.Hint == "" && purpose == "assign to" {
			d.Hintf(":= only assigns; declare the name first: var %s = ...;", id.Name)
		}
		panic(d)
	}
	if l == nil || l.v == nil {
		panic(source.Errorf(id.Span, "cannot %s %s: it is not a variable", purpose, id.Name))
	}
	e.noteLocal(id.Span, l)
	return l
}

// renew points l at a new variable of the same type, and returns that.
func (e *elab) renew(l *local) *core.Var {
	e.set(l, version{v: e.newVar(l.name, l.span, l.v.Type)})
	return l.v
}
