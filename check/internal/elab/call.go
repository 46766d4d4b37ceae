package elab

// This file elaborates calls, and the loans in them.

import (
	"fmt"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A site is a call in progress.
type site struct {
	source.Span
	syntax syntax.Expr
	// name is that of the callee, if it has one.
	name string
	// global is the callee, if that is a definition.
	global *global
	// args holds the arguments not yet passed, and params, if the callee's
	// definition is known, the parameters that they go to.
	args   []syntax.Expr
	params []*syntax.Param
	passed int
	want   core.Type
}

// A slot is a place for one argument.
type slot struct {
	core.Arg
	implicit bool
	// The rest is set for a term.
	syntax syntax.Expr
	param  *syntax.Param
	typ    core.Type
	name   string
	loan   *loan
}

// next returns the slot for the next argument, of type t.
func (s *site) next(t core.Type) slot {
	taken := slot{syntax: s.args[0], typ: t}
	s.args = s.args[1:]
	s.passed++
	if len(s.params) > 0 {
		taken.param, s.params = s.params[0], s.params[1:]
	}
	return taken
}

// typeSlot returns the slot for a type parameter of kind k.
func (e *elab) typeSlot(s *site, k core.Kind, implicit bool) slot {
	if implicit {
		return slot{Arg: core.Arg{Type: e.holeOfKind(s.Span, k)}, implicit: true}
	}
	return slot{Arg: core.Arg{Type: e.typeOfKind(s.next(nil).syntax, k, false)}}
}

// call applies fun to the arguments of s.
func (e *elab) call(s *site, fun value) value {
	for len(s.args) > 0 {
		if !e.atRunTime() && isInlined(fun.typ) {
			e.guessRoles(fun.term, generating)
		}
		fun = e.revealed(e.twin(fun, !e.atRunTime()))
		switch t := core.Resolve(fun.typ).(type) {
		case *core.Hole:
			t.Solution = &core.Arrow{At: t.At, From: e.hole(t.At), To: e.hole(t.At)}
		case *core.Arrow, *core.Forall:
			if m := e.staticFunctionArguments(s, fun); m != nil && !e.static(m) {
				e.guessCode(fun.term)
			}
			fun = e.applied(s, fun, applications)
		case *core.Up:
			if !e.notation {
				panic(source.Errorf(fun.term.Pos(), "this is a template, not a function").Hintf("run it with force"))
			}
			fun = e.splice(s, fun, t)
		default:
			panic(e.notAFunction(s, fun))
		}
	}
	_, polymorphic := s.want.(*core.Forall)
	if forall, ok := core.Resolve(fun.typ).(*core.Forall); ok && forall.Implicit && !polymorphic && s.syntax != e.whole {
		return e.applied(s, fun, applications)
	}
	return fun
}

// staticFunctionArguments returns the mode of the arguments of fun, if that is a
// static parameter's function called from run-time code.
func (e *elab) staticFunctionArguments(s *site, fun value) *core.Mode {
	if _, local := fun.term.(*core.Ref); !local || len(e.staticFunctions) == 0 || !e.static(fun.mode()) {
		return nil
	}
	return e.naturalOf(s.args)
}

// A builder makes the term for a function with its arguments.
type builder func(at source.Span, fun core.Term, slots []slot, result core.Type) core.Term

func applications(at source.Span, fun core.Term, slots []slot, _ core.Type) core.Term {
	for _, sl := range slots {
		if sl.Type != nil {
			fun = &core.TypeApp{Span: at, Fun: fun, Arg: sl.Type, Implicit: sl.implicit}
		} else {
			fun = &core.App{Span: at, Fun: fun, Arg: sl.Term}
		}
	}
	return fun
}

// applied passes fun as many arguments as its type is known to take.
func (e *elab) applied(s *site, fun value, build builder) value {
	var slots []slot
	t := core.Resolve(fun.typ)
	for {
		if forall, ok := t.(*core.Forall); ok && (forall.Implicit || len(s.args) > 0) {
			sl := e.typeSlot(s, forall.Var.Kind, forall.Implicit)
			slots = append(slots, sl)
			t = e.bounded(s.Span, core.Subst(core.Identity).With(forall.Var, sl.Type).Type(forall.Body))
		} else if arrow, ok := t.(*core.Arrow); ok && len(s.args) > 0 {
			slots = append(slots, s.next(arrow.From))
			t = core.Resolve(arrow.To)
		} else {
			break
		}
	}
	e.expect(s, t, slots)
	head := e.placed(fun)
	lent := e.arguments(s, slots, false)
	return e.giveBack(s, value{build(s.Span, e.inOrder(head)[0], slots, t), t}, lent)
}

// expect lets what is wanted of a call decide its type arguments, so that the
// arguments are checked against types that are known.
func (e *elab) expect(s *site, result core.Type, slots []slot) {
	if s.want == nil || len(s.args) > 0 || slices.ContainsFunc(slots, slot.lends) {
		return
	}
	switch result := behindPointer(result).(type) {
	case *core.Data, *core.Hole:
		e.unify(result, s.want)
	}
}

// declared reports whether the callee says if it borrows the slot's argument,
// as one with annotated parameters does.
func (sl slot) declared() bool { return sl.param != nil && (sl.param.Type != nil || sl.param.Borrowed) }

func (sl slot) lends() bool { return isBorrow(sl.syntax) }

func isBorrow(x syntax.Expr) bool {
	_, ok := syntax.Unparen(x).(*syntax.Borrow)
	return ok
}

func lends(args []syntax.Expr) bool { return slices.ContainsFunc(args, isBorrow) }

// arguments fills in the terms of slots, and returns the loans among them.
// Functions go after the others, which tell their types, but see each var as it
// was in their place. Loans go last, since the others may still read what is lent.
func (e *elab) arguments(s *site, slots []slot, byValue bool) *loans {
	defer e.liftingLists(s.global != nil && s.global.module.file.Source.Library)()
	ls := &loans{}
	lending := slices.ContainsFunc(slots, slot.lends)
	for i, sl := range slots {
		if sl.declared() && sl.param.Borrowed != sl.lends() && (lending || s.want != nil && !holdsArray(s.want)) {
			panic(e.wrongLoan(s, sl))
		}
		if sl.lends() {
			ln, t := e.lend(ls, syntax.Unparen(sl.syntax).(*syntax.Borrow))
			e.unify(behindPointer(sl.typ), t)
			slots[i].loan = ln
		}
	}
	var operands []operand
	var filled, functions []int
	elaborate := func(i int) {
		v := e.value(slots[i].syntax, slots[i].typ)
		if byValue {
			v = e.named(slots[i].name, v)
		}
		operands, filled = append(operands, e.placed(v)), append(filled, i)
	}
	changes := make([]int, len(slots))
	for i, sl := range slots {
		switch _, function := syntax.Unparen(sl.syntax).(*syntax.Fun); {
		case function:
			functions, changes[i] = append(functions, i), len(e.trail)
		case sl.loan != nil:
			e.bound(sl.loan)
		case sl.syntax != nil:
			elaborate(i)
		}
	}
	for _, i := range functions {
		e.checkNotWritten(slots[i].syntax, slots[i+1:])
		restore := e.rewind(changes[i])
		elaborate(i)
		restore()
	}
	for _, sl := range slots {
		if sl.loan != nil {
			sl.loan.readOnly = e.facts != nil && s.global != nil && onlyReads(s.global, sl.param)
		}
	}
	e.startLoans(ls)
	for i, term := range e.inOrder(operands...) {
		slots[filled[i]].Term = term
	}
	for i, sl := range slots {
		if ln := sl.loan; ln != nil {
			slots[i].Term = e.coerce(e.lentTerm(sl.syntax.Pos(), ln.held, ln.readOnly), sl.typ)
		}
	}
	return ls
}

// saturated elaborates something that takes its n arguments all at once. With
// fewer, it becomes a function of the rest.
func (e *elab) saturated(s *site, n int, f func(args []syntax.Expr, want core.Type) value) value {
	if len(s.args) < n {
		return e.partial(s, n)
	}
	args, want := s.args[:n], s.want
	if s.args, s.passed = s.args[n:], n; len(s.args) > 0 {
		want = nil
	}
	return e.call(s, f(args, want))
}

// partial elaborates a call that needs n arguments as a function of those that it lacks.
func (e *elab) partial(s *site, n int) value {
	return e.enclose(func() value { return e.expr(e.expanded(s, n-len(s.args)), s.want) })
}

// expanded returns "fun x ... -> call x ..." for a call that lacks n arguments.
// Those that it has are evaluated first.
func (e *elab) expanded(s *site, n int) syntax.Expr {
	head, _ := spine(s.syntax)
	call := &syntax.Apply{Span: s.Span, Fun: head}
	for _, arg := range s.args {
		// The sides of an offer run only when they are chosen.
		if s.name != "offer" && !isAtomic(arg) {
			arg = e.evaluated(arg, e.earlyArgument(arg, s.want))
		}
		call.Args = append(call.Args, arg)
	}
	fun := &syntax.Fun{Span: s.Span, Body: call}
	for i := range n {
		id := e.parameterNamed(s.Span, i)
		fun.Params = append(fun.Params, &syntax.Param{Span: s.Span, Pattern: &syntax.NamePattern{Span: s.Span, Name: id.Name}})
		call.Args = append(call.Args, id)
	}
	return fun
}

// parameterNamed returns a name for parameter i of a function that is made up.
func (e *elab) parameterNamed(at source.Span, i int) *syntax.Ident {
	return e.unusedName(at, fmt.Sprint("x", i+1))
}

// isAtomic reports whether evaluating x does nothing.
func isAtomic(x syntax.Expr) bool {
	switch syntax.Unparen(x).(type) {
	case *syntax.Ident, *syntax.Literal, *syntax.Borrow, *syntax.Fun:
		return true
	}
	return isLiteral(x)
}

// earlyArgument elaborates an argument of a partial application of type want.
func (e *elab) earlyArgument(x syntax.Expr, want core.Type) value {
	if want != nil && !e.notation {
		return e.value(x, e.hole(want.Mode()))
	}
	return e.runTime(e.revealed(e.infer(x)))
}
