package loops

// An element that a loop reaches in every iteration, such as c[i] in a loop over j,
// is loaded before the loop, kept in a variable and stored after it. Where the
// loop's other accesses pass over that element, as xs[i] does over xs[n / 2], the
// range is split there, and each part loads it anew.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Promote keeps in variables the fixed elements of arrays that a loop writes.
var Promote = Pass{rule: func(r *rewriter, loop *ir.Instr) bool { return r.promote(loop, false) }, times: 3}

// HoistLoads does so for any array. It may put a test round a loop, which would
// keep the vectoriser from taking a whole nest, so it comes later.
var HoistLoads = Pass{rule: func(r *rewriter, loop *ir.Instr) bool { return r.promote(loop, true) }, times: 1}

// maxPromoted is how many elements of a loop fit in registers.
const maxPromoted = 10

// An element is the accesses of a loop to one place that does not move.
type element struct {
	*depend.Access
	accesses []*depend.Access
	// sure says that each iteration reaches it, and sureStore that each writes it.
	written, sure, sureStore bool
}

func samePlace(x, y *depend.Access) bool {
	return x.Array == y.Array && x.Path == y.Path && x.Width == y.Width && x.Index.Equal(y.Index)
}

func (r *rewriter) elements(n *depend.Nest, loop *ir.Instr) (all []*element) {
	for _, x := range n.Accesses {
		access, _ := x.Instr.Access()
		kind := access.Value.Kind()
		if !r.isFixed(x.Index, loop) || !r.isInvariant(access.Array, loop) || access.Array != x.Array || !num.Numbers.Has(kind) && kind != num.Bool {
			continue
		}
		i := slices.IndexFunc(all, func(e *element) bool { return samePlace(e.Access, x) })
		if i < 0 {
			i, all = len(all), append(all, &element{Access: x})
		}
		e, sure := all[i], isSure(x, loop)
		e.accesses, e.written = append(e.accesses, x), e.written || x.Writes
		e.sure, e.sureStore = e.sure || sure, e.sureStore || sure && x.Writes
	}
	return all
}

// rivals returns the other accesses that may reach e, where that matters.
func rivals(n *depend.Nest, e *element) []*depend.Access {
	return slices.DeleteFunc(slices.Clone(n.Accesses), func(y *depend.Access) bool {
		return slices.Contains(e.accesses, y) || !n.MayMeet(e.writer(), y)
	})
}

// writer returns an access that stands for all those of e.
func (e *element) writer() *depend.Access {
	return e.accesses[max(0, slices.IndexFunc(e.accesses, func(x *depend.Access) bool { return x.Writes }))]
}

func (r *rewriter) promote(loop *ir.Instr, anyArray bool) bool {
	n, ok := r.nest(loop)
	if !ok || holds(loop, func(in *ir.Instr) bool { return in.Op == ir.OpLoop || in.Op == ir.OpBlock || len(in.Leaves()) > 0 }) {
		return false
	}
	var free, contested []*element
	for _, e := range r.elements(n, loop) {
		switch inWritten := slices.ContainsFunc(n.Accesses, func(y *depend.Access) bool { return n.Conflict(e.Access, y) }); {
		case anyArray && (!e.sure || e.written || !isInnermost(loop)):
		case !anyArray && !inWritten && (!e.sure || !r.f.Fast || !holds(loop, func(in *ir.Instr) bool { return dividesBy(in, e) })):
		case !e.sure && !isInnermost(loop):
		case e.written && !r.isTotal(loop) && !slices.ContainsFunc(e.accesses, func(x *depend.Access) bool { return !x.Writes }):
		case e.written && !e.sureStore && num.Complexes.Has(valueOf(e.Instr).Kind()):
		case len(rivals(n, e)) == 0:
			free = append(free, e)
		case !anyArray:
			contested = append(contested, e)
		}
	}
	if len(free) > 0 {
		return r.promoteAll(loop, free[:min(len(free), maxPromoted)], nil, anyArray)
	}
	for _, e := range contested {
		if r.promoteInParts(n, loop, e) {
			return true
		}
		var conditions depend.Conditions
		if !slices.ContainsFunc(rivals(n, e), func(y *depend.Access) bool { return !n.Separate(&conditions, e.writer(), y) }) &&
			len(conditions) <= maxConditions {
			return r.promoteAll(loop, []*element{e}, conditions, false)
		}
	}
	return false
}

func valueOf(in *ir.Instr) *ir.Value {
	access, _ := in.Access()
	return access.Value
}

