package vector

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A variable that a vector loop carries must be a reduction, so that each lane
// can have its own copy, to be merged at the end. There are two sorts. A fold
// combines its values by one associative operation. A search keeps values from
// one iteration: the best by some comparison, or the last to pass a test. Its
// lanes remember that iteration, so that ties fall as they would in order.

// reduce fills in what l carries, and returns the final value of each variable.
func (t *translator) reduce(in *ir.Instr, l *Loop, counter *Node, variables []variable) []*Node {
	r := reducer{translator: t, instr: in, loop: l, counter: counter, variables: variables, finals: make([]*Node, len(variables))}
	r.carries = dependence(func(n *Node) bool {
		return slices.ContainsFunc(variables, func(v variable) bool { return v.Value == n })
	})
	for i, v := range variables {
		if r.finals[i] == nil && v.Next.Op == Select {
			r.search(v.Next.Args[0])
		}
	}
	for i, v := range variables {
		if r.finals[i] == nil {
			r.finals[i] = r.fold(v)
		}
	}
	for _, v := range variables {
		if slices.ContainsFunc(effectsOf(l), dependence(func(n *Node) bool { return n == v.Value })) {
			t.refuse(in, "each iteration needs %s from the one before", v.name)
		}
	}
	return r.finals
}

type reducer struct {
	*translator
	instr     *ir.Instr
	loop      *Loop
	counter   *Node
	variables []variable
	finals    []*Node
	// carries reports whether a node depends on an earlier iteration.
	carries func(*Node) bool
}

// effectsOf lists the body of l, and all that its inner loops compute.
func effectsOf(l *Loop) (nodes []*Node) {
	for _, n := range l.Body {
		nodes = append(nodes, n)
		if n.Op == Run {
			nodes = append(nodes, effectsOf(n.Loop)...)
			for _, c := range n.Loop.Carried {
				nodes = append(nodes, c.Init, c.Next)
			}
		}
	}
	return nodes
}

// carry adds a variable of lanes to the loop.
func (r *reducer) carry(init, value *Node) *Carried {
	c := &Carried{Init: init, Value: value, Shared: 1, Other: r.bound(value.Kind, true), Final: r.bound(value.Kind, false)}
	r.loop.Carried = append(r.loop.Carried, c)
	return c
}

func (r *reducer) fold(v variable) *Node {
	k := v.Value.Kind
	chain := chain{reducer: r, start: v.Value, seen: map[*Node]bool{}, addends: map[*Node]*Node{}}
	if !chain.follows(v.Next) {
		r.refuse(r.instr, "each iteration needs %s from the one before", v.name)
	}
	op := chain.op
	if num.Floats.Has(k) && (op == num.Add || op == num.Mul) && !r.plan.Fast {
		return r.inOrder(v, op)
	}
	if op == num.Add && num.Integers.Has(k) {
		if total := r.narrowSum(chain.addend(v.Next), k); total != nil {
			return r.raw(num.Add, v.Init, r.as(total, k))
		}
	}
	identity, needed := r.identity(op, k)
	if !needed {
		identity = v.Init
	}
	c := r.carry(identity, v.Value)
	c.Next, c.Merge = v.Next, r.raw(op, c.Value, c.Other)
	if needed {
		return r.raw(op, v.Init, c.Final)
	}
	return c.Final
}

// identity returns what lanes start from, unless op lets them all start from
// the variable's own value.
func (g *graph) identity(op num.Op, k num.Kind) (n *Node, needed bool) {
	switch op {
	case num.Add, num.Xor:
		return g.number(k, 0), true
	case num.Mul:
		return g.number(k, 1), true
	}
	return nil, false
}

// A chain is the way from a variable's value to its next one.
type chain struct {
	*reducer
	start *Node
	op    num.Op
	hasOp bool
	seen  map[*Node]bool
	// addends remembers the answers of addend.
	addends map[*Node]*Node
}

// follows reports whether n is start, combined by one operation with values
// that do not depend on earlier iterations.
func (c *chain) follows(n *Node) bool {
	switch {
	case n == c.start || c.seen[n]:
		return true
	case n.Op == Select:
		c.seen[n] = !c.carries(n.Args[0]) && c.follows(n.Args[1]) && c.follows(n.Args[2])
		return c.seen[n]
	case n.Op != Arith || len(n.Args) != 2:
		return false
	}
	rest, operand := c.split(n)
	op := n.Arith
	if op == num.Sub {
		op = num.Add
	}
	associative := slices.Contains([]num.Op{num.Add, num.Mul, num.Min, num.Max, num.And, num.Or, num.Xor}, op)
	if !associative || c.hasOp && op != c.op || c.carries(operand) {
		return false
	}
	c.op, c.hasOp = op, true
	c.seen[n] = c.follows(rest)
	return c.seen[n]
}

// split returns the operand of a link that leads back to the variable, and the other.
func (r *reducer) split(link *Node) (rest, operand *Node) {
	if link.Arith != num.Sub && r.carries(link.Args[1]) {
		return link.Args[1], link.Args[0]
	}
	return link.Args[0], link.Args[1]
}
