package elab

// This file reads off a type expression the mode that it calls for, before the
// expression is resolved: the parts that name no mode take it from the rest.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/syntax"
)

// A demand is the mode that a type or kind calls for, or nil if any will do.
type demand struct {
	mode *core.Mode
	// arrays marks a type that is linear only since it holds an array of the
	// notation. Its other parts stay at P, behind pointers.
	arrays bool
}

func (d demand) and(other demand) demand {
	return demand{lower(d.mode, other.mode), d.arrays || other.arrays}
}

func (e *elab) demands(xs ...syntax.Expr) (d demand) {
	for _, x := range xs {
		if id, ok := x.(*syntax.Ident); ok {
			d = d.and(e.nameDemand(id, nil))
		} else if x != nil {
			d = d.and(limit.Descend(&e.stack, func() demand { return e.demand(x) }))
		}
	}
	return d
}

func (e *elab) demand(x syntax.Expr) demand {
	switch x := x.(type) {
	case *syntax.Paren:
		return e.demands(x.X)
	case *syntax.Annotated:
		if isNumberKind(x.Type) {
			return e.demands(x.X)
		}
		return e.demands(x.X, x.Type)
	case *syntax.Tuple:
		return e.demands(x.Elems...)
	case *syntax.Binary:
		return e.demands(x.X, x.Y)
	case *syntax.Arrow:
		name, kind, ok := e.binder(x.From)
		if !ok {
			return e.demands(x.From, x.To)
		}
		defer e.leave(len(e.locals))
		e.assume(name, kind)
		return e.demands(x.To)
	case *syntax.Force:
		return e.forceDemand(x)
	case *syntax.Apply:
		if operand, former := postfix(x); former != nil {
			return e.nameDemand(former, operand)
		}
	}
	return demand{}
}

func (e *elab) nameDemand(id *syntax.Ident, operand syntax.Expr) demand {
	if id.Name == "Array" && operand != nil {
		return demand{e.spec.Linear, !e.isPaperElement(operand)}
	}
	if id.Mode != nil {
		return demand{mode: e.mode(id.Mode)}
	}
	if !id.IsUpper() {
		if l := e.lookup(id); l != nil && l.kind != nil && !isNumber(l.kind) {
			return demand{mode: l.kind.Mode()}
		}
		return demand{}
	}
	switch id.Name {
	case "Up":
		return demand{mode: cmp.Or(e.shifts().high, e.spec.Code)}
	case "Down":
		return demand{}
	}
	if t := e.module.typeNamed(id); t != nil && t.data != nil {
		if d := e.dataDemand(t, e.visiting); d.mode != nil {
			return d
		}
	}
	return e.demands(operand)
}

// isPaperElement reports whether "x Array" is the paper's form, with x at GF.
func (e *elab) isPaperElement(x syntax.Expr) bool {
	m := e.demands(x).mode
	_, forced := syntax.Unparen(x).(*syntax.Force)
	return m == e.spec.Linear || m == nil && forced
}

func (e *elab) forceDemand(x *syntax.Force) demand {
	if susp, ok := syntax.Unparen(x.X).(*syntax.Susp); ok {
		defer e.leave(len(e.locals))
		args := e.demands(x.Args...)
		for _, name := range susp.Names {
			e.assume(name, nil)
		}
		if d := e.demands(susp.Body); d.mode != nil {
			return d
		}
		return args
	}
	if up, ok := e.kindOfHead(x.X).(*core.UpKind); ok {
		return demand{mode: up.Body.Mode()}
	}
	return demand{}
}

// kindOfHead returns the kind of a type template, or nil if it is not yet known.
func (e *elab) kindOfHead(x syntax.Expr) core.Kind {
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Ident:
		if l := e.lookup(x); l != nil {
			return l.kind
		}
	case *syntax.Annotated:
		return e.kind(x.Type, e.spec.Program)
	case *syntax.Force:
		if up, ok := e.kindOfHead(x.X).(*core.UpKind); ok {
			return up.Body
		}
	}
	return nil
}

// assume brings a type variable into scope for the sake of its demand.
func (e *elab) assume(id *syntax.Ident, kind syntax.Expr) {
	var k core.Kind
	if m := e.demands(kind).mode; m != nil {
		k = e.kind(kind, m)
	}
	if l := e.declareLocal(id.Name, id.Span); k != nil {
		l.setTypeVar(k)
	}
}

// postfix splits "operand Former". The former is nil if x does not end in a
// capitalised name.
func postfix(x *syntax.Apply) (operand syntax.Expr, former *syntax.Ident) {
	last := len(x.Args) - 1
	former, ok := x.Args[last].(*syntax.Ident)
	if !ok || !former.IsUpper() {
		return nil, nil
	}
	if last == 0 {
		return x.Fun, former
	}
	return &syntax.Apply{Span: x.Fun.Pos().To(x.Args[last-1].Pos()), Fun: x.Fun, Args: x.Args[:last]}, former
}

// binder takes apart the "(a : K)" before an arrow.
func (e *elab) binder(x syntax.Expr) (name *syntax.Ident, kind syntax.Expr, ok bool) {
	paren, ok := x.(*syntax.Paren)
	if !ok {
		return nil, nil, false
	}
	annotated, ok := paren.X.(*syntax.Annotated)
	if !ok {
		return nil, nil, false
	}
	name, ok = annotated.X.(*syntax.Ident)
	return name, annotated.Type, ok && !name.IsUpper() && e.isKind(annotated.Type)
}
