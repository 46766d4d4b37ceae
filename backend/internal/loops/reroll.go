package loops

// A loop that was unrolled by hand has a body of several copies, each one element
// further on. Reroll looks for them among the statements that write, and among the
// terms of the sums: a statement is a template if there is a like one for each
// further element. The templates alone then make the body of a longer loop, provided
// that accesses which meet keep their order. Scalar code is faster as it was, so that
// stays for processors without vectors.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Reroll undoes the unrolling of inner loops.
var Reroll = Pass{rule: (*rewriter).reroll, times: 1}

const maxCopies = 32

// A roller matches the copies in a loop.
type roller struct {
	*rewriter
	loop   *ir.Instr
	copies int64
	// matches lists what has been matched so far, and matched holds it as a set.
	matches []match
	matched map[match]bool
	// steps lists the templates' integers that move with the counter.
	steps []*ir.Value
}

// A match says that in is to copy number k what template is to the first.
type match struct {
	template, in *ir.Instr
	k            int64
}

// A sum is the variables of a loop that are only ever combined, with their terms.
type sum struct {
	variables []int
	op        num.Op
	terms     []*ir.Value
}

func (r *rewriter) reroll(loop *ir.Instr) bool {
	n, ok := r.nest(loop)
	if !ok || len(r.features) == 0 || !isInnermost(loop) || !r.isTotal(loop) {
		return false
	}
	ro := &roller{rewriter: r, loop: loop, matched: map[match]bool{}}
	for _, x := range n.Accesses {
		if stride := r.strideOf(x, loop); isSure(x, loop) && stride.IsSmall() {
			ro.copies = affine.GCD(ro.copies, stride.Const/x.Width)
		}
	}
	if ro.copies < 2 || ro.copies > maxCopies {
		return false
	}
	sums, ok := r.sumsOf(loop)
	if !ok {
		return false
	}
	templates, ok := group(ro, r.writers(loop.Blocks[0]), ro.instrs)
	for i := 0; ok && i < len(sums); i++ {
		sums[i].terms, ok = group(ro, sums[i].terms, ro.values)
	}
	if !ok || !ro.keepsOrder(n) {
		return false
	}
	r.log.Changed(loop, "its %d like parts are rolled back into one", ro.copies)
	return r.version(loop, r.hasVectors(), func() []*ir.Value { return ro.rolled(templates, sums) })
}

// writers returns the instructions of b that write.
func (r *rewriter) writers(b *ir.Block) []*ir.Instr {
	return slices.DeleteFunc(slices.Clone(b.Instrs), func(in *ir.Instr) bool { return !r.effects.Effects(in).Has(ir.Writes) })
}

// sumsOf describes the variables of a loop, if all are reductions.
func (r *rewriter) sumsOf(loop *ir.Instr) (sums []sum, ok bool) {
	body := loop.Blocks[0]
	for i, variable := range body.Params[1:] {
		f := r.flowOf(loop, i)
		terms := r.termsOf(body.Exit.Args[i], f.op, loop)
		own := slices.Index(terms, variable)
		if !f.reduces || own < 0 {
			return nil, false
		}
		terms = slices.Delete(terms, own, own+1)
		at := slices.IndexFunc(sums, func(s sum) bool {
			return s.op == num.Add && f.op == num.Add && r.total(loop.Results[s.variables[0]]) == r.total(loop.Results[i])
		})
		if at < 0 {
			at, sums = len(sums), append(sums, sum{op: f.op})
		}
		sums[at].variables, sums[at].terms = append(sums[at].variables, i), append(sums[at].terms, terms...)
	}
	return sums, true
}

// termsOf returns what op combines in a loop to give v.
func (r *rewriter) termsOf(v *ir.Value, op num.Op, loop *ir.Instr) []*ir.Value {
	terms := []*ir.Value{v}
	for i := 0; i < len(terms) && len(terms) < 4*maxCopies; {
		if in := terms[i].FromArith(op); in != nil && len(in.Args) == 2 && !r.isInvariant(terms[i], loop) {
			terms = slices.Replace(terms, i, i+1, in.Args...)
		} else {
			i++
		}
	}
	return terms
}

// total returns the last of the sums that v goes into, while nothing else uses it.
func (r *rewriter) total(v *ir.Value) *ir.Value {
	used := uses(r.f.Body)
	for in := range r.f.Body.All() {
		if used[v] == 1 && in.Op == ir.OpArith && in.Arith == num.Add && slices.Contains(in.Args, v) {
			v = in.Results[0]
		}
	}
	return v
}

// group returns the templates among items, if the others are just their copies.
func group[T comparable](ro *roller, items []T, like func(template, other T, k int64) bool) (templates []T, ok bool) {
	if int64(len(items))%ro.copies != 0 {
		return nil, false
	}
	for i := 0; i < len(items); i++ {
		template, rest := items[i], slices.Clone(items)
		complete := ro.attempt(func() bool {
			for k := range ro.copies {
				j := slices.IndexFunc(rest, func(other T) bool { return ro.attempt(func() bool { return like(template, other, k) }) })
				if j < 0 {
					return false
				}
				rest = slices.Delete(rest, j, j+1)
			}
			return true
		})
		if complete {
			templates, items, i = append(templates, template), rest, -1
		}
	}
	return templates, len(items) == 0
}

