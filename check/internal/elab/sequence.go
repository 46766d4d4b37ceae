package elab

// This file elaborates xs[i] and len xs on all that has elements: arrays, views
// of them, strings and lists.

import (
	"cmp"
	"go/constant"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func isString(t core.Type) bool {
	s, ok := core.Resolve(t).(*core.Scalar)
	return ok && s.Base.Kind == num.String
}

func isList(t core.Type) bool {
	data, ok := core.Resolve(t).(*core.Data)
	return ok && data.Decl.Family.List
}

func builtin(at source.Span, prim core.Prim, t core.Type, args ...core.Term) value {
	return value{&core.Builtin{Span: at, Prim: prim, Args: args, Type: t}, t}
}

func (e *elab) index(x *syntax.Index) value {
	if l, array := e.arrayNamed(x.X); l != nil {
		return e.element(x.Span, l, e.integer(x.Index, e.spec.Program, "an index").term, nil, array.Elem)
	}
	sequence, elem := e.sequence(x.X)
	m := sequence.mode()
	if position := e.natural(x.Index); position != nil && !position.AtLeast(m) && e.static(m) {
		if !isString(sequence.typ) {
			return e.table(x, sequence, elem)
		}
		sequence = e.atPlain(sequence)
		m, elem = sequence.mode(), core.NewScalar(num.Uint8, sequence.mode())
	}
	args := e.inOrder(e.placed(sequence), e.placed(value{e.position(x.Index, m), core.NewScalar(num.Int, m)}))
	return builtin(x.Span, core.At, elem, args...)
}

// element reads the field at a path, of type t, of an element of the array or view l.
func (e *elab) element(at source.Span, l *local, index core.Term, path []*gotype.Field, t core.Type) value {
	if !l.isView() {
		return e.access(at, l, &core.Builtin{Prim: core.Get, Args: []core.Term{index}, Path: path}, t)
	}
	whole := builtin(at, core.At, core.Resolve(l.v.Type).(*core.Array).Elem, current(at, l, core.Indexed).term, index)
	return selected(at, whole, path, t)
}

// atPlain returns a static scalar as one of the code in progress.
func (e *elab) atPlain(v value) value {
	t := &core.Scalar{Base: core.Resolve(v.typ).(*core.Scalar).Base, At: e.plain()}
	return value{e.coerce(v, t), t}
}

// table elaborates a run-time index into a static list.
func (e *elab) table(x *syntax.Index, list value, elem core.Type) value {
	s, ok := e.asScalar(elem)
	if !ok {
		panic(source.Errorf(x.Index.Pos(), "this index is known only at run time, so the list must hold scalars, not %s", e.text(elem)))
	}
	low := e.plain()
	lookup := &core.Arrow{At: low, From: core.NewScalar(num.Int, low), To: &core.Scalar{Base: s.Base, At: low}}
	up := &core.Up{At: list.mode(), Body: lookup}
	table := forced(builtin(x.Span, core.Table, up, list.term), up)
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

// sequence elaborates what is indexed or measured, when it is not an array
// variable: a string or a list. One that could be static is.
func (e *elab) sequence(x syntax.Expr) (v value, elem core.Type) {
	v = e.operand(x, cmp.Or(e.natural(x), e.spec.Code))
	if isHole(v.typ) {
		e.unify(v.typ, e.listOfHoles(x.Pos(), v.mode()))
	}
	if s, ok := core.Resolve(v.typ).(*core.Scalar); ok && s.Base.Hole != nil && s.Base.Hole.Default == num.Opaque {
		e.unify(s, core.NewScalar(num.String, s.At))
	}
	switch t := core.Resolve(v.typ); {
	case isString(t):
		return v, core.NewScalar(num.Uint8, v.mode())
	case isList(t) && !t.Mode().Unrestricted():
		panic(source.Errorf(x.Pos(), "a list at mode %s has no index and no len, which would drop its other elements", t.Mode()).
			Hintf("take it apart with match"))
	case isList(t):
		return v, t.(*core.Data).Args[0]
	case isArray(t):
		panic(source.Errorf(x.Pos(), "an array must have a name before it is used like this").Hintf("write: let xs = ... in"))
	}
	d := source.Errorf(x.Pos(), "expected an array, a string or a list, found %s", e.text(v.typ))
	d.Hint = opaqueHint(v.typ)
	panic(d)
}

func (e *elab) length(at source.Span, x syntax.Expr) value {
	if window, ok := syntax.Unparen(x).(*syntax.Borrow); ok && window.Window {
		return e.onLoan(window, false, nil, func(l *local, _ []core.Term) value { return e.arrayLength(at, l) })
	}
	if l, _ := e.arrayNamed(x); l != nil {
		return e.arrayLength(at, l)
	}
	if l := e.localNamed(x); l != nil && l.known && !e.atRunTime() && !e.static(l.v.Mode()) {
		e.noteLocal(syntax.Unparen(x).Pos(), l)
		l.relied = true
		t := core.NewScalar(num.Int, e.frame.ambient)
		return value{e.literal(at, constant.MakeInt64(int64(l.length)), t), t}
	}
	sequence, _ := e.sequence(x)
	return builtin(at, core.Size, core.NewScalar(num.Int, sequence.mode()), sequence.term)
}

func (e *elab) arrayLength(at source.Span, l *local) value {
	t := core.NewScalar(num.Int, e.spec.Program)
	if l.isView() {
		return builtin(at, core.Size, t, current(at, l, core.Indexed).term)
	}
	return e.access(at, l, &core.Builtin{Prim: core.Len}, t)
}

// A shape is the length of a list of run-time values, where the source shows it.
// Static code may ask for it.
type shape struct {
	known  bool
	length int
	// relied is whether anything has.
	relied bool
}

func (e *elab) shapeOf(x syntax.Expr) shape {
	for heads := 0; ; heads++ {
		switch list := syntax.Unparen(x).(type) {
		case *syntax.List:
			return shape{known: true, length: heads + len(list.Elems)}
		case *syntax.Binary:
			if x = list.Y; list.Op == "::" {
				continue
			}
		case *syntax.Ident:
			if l := e.lookup(list); l != nil && l.known && !l.mutable {
				return shape{known: true, length: heads + l.length}
			}
		}
		return shape{}
	}
}

// reshape notes that the var l is given a whole new value.
func (e *elab) reshape(l *local, to shape) {
	if to.known && to.length == l.length {
		return
	}
	if l.relied {
		e.revise(l.span)
	}
	l.known = false
}
