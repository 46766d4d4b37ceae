package vector

import (
	"fmt"
	"math"

	"example.com/elevator/internal/num"
)

// A count, or a sum of bytes, is usually kept in an Int. Lanes of 64 bits would
// hold the whole loop to a few at a time, so it is gathered in narrower ones.

// addend returns what n, a link of an integer sum, adds to the chain's start.
func (c *chain) addend(n *Node) *Node {
	k := c.start.Kind
	switch {
	case c.addends[n] != nil:
	case n == c.start:
		c.addends[n] = c.int(k, 0)
	case n.Op == Select:
		c.addends[n] = c.choose(k, n.Args[0], c.addend(n.Args[1]), c.addend(n.Args[2]))
	default:
		rest, operand := c.split(n)
		c.addends[n] = core(operand)
		if before := c.addend(rest); !before.IsZero() || n.Arith == num.Sub {
			c.addends[n] = c.integer(n.Arith, k, before, core(operand))
		}
	}
	return c.addends[n]
}

// shortChunk is so few iterations that their sum of 16-bit numbers fits an Int32.
const shortChunk = 1 << 15

// narrowSum returns the sum of addend over the loop, if it can be had in lanes
// that are narrower than k.
func (r *reducer) narrowSum(addend *Node, k num.Kind) *Node {
	wide := dependsOn(addend, func(n *Node) bool { return n.Varies && Size(n.Kind) > 2 })
	switch {
	case addend.Varies && !wide && Size(k) > 1 && addend.Range.Fits(num.Uint8):
		tally := r.pure(Node{Op: Tally, Kind: num.Uint64, Args: []*Node{addend}, Range: rangeOf(num.Uint64)})
		c := r.sum(tally)
		c.Shared = Size(num.Uint64) / Size(addend.Kind)
		r.tallies = append(r.tallies, tally, c.Value, c.Next)
		return c.Final
	case Size(k) == 8 && Size(addend.Kind) <= 4 && addend.Range.magnitude() < 1<<16 && r.instr == r.root:
		r.plan.Chunk = shortChunk
		return r.sum(r.as(addend, num.Int32)).Final
	}
	return nil
}

func (r *reducer) sum(addend *Node) *Carried {
	c := r.carry(r.int(addend.Kind, 0), r.bound(addend.Kind, true))
	c.Next, c.Merge = r.raw(num.Add, c.Value, addend), r.raw(num.Add, c.Value, c.Other)
	return c
}

// maxLinks is the most additions and choices on the way to an ordered sum.
const maxLinks = 8

// inOrder keeps a float sum out of the lanes, so that its rounding stays the same.
// That pays if its terms take much work.
func (r *reducer) inOrder(v variable, op num.Op) *Node {
	r.obstacle = fmt.Sprintf("accumulating %s in another order would round differently; `export fast` allows it", v.name)
	if op != num.Add {
		r.refuse(r.instr, "%s", r.obstacle)
	}
	budget := maxLinks
	sum := &OrderedSum{Init: v.Init, Final: r.bound(v.Value.Kind, false), Terms: r.terms(v.Value, v.Next, &budget)}
	r.loop.Sums = append(r.loop.Sums, sum)
	return sum.Final
}

// terms lists what n adds to start, looking at no more than budget links.
func (r *reducer) terms(start, n *Node, budget *int) (terms []*Node) {
	if n == start {
		return nil
	}
	if *budget--; *budget < 0 {
		r.refuse(r.instr, "%s", r.obstacle)
	}
	if n.Op == Select {
		// Adding minus zero changes no float, not even a zero.
		nothing := r.float(n.Kind, math.Copysign(0, -1))
		for i, mask := range []*Node{n.Args[0], r.not(n.Args[0])} {
			for _, term := range r.terms(start, n.Args[1+i], budget) {
				terms = append(terms, r.choose(n.Kind, mask, term, nothing))
			}
		}
		return terms
	}
	rest, operand := r.split(n)
	if n.Arith == num.Sub {
		operand = r.raw(num.Neg, operand)
	}
	return append(r.terms(start, rest, budget), operand)
}
