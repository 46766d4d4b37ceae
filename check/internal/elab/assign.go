package elab

// This file elaborates assignments.
//
// As in Go, the indexes on the left are evaluated first, then the right side,
// and then the places are written from left to right.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A place is a variable or a part of one. That of "_" has no root.
type place struct {
	source.Span
	root *local
	// elements leads to an element of an array or a list, and of the lists in it.
	elements []elementOf
	// path leads on to a field.
	path []*gotype.Field
	typ  core.Type
}

type elementOf struct {
	index operand
	typ   core.Type
}

func (e *elab) assignment(x *syntax.Assign) {
	if targets, ok := syntax.Unparen(x.Target).(*syntax.Tuple); ok {
		e.assignAll(x, targets)
		return
	}
	p := e.place(x.Target)
	if x.Op != "" {
		e.update(x, p)
		return
	}
	known := e.shapeOf(x.Value)
	v := e.value(x.Value, p.typ)
	if len(p.elements) == 1 {
		// The one index is used once, so it needs no name.
		index := &p.elements[0].index
		index.term = e.inOrder(*index)[0]
	} else {
		e.settleIndexes(p)
	}
	e.write(x.Span, p, v, known)
}

// update elaborates "place += value" and the like.
func (e *elab) update(x *syntax.Assign, p place) {
	if p.root == nil {
		panic(e.undefined(&syntax.Ident{Span: p.Span, Name: "_"}))
	}
	if _, scalar := e.asScalar(p.typ); !scalar {
		panic(source.Errorf(x.OpSpan, "operator %s= needs a scalar, but %s has type %s", x.Op, brief(p.Span), e.text(p.typ)))
	}
	e.settleIndexes(p)
	old := &prepared{Expr: x.Target, mode: p.typ.Mode(), elaborate: func(core.Type) value { return e.read(p) }}
	e.write(x.Span, p, e.value(&syntax.Binary{Span: x.Span, Op: x.Op, OpSpan: x.OpSpan, X: old, Y: x.Value}, p.typ), shape{})
}

// settleIndexes makes the indexes of p terms that can be repeated, each
// evaluated where it stood.
func (e *elab) settleIndexes(p place) {
	for i := range slices.Backward(p.elements) {
		index := &p.elements[i].index
		index.term = e.inOrder(*index)[0]
	}
	for i := range p.elements {
		index := &p.elements[i].index
		index.value = e.named("i", index.value)
	}
}

// assignAll elaborates "(a, b) := value".
func (e *elab) assignAll(x *syntax.Assign, targets *syntax.Tuple) {
	var places []place
	var collect func(*syntax.Tuple)
	collect = func(t *syntax.Tuple) {
		for _, elem := range t.Elems {
			if inner, ok := syntax.Unparen(elem).(*syntax.Tuple); ok {
				collect(inner)
				continue
			}
			places = append(places, e.place(elem))
			e.settleIndexes(places[len(places)-1])
		}
	}
	collect(targets)
	waiting := places
	for i, v := range e.spread(nil, targets, x.Value, &waiting) {
		e.write(x.Span, places[i], v, shape{})
	}
}

// spread appends to values the parts of x that go to the places of target, which
// it takes from the front of waiting.
func (e *elab) spread(values []value, target, x syntax.Expr, waiting *[]place) []value {
	targets, several := syntax.Unparen(target).(*syntax.Tuple)
	if !several {
		p := (*waiting)[0]
		*waiting = (*waiting)[1:]
		return append(values, e.named("v", e.runTime(e.value(x, p.typ))))
	}
	written, ok := syntax.Unparen(x).(*syntax.Tuple)
	if !ok {
		written = e.takenApart(x, len(targets.Elems))
	}
	if len(written.Elems) != len(targets.Elems) {
		panic(source.Errorf(x.Pos(), "this assigns %s to %s", count(len(written.Elems), "value"), count(len(targets.Elems), "place")))
	}
	for i, elem := range targets.Elems {
		values = e.spread(values, elem, written.Elems[i], waiting)
	}
	return values
}

// takenApart evaluates x, which should be a tuple of n, and returns its parts.
func (e *elab) takenApart(x syntax.Expr, n int) *syntax.Tuple {
	v := e.revealed(e.infer(x))
	if isHole(v.typ) {
		e.unify(v.typ, e.productOfHoles(v.mode(), n))
	}
	if isProduct(v.typ) && e.static(v.mode()) && e.atRunTime() {
		t := e.hole(e.plain())
		v = value{e.coerce(v, t), t}
	}
	product, ok := core.Resolve(v.typ).(*core.Product)
	if !ok {
		panic(source.Errorf(x.Pos(), "expected a tuple of %s, found %s", count(n, "value"), e.text(v.typ)))
	}
	parts := &syntax.Tuple{Span: x.Pos()}
	for _, part := range e.parts(v, product) {
		parts.Elems = append(parts.Elems, e.evaluated(x, part))
	}
	return parts
}

