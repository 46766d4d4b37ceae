package loops

import (
	"cmp"
	"iter"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A rewriter is what a rule works with.
type rewriter struct {
	*depend.Analysis
	f        *ir.Func
	log      *remark.Log
	features []string
	effects  ir.Summary
	// b holds the instructions of the loop's block that come before it.
	b *affine.Builder
	// following holds those that come after it.
	following []*ir.Instr
	// replaced holds the values that take the place of others, when the round ends.
	replaced map[*ir.Value]*ir.Value
}

// isCounted reports whether in is an OpFor over Ints, whose body may end normally.
func isCounted(in *ir.Instr) bool {
	return in.Op == ir.OpFor && ir.Identical(in.Args[0].Type, ir.Int) && in.Blocks[0].Exit.Kind == ir.Yield
}

func isLoop(in *ir.Instr) bool { return in.Op == ir.OpFor || in.Op == ir.OpLoop }

func counterOf(loop *ir.Instr) *ir.Value { return loop.Blocks[0].Params[0] }

// nameOf returns what notes call a loop.
func nameOf(loop *ir.Instr) string {
	if name := counterOf(loop).Name; name != "" && name != "_" {
		return "the loop over `" + name + "`"
	}
	return "a neighbouring loop"
}

// within yields the instructions in the blocks of in.
func within(in *ir.Instr) iter.Seq[*ir.Instr] {
	return func(yield func(*ir.Instr) bool) {
		for _, b := range in.Blocks {
			for nested := range b.All() {
				if !yield(nested) {
					return
				}
			}
		}
	}
}

// holds reports whether f is true of some instruction in the blocks of in.
func holds(in *ir.Instr, f func(*ir.Instr) bool) bool {
	for nested := range within(in) {
		if f(nested) {
			return true
		}
	}
	return false
}

func isInnermost(loop *ir.Instr) bool { return !holds(loop, isLoop) }

func isPure(in *ir.Instr) bool { return len(in.Blocks) == 0 && in.Effects() == 0 }

func sizeOf(in *ir.Instr) int { return affine.Size(in, maxNest) }

// isTotal reports whether in is sure to run to its end, and does nothing but
// compute, load and store. Only then may its writes change their order.
func (r *rewriter) isTotal(in *ir.Instr) bool {
	return !r.effects.Effects(in).Has(ir.Stops | ir.Allocates)
}

// isInvariant reports whether v is the same in every iteration of a loop. Use it
// outside the loop through [rewriter.outside].
func (r *rewriter) isInvariant(v *ir.Value, loop *ir.Instr) bool {
	return v.From(ir.OpConst) != nil || r.Precedes(v, loop)
}

func (r *rewriter) outside(v *ir.Value) *ir.Value {
	if c, known := v.Constant(); known {
		return r.b.TypedConst(c, v.Type)
	}
	return v
}

// isFixed reports whether p is the same in every iteration of a loop.
func (r *rewriter) isFixed(p affine.Poly, loop *ir.Instr) bool {
	return !p.Any(func(a affine.Atom) bool { return !r.Precedes(a.Value, loop) })
}

// linear writes p as rest + stride·counter, if neither changes in the loop.
func (r *rewriter) linear(p affine.Poly, loop *ir.Instr) (rest, stride affine.Poly, ok bool) {
	rest, stride = p.Split(r.Loop(loop).Counter)
	return rest, stride, r.isFixed(rest, loop) && r.isFixed(stride, loop)
}

// implies reports whether the loops around a loop keep p from being negative.
func (r *rewriter) implies(loop *ir.Instr, p affine.Poly) bool {
	return r.Given(r.Outer(loop), p).Implies(p)
}

// runs returns the condition that a loop is not empty.
func (r *rewriter) runs(loop *ir.Instr) *ir.Value {
	l := r.Loop(loop)
	if !l.Count().IsConst() && r.implies(loop, l.Count().Shift(-1)) {
		return r.b.Truth(true)
	}
	return r.b.Runs(l)
}

// trips returns the number of iterations of l, which is not negative.
func (r *rewriter) trips(l affine.Loop) *ir.Value {
	from := r.b.Value(l.From)
	return r.b.Apply(num.Sub, r.b.Apply(num.Max, r.b.Value(l.To), from), from)
}

// plus returns v + n.
func (r *rewriter) plus(v *ir.Value, n int64) *ir.Value { return r.b.Value(r.Of(v).Shift(n)) }

// replace lets what fill appends stand for a loop, and what it returns for the
// loop's results. Leaving the loop, or a copy that fill makes, skips all of it.
func (r *rewriter) replace(loop *ir.Instr, fill func() []*ir.Value) bool {
	old := slices.Clone(loop.Results)
	var results []*ir.Value
	if len(loop.Leaves()) == 0 {
		results = fill()
	} else {
		block := r.b.Emit(ir.OpBlock, nil, ir.TypesOf(old)...)
		loop.Blocks[0].Retarget(loop, block)
		block.Blocks, results = []*ir.Block{r.b.Nested(fill)}, block.Results
	}
	for i, v := range old {
		r.replaced[v] = results[i]
	}
	return true
}

// choose appends a branch, and returns its results.
func (r *rewriter) choose(condition *ir.Value, then, otherwise func() []*ir.Value) []*ir.Value {
	if condition.Always(true) {
		return then()
	}
	first, second := r.b.Nested(then), r.b.Nested(otherwise)
	choice := r.b.If(condition, first, second, ir.TypesOf(first.Exit.Args)...)
	for i, v := range choice.Results {
		v.Name = first.Exit.Args[i].Name
	}
	return slices.Clone(choice.Results)
}

// version replaces a loop with what fill appends where a condition holds, and with
// a fallback where it does not.
func (r *rewriter) version(loop *ir.Instr, condition *ir.Value, fill func() []*ir.Value) bool {
	return r.replace(loop, func() []*ir.Value {
		return r.choose(condition, fill, func() []*ir.Value { return r.emit(remark.Fallback(loop)) })
	})
}

// ifRuns returns what fill does, or the first state of a loop that is empty.
func (r *rewriter) ifRuns(loop *ir.Instr, fill func() []*ir.Value) []*ir.Value {
	return r.choose(r.runs(loop), fill, func() []*ir.Value { return loop.Args[2:] })
}

func (r *rewriter) emit(in *ir.Instr) []*ir.Value {
	r.b.Instrs = append(r.b.Instrs, in)
	return slices.Clone(in.Results)
}

// A piece is a copy of a loop, for a part of its range.
type piece struct {
	*ir.Instr
	// twins holds the copy of each instruction of the loop.
	twins map[*ir.Instr]*ir.Instr
}

// newPiece returns a piece, which is not yet appended.
func newPiece(loop *ir.Instr, from, to *ir.Value, state []*ir.Value) piece {
	p := piece{loop.Clone(map[*ir.Value]*ir.Value{}), map[*ir.Instr]*ir.Instr{}}
	p.Args = slices.Concat([]*ir.Value{from, to}, state)
	copies := slices.Collect(within(p.Instr))
	for i, in := range slices.Collect(within(loop)) {
		p.twins[in] = copies[i]
	}
	return p
}

// edge appends a copy of a loop for a few of its iterations, and returns its results.
func (r *rewriter) edge(loop *ir.Instr, from, to *ir.Value, state []*ir.Value) []*ir.Value {
	in := remark.Fallback(loop)
	in.Args = slices.Concat([]*ir.Value{from, to}, state)
	return r.emit(in)
}

// A renaming holds the values that copies of instructions use and define.
type renaming map[*ir.Value]*ir.Value

func (m renaming) of(values ...*ir.Value) []*ir.Value {
	renamed := make([]*ir.Value, len(values))
	for i, v := range values {
		renamed[i] = cmp.Or(m[v], v)
	}
	return renamed
}

func (m renaming) bind(values, to []*ir.Value) renaming {
	for i, v := range values {
		m[v] = to[i]
	}
	return m
}

// copy appends copies of instrs.
func (r *rewriter) copy(instrs []*ir.Instr, m renaming) {
	for _, in := range instrs {
		r.emit(in.Clone(m))
	}
}

// iteration appends a copy of a loop's body, and returns the next state.
func (r *rewriter) iteration(loop *ir.Instr, counter *ir.Value, state []*ir.Value, m renaming) []*ir.Value {
	body := loop.Blocks[0]
	m[body.Params[0]] = counter
	r.copy(body.Instrs, m.bind(body.Params[1:], state))
	return m.of(body.Exit.Args...)
}

// loopLike appends a loop with the span and the names of model, and returns its results.
func (r *rewriter) loopLike(model *ir.Instr, from, to *ir.Value, inits []*ir.Value, fill func(i *ir.Value, state []*ir.Value) []*ir.Value) []*ir.Value {
	in := r.b.For(from, to, inits, fill)
	in.Span = model.Span
	params, named := in.Blocks[0].Params, model.Blocks[0].Params
	params[0].Name = named[0].Name
	for i, v := range in.Results {
		if len(named) > 1 && len(inits)%(len(named)-1) == 0 {
			params[1+i].Name = named[1+i%(len(named)-1)].Name
		}
		v.Name = params[1+i].Name
	}
	return slices.Clone(in.Results)
}

// at appends what fill does, at a place in the source.
func (r *rewriter) at(span source.Span, fill func()) {
	outer := r.b.Span
	r.b.Span = span
	fill()
	r.b.Span = outer
}

// uses counts how often each value is an operand in b.
func uses(b *ir.Block) map[*ir.Value]int {
	counts := map[*ir.Value]int{}
	for operand := range b.Operands() {
		counts[*operand]++
	}
	return counts
}

// anyPair reports whether f is true of two accesses of n whose order may matter.
func anyPair(n *depend.Nest, f func(x, y *depend.Access) bool) bool {
	for _, x := range n.Accesses {
		for _, y := range n.Accesses {
			if n.Conflict(x, y) && f(x, y) {
				return true
			}
		}
	}
	return false
}

// maxAccesses is the most accesses of a nest whose pairs are compared.
const maxAccesses = 96

// nest returns the nest of loops, if all that it does to memory is known.
func (r *rewriter) nest(loops ...*ir.Instr) (*depend.Nest, bool) {
	n := r.Nest(nil, loops...)
	return n, n.Opaque == nil && len(n.Accesses) <= maxAccesses
}

// separated reports whether no two accesses meet in iterations so ordered, provided
// that conditions hold.
func separated(n *depend.Nest, conditions *depend.Conditions, orders func(x, y *depend.Access) [][]depend.Order) bool {
	return !anyPair(n, func(x, y *depend.Access) bool {
		return slices.ContainsFunc(orders(x, y), func(o []depend.Order) bool { return !n.Separate(conditions, x, y, o...) })
	}) && len(*conditions) <= maxConditions
}

// maxConditions is the most that a rewrite may need tested.
const maxConditions = 6

func (r *rewriter) noteConditions(loop *ir.Instr, conditions depend.Conditions) {
	for _, guard := range remark.Guards(conditions, 0) {
		r.log.Changed(loop, "runs as a plain Go loop unless %s", guard)
	}
}

// isSure reports whether x happens in every iteration of a loop that is not left
// first, and is in range in all of them. A check inside the loop says less.
func isSure(x *depend.Access, loop *ir.Instr) bool {
	instrs := loop.Blocks[0].Instrs
	at := slices.Index(instrs, x.Instr)
	return at >= 0 && x.Instr.InBounds && x.Instr.Args[0] == x.Array && !slices.ContainsFunc(instrs[:at], mayPanic)
}

// mayPanic reports whether in holds a block that ends in a panic.
func mayPanic(in *ir.Instr) bool {
	return slices.ContainsFunc(in.Blocks, func(b *ir.Block) bool { return b.Exit.Kind == ir.Panic || slices.ContainsFunc(b.Instrs, mayPanic) })
}

// hasVectors returns the condition that the processor can run the vector code.
func (r *rewriter) hasVectors() *ir.Value {
	some := r.b.Truth(false)
	for _, feature := range r.features {
		some = r.b.Or(some, r.b.CanVector(feature))
	}
	return some
}