func dividesBy(in *ir.Instr, e *element) bool {
	return in.Op == ir.OpArith && in.Arith == num.Div && in.Args[1].Def == e.Instr
}

func (r *rewriter) notePromotion(loop *ir.Instr, e *element) {
	if e.written {
		r.log.Changed(loop, "%s is kept in a variable", remark.Instr(e.Instr))
	} else {
		r.log.Changed(loop, "%s is read before the loop", remark.Instr(e.Instr))
	}
}

func (r *rewriter) promoteAll(loop *ir.Instr, elements []*element, conditions depend.Conditions, silent bool) bool {
	if !silent {
		for _, e := range elements {
			r.notePromotion(loop, e)
		}
		r.noteConditions(loop, conditions)
	}
	return r.guarded(loop, elements, conditions.Build(r.b, 0), func() []*ir.Value {
		return r.promoted(loop, newPiece(loop, loop.Args[0], loop.Args[1], loop.Args[2:]), elements)
	})
}

// guarded replaces a loop with what fill appends, where a condition holds and
// elements may be reached before the loop.
func (r *rewriter) guarded(loop *ir.Instr, elements []*element, condition *ir.Value, fill func() []*ir.Value) bool {
	mustRun := false
	for _, e := range elements {
		if r.reachedAnyway(loop, e) {
			continue
		}
		mustRun = mustRun || e.sure
		if !e.sure {
			room := r.Len(e.Array).Shift(-e.Width)
			condition = r.b.And(condition, r.b.And(r.b.Compare(e.Index, num.Ge, affine.Constant(0)), r.b.Compare(e.Index, num.Le, room)))
		}
	}
	return r.version(loop, condition, func() []*ir.Value {
		if mustRun {
			return r.ifRuns(loop, fill)
		}
		return fill()
	})
}

// reachedAnyway reports whether the loop's own block has done to e, or is sure to
// do, all that promotion may do to it.
func (r *rewriter) reachedAnyway(loop *ir.Instr, e *element) bool {
	covers := func(in *ir.Instr) bool {
		x, ok := in.Access()
		return ok && x.Array == e.Array && int64(x.Width) >= e.Width && r.Of(x.Index).Equal(e.Index) && (x.Writes && x.Path == e.Path || !e.sureStore)
	}
	if slices.ContainsFunc(r.b.Instrs[max(0, len(r.b.Instrs)-maxNest):], covers) {
		return true
	}
	later := r.following[:min(len(r.following), maxNest)]
	at := slices.IndexFunc(later, covers)
	return at >= 0 && r.isTotal(loop) && !slices.ContainsFunc(later[:at+1], func(in *ir.Instr) bool { return !r.isTotal(in) })
}

// promoteInParts splits a loop whose other accesses reach e in just one iteration.
func (r *rewriter) promoteInParts(n *depend.Nest, loop *ir.Instr, e *element) bool {
	others := rivals(n, e)
	rest, stride, linear := r.linear(others[0].Index, loop)
	if !linear || !stride.Is(1) && !stride.Is(-1) || e.Width > 1 || !mayBeCopied(loop, maxSplit) ||
		slices.ContainsFunc(others, func(y *depend.Access) bool {
			return y.Array != e.Array || y.Width > 1 || !y.Index.Equal(others[0].Index)
		}) {
		return false
	}
	l, meeting := r.Loop(loop), e.Index.Minus(rest).Times(stride)
	// An iteration that reads the element before it is written needs no part of its own.
	readsFirst := !e.written && e.accesses[len(e.accesses)-1].Before(others[0])
	r.notePromotion(loop, e)
	r.log.Changed(loop, "split where %s reaches %s", remark.Instr(others[0].Instr), remark.Instr(e.Instr))
	return r.guarded(loop, []*element{e}, r.b.Truth(true), func() []*ir.Value {
		at, after := meeting, r.Of(r.successor(loop, meeting))
		if readsFirst {
			at = after
		}
		state := loop.Args[2:]
		if trips := at.Minus(l.From); trips.IsSmall() && trips.Const <= maxEdge {
			state = r.edge(loop, loop.Args[0], r.least(loop, after, l.To), state)
		} else {
			state = r.promoted(loop, newPiece(loop, loop.Args[0], r.least(loop, at, l.To), state), []*element{e})
			if !readsFirst {
				state = r.edge(loop, r.most(loop, at, l.From), r.least(loop, after, l.To), state)
			}
		}
		return r.promoted(loop, newPiece(loop, r.most(loop, after, l.From), loop.Args[1], state), []*element{e})
	})
}