// place elaborates the left side of an assignment, and its indexes.
func (e *elab) place(x syntax.Expr) place {
	if id, ok := syntax.Unparen(x).(*syntax.Ident); ok && id.Name == "_" {
		return place{Span: id.Span}
	}
	p := e.part(x)
	switch l := p.root; {
	case l.isView():
		panic(writtenFromInside(x.Pos(), l))
	case l.mutable || len(p.elements) > 0 && isArray(l.v.Type):
		return p
	}
	d := source.Errorf(x.Pos(), "cannot assign to %s: it is not a var", p.root.name)
	if p.Text() != p.root.name {
		d = source.Errorf(x.Pos(), "cannot assign to %s: %s is not a var", brief(p.Span), p.root.name)
	}
	panic(d.Notef(p.root.span, "declared here").Hintf("declare a variable that can change: var %s = ...;", p.root.name))
}

func (e *elab) part(x syntax.Expr) place {
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Ident:
		l := e.variable(x, "assign to")
		return place{Span: x.Span, root: l, typ: l.v.Type}
	case *syntax.Field:
		p := limit.Descend(&e.stack, func() place { return e.part(x.X) })
		path, t := e.fieldOf(x.X.Pos(), p.typ, x.Name)
		p.Span, p.path, p.typ = x.Span, slices.Concat(p.path, path), t
		return p
	case *syntax.Index:
		e.arrayNamed(x.X)
		p := limit.Descend(&e.stack, func() place { return e.part(x.X) })
		if isHole(p.typ) {
			e.unify(p.typ, e.listOfHoles(x.X.Pos(), p.typ.Mode()))
		}
		var index value
		switch t := core.Resolve(p.typ); {
		case isArray(t):
			index, p.typ = e.integer(x.Index, e.spec.Program, "an index"), t.(*core.Array).Elem
		case isList(t) && t.Mode().Unrestricted():
			index, p.typ = value{e.position(x.Index, t.Mode()), core.NewScalar(num.Int, t.Mode())}, t.(*core.Data).Args[0]
		case isString(t):
			panic(source.Errorf(x.Span, "cannot assign to %s: a string cannot be changed", brief(x.Span)).
				Hintf("write the bytes to a Uint8 Array"))
		default:
			d := source.Errorf(x.X.Pos(), "expected an array or a list, found %s", e.text(t))
			d.Hint = opaqueHint(t)
			panic(d)
		}
		p.Span, p.elements = x.Span, append(p.elements, elementOf{e.placed(index), p.typ})
		return p
	}
	panic(source.Errorf(x.Pos(), "cannot assign to a part of %s: it is not a variable", brief(x.Pos())))
}

// read returns what a place holds.
func (e *elab) read(p place) value {
	if len(p.elements) == 1 && isArray(p.root.v.Type) {
		return e.element(p.Span, p.root, p.elements[0].index.term, p.path, p.typ)
	}
	if len(p.path) > 0 {
		return selected(p.Span, e.read(p.whole()), p.path, p.typ)
	}
	if len(p.elements) == 0 {
		return e.use(p.Span, p.root)
	}
	return builtin(p.Span, core.At, p.typ, e.read(p.whole()).term, p.elements[len(p.elements)-1].index.term)
}

// whole returns the struct whose field p is, or else the list whose element it is.
func (p place) whole() place {
	if len(p.path) == 0 {
		p.elements = p.elements[:len(p.elements)-1]
	}
	p.path, p.typ = nil, p.root.v.Type
	if n := len(p.elements); n > 0 {
		p.typ = p.elements[n-1].typ
	}
	return p
}

// write puts v, whose shape may be known, in a place.
func (e *elab) write(at source.Span, p place, v value, known shape) {
	switch {
	case p.root == nil:
		e.emit(at, bindTo(e.newVar("_", p.Span, v.typ)), v)
		return
	case len(p.elements) == 0 && len(p.path) == 0:
		e.reshape(p.root, known)
	}
	for {
		switch {
		case len(p.elements) == 1 && isArray(p.root.v.Type):
			e.access(at, p.root, &core.Builtin{Prim: core.Set, Args: []core.Term{p.elements[0].index.term, v.term}, Path: p.path}, nil)
			return
		case len(p.elements) == 0 && len(p.path) == 0:
			e.emit(at, bindTo(e.renew(p.root)), v)
			return
		}
		whole := p.whole()
		if len(whole.elements) > 0 {
			// Reading the whole may fail, which must come second.
			v = e.named("v", v)
		}
		if old := e.read(whole); len(p.path) > 0 {
			v = replaced(at, old, p.path, v.term)
		} else {
			index := p.elements[len(p.elements)-1].index.term
			v = value{e.libraryCall(at, "update'", old.mode(), []core.Type{p.typ}, old.term, index, v.term), old.typ}
		}
		p = whole
	}
}
