package loops

import (
	"slices"
	"strings"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// UnitStrides gives an inner loop a version for the case that its run-time
// strides are 1, as those of xs[i * inc] mostly are.
var UnitStrides = Pass{rule: (*rewriter).versionStrides, times: 1}

func (r *rewriter) versionStrides(loop *ir.Instr) bool {
	if !mayBeCopied(loop, maxSplit) {
		return false
	}
	l := r.Loop(loop)
	var strides []*ir.Value
	for in := range within(loop) {
		access, ok := r.Access(in)
		if !ok {
			continue
		}
		rest, stride, linear := r.linear(access.Index, loop)
		v, single := stride.Value()
		if !linear || !single || !ir.Identical(v.Type, ir.Int) {
			continue
		}
		// The step down a column of a matrix is no such stride.
		across := func(outer *ir.Instr) bool {
			_, step := rest.Split(r.Loop(outer).Counter)
			return step.IsConst() && !step.Is(0) || counterOf(outer) == v
		}
		if l.Count().Any(func(a affine.Atom) bool { return a.Value == v }) || slices.ContainsFunc(r.Outer(loop), across) {
			return false
		}
		if !slices.Contains(strides, v) {
			strides = append(strides, v)
		}
	}
	if len(strides) == 0 {
		return false
	}
	unit, m := r.b.Truth(true), renaming{}
	var names []string
	for _, v := range strides {
		m[v] = r.b.Int(1)
		unit, names = r.b.And(unit, r.b.Apply(num.Eq, v, m[v])), append(names, remark.Value(v, "a stride"))
	}
	r.log.Changed(loop, "a version for %s equal to 1", strings.Join(names, " and "))
	version := func(m renaming) func() []*ir.Value { return func() []*ir.Value { return r.emit(loop.Clone(m)) } }
	for i, v := range r.choose(unit, version(m), version(renaming{})) {
		r.replaced[loop.Results[i]] = v
	}
	return true
}

// Reverse runs forwards a loop that goes backwards through all its arrays, if the
// order of its iterations does not matter.
var Reverse = Pass{rule: (*rewriter).reverse, times: 1}

func (r *rewriter) reverse(loop *ir.Instr) bool {
	n, ok := r.nest(loop)
	if !ok || !r.isTotal(loop) || !isInnermost(loop) || !r.onlyReduces(loop) {
		return false
	}
	l, backwards := r.Loop(loop), false
	for _, x := range n.Accesses {
		_, stride := x.Index.Split(l.Counter)
		if !stride.IsConst() || stride.Const > 0 {
			return false
		}
		backwards = backwards || stride.Const < 0
	}
	if !backwards || anyPair(n, func(x, y *depend.Access) bool { return n.MayMeet(x, y, depend.Later) }) {
		return false
	}
	r.log.Changed(loop, "reversed, to go forwards through memory")
	return r.replace(loop, func() []*ir.Value {
		return r.loopLike(loop, loop.Args[0], loop.Args[1], loop.Args[2:], func(i *ir.Value, state []*ir.Value) []*ir.Value {
			m := renaming{}
			next := r.iteration(loop, r.b.Value(l.From.Plus(l.To).Minus(r.Of(i)).Shift(-1)), state, m)
			r.tidyIndexes()
			return next
		})
	})
}

// tidyIndexes computes the affine indexes in the block at hand from their
// polynomials, in which terms have cancelled.
func (r *rewriter) tidyIndexes() {
	instrs := r.b.Instrs
	r.b.Instrs = nil
	for _, in := range instrs {
		if access, ok := in.Access(); ok && ir.Identical(access.Index.Type, ir.Int) {
			in.Args[1] = r.b.Value(r.Of(access.Index))
		}
		for _, nested := range in.Blocks {
			nested.Instrs = r.b.Nested(func() []*ir.Value {
				r.b.Instrs = nested.Instrs
				r.tidyIndexes()
				return nil
			}).Instrs
		}
		r.emit(in)
	}
}

// Reciprocals multiplies by a reciprocal, computed once, where a Fast loop divides
// floats by an invariant.
var Reciprocals = Pass{rule: (*rewriter).reciprocals, outerFirst: true, times: 1}

func (r *rewriter) reciprocals(loop *ir.Instr) (changed bool) {
	if trips, known := r.Loop(loop).Trips(); !r.f.Fast || known && trips < 2 {
		return false
	}
	for in := range within(loop) {
		if in.Op != ir.OpArith || in.Arith != num.Div || !num.Floats.Has(in.Args[1].Kind()) || !r.Precedes(in.Args[1], loop) {
			continue
		}
		divisor := in.Args[1]
		r.log.Changed(loop, "multiplies by the reciprocal of %s", remark.Value(divisor, "a divisor"))
		inverse := r.b.Apply(num.Div, r.b.TypedConst(num.OfFloat(divisor.Kind(), 1), divisor.Type), divisor)
		inverse.Name = remark.Own("inverse")
		in.Arith, in.Args, changed = num.Mul, []*ir.Value{in.Args[0], inverse}, true
	}
	r.emit(loop)
	return changed
}
