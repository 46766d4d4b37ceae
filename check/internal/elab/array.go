package elab

// This file elaborates arrays, in the notation and in the paper's form.

import (
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// localNamed returns the term variable that x names, or nil.
func (e *elab) localNamed(x syntax.Expr) *local {
	if id, ok := syntax.Unparen(x).(*syntax.Ident); ok {
		if l := e.lookup(id); l != nil && l.v != nil {
			return l
		}
	}
	return nil
}

// arrayNamed returns the array variable, or the view, that x names, or nil.
func (e *elab) arrayNamed(x syntax.Expr) (*local, *core.Array) {
	x = syntax.Unparen(x)
	if borrow, ok := x.(*syntax.Borrow); ok && !borrow.Window {
		x = borrow.Name
	}
	l := e.localNamed(x)
	if l == nil {
		return nil, nil
	}
	if h, ok := core.Resolve(l.v.Type).(*core.Hole); ok && h.At == e.spec.Linear {
		h.Solution = core.NewArray(h.At, e.hole(e.spec.Program))
	}
	array, ok := core.Resolve(l.v.Type).(*core.Array)
	if !ok {
		return nil, nil
	}
	e.noteLocal(x.Pos(), l)
	return l, array
}

func isArray(t core.Type) bool {
	_, ok := core.Resolve(t).(*core.Array)
	return ok
}

func (e *elab) isArrayName(x syntax.Expr) bool {
	_, bare := x.(*syntax.Ident)
	return bare && e.localNamed(x) != nil && isArray(e.localNamed(x).v.Type)
}

// access threads the array l through op, which lacks its first operand and its
// types. It returns op's result, of type t, unless that is nil.
func (e *elab) access(at source.Span, l *local, op *core.Builtin, t core.Type) (result value) {
	array := core.Resolve(l.v.Type).(*core.Array)
	op.Span, op.Type = at, array
	op.Args = append([]core.Term{current(nameIn(at, l), l, core.Indexed).term}, op.Args...)
	switch op.Prim {
	case core.Get, core.Set, core.Len, core.View:
		op.TypeArgs = []core.Type{array.Elem}
	}
	vars := []*core.Var{e.renew(l)}
	if t != nil {
		temp := e.temporary("v", at, t)
		vars, result = []*core.Var{temp, l.v}, ref(at, temp)
		op.Type = &core.Product{At: array.At, Elems: []core.Type{pointerAt(array.At, t), array}}
	}
	e.emit(at, unpack(at, array.At, vars), value{op, op.Type})
	return result
}

// nameIn returns the span of l's name if an operation on it starts or ends with
// that, and otherwise the operation's.
func nameIn(at source.Span, l *local) source.Span {
	switch text := at.Text(); {
	case strings.HasPrefix(text, l.name+"["):
		at.End = at.Start + int32(len(l.name))
	case strings.HasSuffix(text, " "+l.name) && strings.HasPrefix(text, "len "):
		at.Start = at.End - int32(len(l.name))
	}
	return at
}

func (e *elab) alloc(at source.Span, size, fill syntax.Expr, want core.Type) value {
	defer e.lenient()()
	array, ok := want.(*core.Array)
	if !ok {
		array = core.NewArray(e.spec.Linear, e.hole(e.spec.Program))
	}
	args := e.checkAll([]syntax.Expr{size, fill}, e.scalarAmong(size.Pos(), e.spec.Program, num.Integers, "a length"), array.Elem)
	return value{&core.Builtin{Span: at, Prim: core.Alloc, TypeArgs: []core.Type{array.Elem}, Args: args, Type: array}, array}
}

func (e *elab) free(at source.Span, x syntax.Expr) value {
	array := core.NewArray(e.spec.Linear, e.hole(e.spec.Program))
	return freed(at, e.check(x, array), array)
}

func freed(at source.Span, tag core.Term, array *core.Array) value {
	unit := &core.Product{At: array.At}
	return value{&core.Builtin{Span: at, Prim: core.Free, TypeArgs: []core.Type{array.Elem}, Args: []core.Term{tag}, Type: unit}, unit}
}

// paperPrimitive elaborates read, write or withAlloc, whose index may be of any
// integer type.
func (e *elab) paperPrimitive(s *site, prim core.Prim) value {
	linear, program := e.spec.Linear, e.spec.Program
	element := func(name string) (*core.Var, core.Type) {
		a := &core.Var{Name: name, Span: s.Span, Kind: &core.UpKind{At: program, Body: &core.TypeKind{At: linear}}}
		return a, &core.Down{At: linear, Body: &core.Up{At: program, Body: core.ForceType(linear, core.TypeOfVar(a), nil)}}
	}
	pair := func(left, right core.Type) core.Type {
		return &core.Product{At: linear, Elems: []core.Type{left, right}}
	}
	param := func(name string, t core.Type) *core.Var { return e.newVar(name, s.Span, t) }
	a, elem := element("a")
	array := core.NewArray(linear, elem.(*core.Down).Body)
	index := e.scalarHole(linear)
	e.restrict(s.Span, index, num.Integers, "an index")

	params, result := []*core.Var{a, param("i", index), param("xs", array)}, pair(elem, array)
	switch prim {
	case core.Write:
		params, result = []*core.Var{a, param("i", index), param("x", elem), param("xs", array)}, array
	case core.WithAlloc:
		b, outcome := element("b")
		use := &core.Arrow{At: linear, From: array, To: pair(array, outcome)}
		params, result = []*core.Var{a, b, param("n", index), param("x", elem), param("use", use)}, outcome
	}
	build := func(at source.Span, _ core.Term, slots []slot, result core.Type) core.Term {
		op := &core.Builtin{Span: at, Prim: prim, Type: result}
		for _, sl := range slots {
			if sl.Type != nil {
				op.TypeArgs = append(op.TypeArgs, sl.Type)
			} else {
				op.Args = append(op.Args, sl.Term)
			}
		}
		return op
	}
	if len(s.args) >= len(params) {
		return e.call(s, e.applied(s, value{typ: functionType(params, result)}, build))
	}
	slots := make([]slot, len(params))
	for i, v := range params {
		slots[i].Arg = identityArg(s.Span, v)
	}
	return e.call(s, abstract(s.Span, params, value{build(s.Span, nil, slots, result), result}))
}

// identityArg returns v as an entry of a substitution.
func identityArg(at source.Span, v *core.Var) core.Arg {
	if v.Kind != nil {
		return core.Arg{Type: core.TypeOfVar(v)}
	}
	return core.Arg{Term: &core.Ref{Span: at, Var: v, Use: core.Threaded}}
}
