package vector

import (
	"math"
	"slices"

	"example.com/elevator/internal/num"
)

// A chain is the way from a variable's value to its next one, by choices and by one
// associative operation with values that depend on no unresolved variable.
type chain struct {
	*resolver
	start *Node
	op    Op
	// chooses says that there is a choice on the way.
	chooses bool
	seen    map[*Node]bool
	// terms remembers the answers of term.
	terms map[*Node]*Node
}

var associative = []Op{Add, Mul, Min, Max, And, Or, Xor}

// chainOf returns the chain of v, or nil if its next value is made in another way.
func (r *resolver) chainOf(v *variable) *chain {
	c := &chain{resolver: r, start: v.Value, seen: map[*Node]bool{}, terms: map[*Node]*Node{}}
	if !c.follows(v.Next) || c.op == Const {
		return nil
	}
	return c
}

func (c *chain) follows(n *Node) bool {
	switch {
	case n == c.start || c.seen[n]:
		return true
	case n.Op == Select:
		c.chooses = true
		c.seen[n] = !c.carries(n.Args[0]) && c.follows(n.Args[1]) && c.follows(n.Args[2])
		return c.seen[n]
	case n.Op == Convert && Size(n.Kind) == Size(n.Args[0].Kind) && c.op != Min && c.op != Max:
		// Only the order of integers depends on their sign.
		c.seen[n] = c.follows(n.Args[0]) && c.op != Min && c.op != Max
		return c.seen[n]
	}
	op := n.Op
	if op == Sub {
		op = Add
	}
	if !slices.Contains(associative, op) || c.op != Const && op != c.op {
		return false
	}
	rest, operand := c.split(n)
	c.op = op
	c.seen[n] = !c.carries(operand) && c.follows(rest)
	return c.seen[n]
}

// split returns the operand of a link that leads back to the variable, and the other.
func (r *resolver) split(link *Node) (rest, operand *Node) {
	if link.Op != Sub && r.carries(link.Args[1]) {
		return link.Args[1], link.Args[0]
	}
	return link.Args[0], link.Args[1]
}

// term returns what a link of the chain combines its start with. An integer may have
// narrower lanes than the start.
func (c *chain) term(n *Node) *Node {
	k := c.start.Kind
	switch {
	case c.terms[n] != nil:
	case n == c.start:
		c.terms[n] = c.identity(c.op, k)
	case n.Op == Convert:
		c.terms[n] = c.term(n.Args[0])
	case n.Op == Select:
		c.terms[n] = c.choose(k, n.Args[0], c.term(n.Args[1]), c.term(n.Args[2]))
	default:
		rest, operand := c.split(n)
		switch before := c.term(rest); {
		case before == c.identity(c.op, k) && n.Op != Sub:
			c.terms[n] = c.wrapped(operand, k)
		case num.Floats.Has(k):
			c.terms[n] = c.graph.op(n.Op, before, operand)
		default:
			c.terms[n] = c.integer(n.Op, k, before, c.wrapped(operand, k))
		}
	}
	return c.terms[n]
}

// wrapped returns an operand as a value of kind k, in its narrowest lanes.
func (g *graph) wrapped(n *Node, k num.Kind) *Node {
	if num.Floats.Has(k) {
		return n
	}
	n = core(n)
	if n.Op == Select && n.Args[1].Op == Const && n.Args[2].Op == Const {
		return g.choose(k, n.Args[0], g.wrap(n.Args[1], k), g.wrap(n.Args[2], k))
	}
	return g.wrap(n, k)
}

// identity returns the value that op leaves others unchanged with.
func (g *graph) identity(op Op, k num.Kind) *Node {
	switch {
	case op == Mul:
		return g.number(k, 1)
	case op == And:
		return g.int(k, -1)
	case op != Min && op != Max:
		return g.number(k, 0)
	case num.Floats.Has(k) && op == Min:
		return g.float(k, math.Inf(1))
	case num.Floats.Has(k):
		return g.float(k, math.Inf(-1))
	case op == Min:
		return g.uint(k, largest(k))
	}
	return g.uint(k, largest(k)+1)
}
