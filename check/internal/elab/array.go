package elab

// This file elaborates arrays, in the notation and in the paper's form, and the
// same notation on lists.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// arrayNamed returns the array variable that x names, or nil.
func (e *elab) arrayNamed(x syntax.Expr) (*local, *core.Array) {
	x = syntax.Unparen(x)
	if borrow, ok := x.(*syntax.Borrow); ok {
		x = borrow.Name
	}
	id, ok := x.(*syntax.Ident)
	if !ok {
		return nil, nil
	}
	l := e.lookup(id)
	if l == nil || l.v == nil {
		return nil, nil
	}
	if h, ok := core.Resolve(l.v.Type).(*core.Hole); ok && h.At == e.spec.Linear {
		h.Solution = core.NewArray(h.At, e.hole(e.spec.Program))
	}
	array, ok := core.Resolve(l.v.Type).(*core.Array)
	if !ok {
		return nil, nil
	}
	e.noteLocal(id.Span, l)
	return l, array
}

func (e *elab) isArrayName(x syntax.Expr) bool {
	id, ok := x.(*syntax.Ident)
	if !ok || e.lookup(id) == nil || e.lookup(id).v == nil {
		return false
	}
	_, array := core.Resolve(e.lookup(id).v.Type).(*core.Array)
	return array
}

// access threads the array l through an operation, and returns its result, of
// type t, unless that is nil.
func (e *elab) access(at source.Span, name syntax.Expr, prim core.Prim, t core.Type, args ...core.Term) (result value) {
	l, array := e.arrayNamed(name)
	op := &core.Builtin{
		Span: at, Prim: prim, TypeArgs: []core.Type{array.Elem}, Type: array,
		Args: append([]core.Term{current(name.Pos(), l, core.Indexed).term}, args...),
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

func (e *elab) index(x *syntax.Index) value {
	if l, array := e.arrayNamed(x.X); l != nil {
		return e.access(x.Span, x.X, core.Get, array.Elem, e.integer(x.Index, e.spec.Program, "an index").term)
	}
	list, elem := e.indexedList(x.X)
	m := list.mode()
	if position := e.natural(x.Index); position == nil || position.AtLeast(m) || !e.static(m) {
		return value{e.libraryCall(x.Span, "nth", m, []core.Type{elem}, list.term, e.position(x.Index, m)), elem}
	}
	s, ok := e.asScalar(elem)
	if !ok {
		panic(source.Errorf(x.Index.Pos(), "this index is known only at run time, so the list must hold scalars, not %s", e.text(elem)))
	}
	low := e.plain()
	lookup := &core.Arrow{At: low, From: core.NewScalar(num.Int, low), To: &core.Scalar{Base: s.Base, At: low}}
	up := &core.Up{At: m, Body: lookup}
	table := forced(value{&core.Builtin{Span: x.Span, Prim: core.Table, Args: []core.Term{list.term}, Type: up}, up}, up)
	return value{&core.App{Span: x.Span, Fun: table.term, Arg: e.position(x.Index, low)}, lookup.To}
}

// position elaborates an index of any integer type as an Int at mode m.
func (e *elab) position(x syntax.Expr, m *core.Mode) core.Term {
	v, t := e.integer(x, m, "an index"), core.NewScalar(num.Int, m)
	if e.unify(v.typ, t) {
		return v.term
	}
	return arith(x.Pos(), num.Convert, t, v.term).term
}

// indexedList elaborates what is indexed or measured, when it is not an array
// variable. A list that could be static is.
func (e *elab) indexedList(x syntax.Expr) (list value, elem core.Type) {
	list = e.operand(x, cmp.Or(e.natural(x), e.spec.Code))
	if isHole(list.typ) {
		e.unify(list.typ, e.listOfHoles(x.Pos(), list.mode()))
	}
	switch t := core.Resolve(list.typ).(type) {
	case *core.Data:
		if t.Decl.Family.List {
			return list, t.Args[0]
		}
	case *core.Array:
		panic(source.Errorf(x.Pos(), "an array must have a name before it is used like this").Hintf("write: let xs = ... in"))
	}
	panic(source.Errorf(x.Pos(), "expected an array or a list, found %s", e.text(list.typ)))
}

func (e *elab) length(at source.Span, x syntax.Expr) value {
	if l, _ := e.arrayNamed(x); l != nil {
		return e.access(at, x, core.Len, core.NewScalar(num.Int, e.spec.Program))
	}
	list, elem := e.indexedList(x)
	return value{e.libraryCall(at, "length", list.mode(), []core.Type{elem}, list.term), core.NewScalar(num.Int, list.mode())}
}

func (e *elab) setElement(at source.Span, target *syntax.Index, x syntax.Expr) {
	l, array := e.arrayNamed(target.X)
	if l == nil {
		e.indexedList(target.X)
		panic(source.Errorf(target.X.Pos(), "a list cannot be changed; only an array can"))
	}
	index := e.scalarAmong(target.Index.Pos(), e.spec.Program, num.Integers, "an index")
	e.access(at, target.X, core.Set, nil, e.checkAll([]syntax.Expr{target.Index, x}, index, array.Elem)...)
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
	array, unit := core.NewArray(e.spec.Linear, e.hole(e.spec.Program)), &core.Product{At: e.spec.Linear}
	args := []core.Term{e.check(x, array)}
	return value{&core.Builtin{Span: at, Prim: core.Free, TypeArgs: []core.Type{array.Elem}, Args: args, Type: unit}, unit}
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