// promoted appends a piece of a loop that keeps elements in variables, with their
// loads and stores, and returns its results.
func (r *rewriter) promoted(loop *ir.Instr, p piece, elements []*element) []*ir.Value {
	// A loop that may stop part of the way must leave what it has stored so far.
	keepStores := !r.isTotal(loop)
	var stores []func()
	for _, e := range elements {
		first := r.load(e.Access, e.Index)
		if e.written {
			first.Name = remark.Name(e.Instr)
		}
		t := tracker{rewriter: r, accesses: map[*ir.Instr]bool{}, written: e.written, keepStores: keepStores}
		for _, x := range e.accesses {
			t.accesses[p.twins[x.Instr]] = true
		}
		last := t.loop(p.Instr, first)
		if e.written && !keepStores {
			stores = append(stores, func() { r.storeBack(e, first, last) })
		}
	}
	results := r.emit(p.Instr)[:len(loop.Results)]
	for _, store := range stores {
		store()
	}
	return results
}

var loadFor = map[ir.Op]ir.Op{ir.OpStore: ir.OpLoad, ir.OpStoreWord: ir.OpLoadWord, ir.OpStoreField: ir.OpLoadField}

// load appends a load like x, at an index that is in range.
func (r *rewriter) load(x *depend.Access, index affine.Poly) *ir.Value {
	op := x.Instr.Op
	if x.Writes {
		op = loadFor[op]
	}
	in := r.b.Emit(op, []*ir.Value{r.outside(x.Array), r.b.Value(index)}, valueOf(x.Instr).Type)
	in.Span, in.Path, in.InBounds = x.Instr.Span, x.Path, true
	return in.Results[0]
}

// storeBack appends the store of the last value of e. If the loop may not have
// written it, neither does this, unless it has changed.
func (r *rewriter) storeBack(e *element, first, last *ir.Value) {
	store := func() []*ir.Value {
		model := e.writer().Instr
		in := r.b.Emit(model.Op, []*ir.Value{e.Array, r.b.Value(e.Index), last})
		in.Span, in.Path, in.InBounds = model.Span, e.Path, true
		return nil
	}
	if e.sureStore {
		store()
		return
	}
	bits := func(v *ir.Value) *ir.Value {
		if op, isFloat := map[num.Kind]num.Op{num.Float32: num.ToBits32, num.Float64: num.ToBits}[v.Kind()]; isFloat {
			return r.b.Apply(op, r.b.Convert(v, ir.Scalar{Kind: v.Kind()}))
		}
		return v
	}
	r.choose(r.b.Apply(num.Ne, bits(first), bits(last)), store, func() []*ir.Value { return nil })
}

// A tracker follows the value of an element through the code of a loop.
type tracker struct {
	*rewriter
	accesses            map[*ir.Instr]bool
	written, keepStores bool
}

func (t tracker) loop(in *ir.Instr, value *ir.Value) *ir.Value {
	body := in.Blocks[0]
	if !t.written {
		return t.block(body, value)
	}
	variable, result := value.Like(nil), value.Like(in)
	in.Args, in.Results, body.Params = append(slices.Clip(in.Args), value), append(in.Results, result), append(body.Params, variable)
	last := t.block(body, variable)
	if body.Exit.Kind == ir.Yield {
		body.Exit.Args = append(body.Exit.Args, last)
	}
	return result
}

func (t tracker) block(b *ir.Block, value *ir.Value) *ir.Value {
	var kept []*ir.Instr
	for _, in := range b.Instrs {
		switch access, _ := in.Access(); {
		case t.accesses[in] && access.Writes:
			value = access.Value
			if !t.keepStores {
				continue
			}
		case t.accesses[in]:
			t.replaced[access.Value] = value
			continue
		case !holds(in, func(nested *ir.Instr) bool { return t.accesses[nested] }):
		case in.Op == ir.OpFor:
			value = t.loop(in, value)
		default:
			value = t.branch(in, value)
		}
		kept = append(kept, in)
	}
	b.Instrs = kept
	return value
}

func (t tracker) branch(in *ir.Instr, value *ir.Value) *ir.Value {
	for _, arm := range in.Blocks {
		last := t.block(arm, value)
		if t.written && arm.Exit.Kind == ir.Yield {
			arm.Exit.Args = append(arm.Exit.Args, last)
		}
	}
	if !t.written {
		return value
	}
	in.Results = append(in.Results, value.Like(in))
	return in.Results[len(in.Results)-1]
}
