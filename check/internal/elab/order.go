package elab

// This file keeps evaluation from left to right.
//
// An operand is a term that runs where it stands, but its effects are lets that
// run before the whole expression. So when an operand adds a let, each earlier
// one that could fail or not end is bound by a let too, in its place.

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
)

// An operand is a value with the number of lets that were pending after it.
type operand struct {
	value
	after int
}

func (e *elab) placed(v value) operand { return operand{v, len(e.pending)} }

// inOrder returns the terms of operands, which have been elaborated in turn.
func (e *elab) inOrder(operands ...operand) []core.Term {
	terms, end := make([]core.Term, len(operands)), len(e.pending)
	var merged []binding
	first, copied := -1, 0
	for i, o := range operands {
		terms[i] = o.term
		if o.after == end || o.term == nil || o.typ == nil || !e.mayName(o.value) {
			continue
		}
		if first < 0 {
			first, copied = o.after, o.after
		}
		at := o.term.Pos()
		temp := e.temporary("v", at, o.typ)
		merged = append(append(merged, e.pending[copied:o.after]...), binding{span: at, pattern: bindTo(temp), value: o.value})
		terms[i], copied = ref(at, temp).term, o.after
	}
	if first >= 0 {
		e.pending = slices.Replace(e.pending, first, copied, merged...)
	}
	return terms
}

// mayName reports whether it matters when v runs, and a let can hold it.
func (e *elab) mayName(v value) bool {
	budget := maxInertSize
	return v.mode().AtLeast(e.frame.ambient) && e.static(v.mode()) != e.atRunTime() && !isInert(v.term, &budget)
}

// maxInertSize keeps the test of each operand in a long chain short.
const maxInertSize = 64

// isInert reports whether t is small, and ends without failing.
func isInert(t core.Term, budget *int) bool {
	if *budget--; *budget < 0 {
		return false
	}
	switch t := t.(type) {
	case *core.Ref, *core.Lit, *core.Lam, *core.Susp, *core.Offer:
		return true
	case *core.Global:
		_, function := t.Def.Type.(*core.Arrow)
		_, generic := t.Def.Type.(*core.Forall)
		return function || generic
	case *core.Force:
		return isLift(t)
	case *core.Arith:
		if (t.Op == num.Div || t.Op == num.Rem || t.Op.IsShift()) && !isPositive(t.Args[1]) && t.Type.Base.Kinds()&num.Integers != 0 {
			return false
		}
	case *core.Tuple, *core.Construct, *core.Store, *core.TypeApp:
	default:
		return false
	}
	inert := true
	core.EachSubterm(t, func(part core.Term) { inert = inert && isInert(part, budget) })
	return inert
}

func isLift(t *core.Force) bool {
	b, ok := t.Template.(*core.Builtin)
	return ok && b.Prim == core.Lift
}

func isPositive(t core.Term) bool {
	lit, ok := t.(*core.Lit)
	if !ok {
		return false
	}
	if lit.Exact != nil {
		return lit.Exact.Kind() == constant.Int && constant.Sign(lit.Exact) > 0
	}
	return num.Integers.Has(lit.Value.Kind) && lit.Value.Int() > 0
}

// rewind gives each var the value that it had when the trail had the given
// length, until its result is called.
func (e *elab) rewind(length int) (restore func()) {
	var now []change
	for _, ch := range slices.Backward(e.trail[length:]) {
		if ch.local.mutable && ch.v.Mode().Contraction {
			now = append(now, change{ch.local, ch.local.version})
			ch.local.version = ch.version
		}
	}
	return func() {
		for _, ch := range slices.Backward(now) {
			ch.local.version = ch.version
		}
	}
}

// checkAll checks each of xs against its type, from left to right. The last type
// serves for all the rest.
func (e *elab) checkAll(xs []syntax.Expr, types ...core.Type) []core.Term {
	operands := make([]operand, len(xs))
	for i, x := range xs {
		operands[i] = e.placed(e.value(x, types[min(i, len(types)-1)]))
	}
	return e.inOrder(operands...)
}

// A prepared expression stands, in syntax that the elaborator makes up, for
// code that is not elaborated in the usual way. Expr is what it mentions.
type prepared struct {
	syntax.Expr
	// mode is its natural mode, if it has one.
	mode      *core.Mode
	elaborate func(want core.Type) value
}

// evaluated returns an expression for v, which it evaluates here and now.
func (e *elab) evaluated(x syntax.Expr, v value) syntax.Expr {
	v = e.named("v", v)
	return &prepared{&syntax.Tuple{Span: x.Pos()}, v.mode(), func(core.Type) value { return v }}
}
