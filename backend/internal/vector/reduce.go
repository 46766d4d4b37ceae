package vector

import (
	"math"

	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// reduced returns a variable of which each lane has a copy.
func (g *graph) reduced(init, value *Node) *Reduced {
	k := value.Kind
	return &Reduced{Carried: Carried{Init: init, Value: value, Final: g.variable(k, false)}, Left: g.variable(k, true), Right: g.variable(k, true)}
}

// reduce adds a reduction of one variable by op, and returns its total.
func (r *resolver) reduce(op Op, init, value, next *Node) *Node {
	v := r.reduced(init, value)
	v.Next, v.Merge = next, r.op(op, v.Left, v.Right)
	r.loop.Reductions = append(r.loop.Reductions, &Reduction{[]*Reduced{v}})
	return v.Final
}

// fold resolves a variable that nothing else reads, and that an associative operation updates.
func (r *resolver) fold(v *variable) bool {
	c, k := r.chainOf(v), v.Value.Kind
	if c == nil || r.isRead(v) {
		return false
	}
	switch float := num.Floats.Has(k); {
	case float && (c.op == Add || c.op == Mul) && !r.fast:
		v.Final = r.inOrder(v, c.op)
	case float && (c.op == Min || c.op == Max) && !r.target.Has(c.op, k) && r.target.Has(Max, SignedKind(Size(k))):
		v.Final = r.floatExtreme(v, c.op, c.term(v.Next))
	case c.op == Add:
		v.Final = r.sum(v, c)
	case c.op == Mul || c.op == Xor:
		v.Final = r.op(c.op, v.Init, r.reduce(c.op, r.identity(c.op, k), v.Value, r.whereActive(v.Next, v.Value)))
	default:
		// It does no harm if every lane starts from the variable's own value.
		v.Final = r.reduce(c.op, v.Init, v.Value, r.whereActive(v.Next, v.Value))
	}
	return true
}

// floatExtreme returns the minimum or the maximum of v and all x, where the target
// has no instruction for it. Whatever their signs, and NaNs included, the answer is
// among the floats whose bits are greatest as signed integers, greatest as unsigned
// ones, or least as unsigned ones.
func (r *resolver) floatExtreme(v *variable, op Op, x *Node) *Node {
	k, size := x.Kind, Size(x.Kind)
	candidates := []struct {
		op   Op
		kind num.Kind
	}{{Max, SignedKind(size)}, {Max, UnsignedKind(size)}, {Min, UnsignedKind(size)}}
	if x.Op == Abs && op == Max {
		candidates = candidates[:1]
	}
	total := v.Init
	for _, c := range candidates {
		bits := r.variable(c.kind, true)
		next := r.whereActive(r.op(c.op, bits, r.bitcast(x, c.kind)), bits)
		total = r.op(op, total, r.bitcast(r.reduce(c.op, r.bitcast(v.Init, c.kind), bits, next), k))
	}
	return total
}

// maxLinks is the most additions and choices on the way to an ordered sum.
const maxLinks = 8

// inOrder keeps a float sum out of the lanes, so that its rounding stays the same.
// That pays if its terms take much work.
func (r *resolver) inOrder(v *variable, op Op) *Node {
	obstacle := remark.Outcome{
		Reason: "accumulating " + v.name() + " in another order would round differently", Hint: "`export fast` allows it", Blame: r.loop.instr.Span,
	}
	budget, k := maxLinks, v.Value.Kind
	terms := r.orderedTerms(v.Value, v.Next, &budget)
	if op != Add || budget < 0 {
		panic(&refusal{Outcome: obstacle})
	}
	r.slowedBy(obstacle)
	r.caveats = append(r.caveats, v.name()+" is added up lane by lane, unless the export is `fast`")
	c := &Carried{Init: v.Init, Value: r.variable(k, false), Final: r.variable(k, false)}
	args := []*Node{c.Value}
	for _, term := range terms {
		args = append(args, r.whereActive(term, r.minusZero(k)))
	}
	c.Next = r.leaf(Node{Op: OrderedSum, Kind: k, Args: args})
	r.loop.Carried = append(r.loop.Carried, c)
	return c.Final
}

// minusZero is the float whose addition changes no other, not even a zero.
func (g *graph) minusZero(k num.Kind) *Node { return g.float(k, math.Copysign(0, -1)) }

// orderedTerms lists what n adds to start, looking at no more than budget links.
func (r *resolver) orderedTerms(start, n *Node, budget *int) (terms []*Node) {
	if n == start || *budget < 0 {
		return nil
	}
	*budget--
	if n.Op == Select {
		for i, mask := range []*Node{n.Args[0], r.not(n.Args[0])} {
			for _, term := range r.orderedTerms(start, n.Args[1+i], budget) {
				terms = append(terms, r.choose(n.Kind, mask, term, r.minusZero(n.Kind)))
			}
		}
		return terms
	}
	rest, operand := r.split(n)
	if n.Op == Sub {
		operand = r.op(Neg, operand)
	}
	return append(r.orderedTerms(start, rest, budget), operand)
}