// attempt forgets what f has matched if it fails.
func (ro *roller) attempt(f func() bool) bool {
	matches, steps := len(ro.matches), len(ro.steps)
	if f() {
		return true
	}
	for _, m := range ro.matches[matches:] {
		delete(ro.matched, m)
	}
	ro.matches, ro.steps = ro.matches[:matches], ro.steps[:steps]
	return false
}

func (ro *roller) values(template, v *ir.Value, k int64) bool {
	if !ir.Identical(template.Type, v.Type) {
		return false
	}
	if c, known := template.Constant(); known {
		other, isConst := v.Constant()
		return isConst && c == other
	}
	if ro.Precedes(template, ro.loop) {
		return template == v
	}
	if _, stride, linear := ro.linear(ro.Of(template), ro.loop); linear && ir.Identical(v.Type, ir.Int) {
		ro.steps = append(ro.steps, template)
		return stride.IsConst() && stride.Const%ro.copies == 0 && ro.Of(v).Minus(ro.Of(template)).Is(k*(stride.Const/ro.copies))
	}
	return template.Def != nil && v.Def != nil &&
		slices.Index(template.Def.Results, template) == slices.Index(v.Def.Results, v) && ro.instrs(template.Def, v.Def, k)
}

func (ro *roller) instrs(template, in *ir.Instr, k int64) bool {
	m := match{template, in, k}
	if ro.matched[m] {
		return true
	}
	all := func(templates, values []*ir.Value) bool {
		return slices.EqualFunc(templates, values, func(t, v *ir.Value) bool { return ro.values(t, v, k) })
	}
	_, isAccess := in.Access()
	known := isAccess || in.Op == ir.OpArith || in.Op == ir.OpSelect || in.Op == ir.OpLookup || in.Op == ir.OpIf
	if !known || template.Op != in.Op || template.Arith != in.Arith || template.Path != in.Path ||
		!slices.Equal(template.Table, in.Table) || !all(template.Args, in.Args) {
		return false
	}
	for side, b := range template.Blocks {
		if !all(b.Exit.Args, in.Blocks[side].Exit.Args) ||
			!slices.EqualFunc(ro.writers(b), ro.writers(in.Blocks[side]), func(t, s *ir.Instr) bool { return ro.instrs(t, s, k) }) {
			return false
		}
	}
	ro.matches, ro.matched[m] = append(ro.matches, m), true
	return true
}

// keepsOrder reports whether accesses that meet in one iteration stay in order,
// when each copy runs as a whole, in the order of the templates.
func (ro *roller) keepsOrder(n *depend.Nest) bool {
	place := map[*ir.Instr]int{}
	for i, x := range n.Accesses {
		place[x.Instr] = i
	}
	return !anyPair(n, func(x, y *depend.Access) bool {
		return x.Before(y) && n.MayMeet(x, y, depend.Same) && slices.ContainsFunc(ro.matches, func(p match) bool {
			return p.in == x.Instr && slices.ContainsFunc(ro.matches, func(q match) bool {
				return q.in == y.Instr && (q.k < p.k || q.k == p.k && place[q.template] < place[p.template])
			})
		})
	})
}

// rolled appends the new loop, and returns the results of the old.
func (ro *roller) rolled(templates []*ir.Instr, sums []sum) []*ir.Value {
	loop, l, body := ro.loop, ro.Loop(ro.loop), ro.loop.Blocks[0]
	combine := func(op num.Op, total *ir.Value, values []*ir.Value) *ir.Value {
		for _, v := range values {
			total = ro.b.Apply(op, total, v)
		}
		return total
	}
	// The first variable of a sum takes over from the others.
	inits := slices.Clone(loop.Args[2:])
	for _, s := range sums {
		for _, i := range s.variables[1:] {
			first := s.variables[0]
			inits[first], inits[i] = ro.b.Apply(s.op, inits[first], inits[i]), ro.b.Zero(inits[i].Type)
		}
	}
	count := ro.b.Apply(num.Mul, ro.trips(l), ro.b.Int(ro.copies))
	return ro.loopLike(loop, ro.b.Int(0), count, inits, func(i *ir.Value, state []*ir.Value) []*ir.Value {
		// What the templates do not use is dead, whatever the counter is.
		m := renaming{body.Params[0]: ro.b.Int(0)}.bind(body.Params[1:], state)
		moved := renaming{}
		for _, v := range ro.steps {
			rest, stride := ro.Of(v).Split(l.Counter)
			moved[v] = ro.b.Value(rest.Plus(stride.Times(l.From)).Plus(ro.Of(i).Scaled(stride.Const / ro.copies)))
		}
		for _, in := range body.Instrs {
			if slices.Contains(templates, in) || !ro.effects.Effects(in).Has(ir.Writes) {
				ro.emit(in.Clone(m))
				continue
			}
			for _, v := range in.Results {
				m[v] = ro.b.Zero(v.Type)
			}
		}
		for v, value := range moved {
			ro.replaced[m[v]] = value
		}
		next := slices.Clone(state)
		for _, s := range sums {
			next[s.variables[0]] = combine(s.op, state[s.variables[0]], m.of(s.terms...))
		}
		return next
	})
}
