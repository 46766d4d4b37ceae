package verify

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// usage says how a variable has been used on the paths that lead here.
type usage struct {
	// somewhere is a use on some path, or nil.
	somewhere *core.Ref
	// everywhere is whether every path uses it.
	everywhere bool
}

type change struct {
	binding *binding
	before  usage
}

func (c *checker) setUsage(b *binding, u usage) {
	c.trail = append(c.trail, change{b, b.usage})
	b.usage = u
}

// use counts a reference, and enforces the lack of contraction.
func (c *checker) use(ref *core.Ref) {
	b := c.lookup(ref.Span, ref.Var)
	m := ref.Var.Mode()
	if m.Unrestricted() {
		return
	}
	if !m.Contraction {
		if b.somewhere != nil {
			c.blame(b, usedTwice(b.somewhere, ref))
		} else if b.index < c.loopStart {
			c.blame(b, usedInLoop(ref))
		}
	}
	c.setUsage(b, usage{ref, true})
}

// leave ends the scope of all but the first bindings, and enforces the lack of
// weakening.
func (c *checker) leave(first int) {
	for _, b := range c.bindings[first:] {
		if b.v.Kind == nil && !b.everywhere && !b.v.Mode().Weakening {
			c.blame(b, unused(b.v, b.somewhere))
		}
	}
	c.unbind(first)
}

// branches checks n alternatives, of which one will run. Each starts from the
// same usage, and returns its position.
func (c *checker) branches(n int, check func(i int) source.Span) {
	type tally struct {
		usage
		// next is the first branch that is not known to use the variable.
		next int
	}
	outer, start := len(c.bindings), len(c.trail)
	spans := make([]source.Span, n)
	var touched []*binding
	var tallies map[*binding]*tally
	for i := range n {
		spans[i] = check(i)
		for _, ch := range c.trail[start:] {
			b := ch.binding
			if b.index >= outer {
				continue
			}
			if tallies == nil {
				tallies = map[*binding]*tally{}
			}
			if tallies[b] == nil {
				tallies[b] = &tally{usage: b.usage}
				touched = append(touched, b)
			}
			if t := tallies[b]; t.next == i && b.everywhere {
				t.next++
			}
		}
		c.undo(start)
	}
	for _, b := range touched {
		t := tallies[b]
		t.everywhere = b.everywhere || t.next == n
		if m := b.v.Mode(); !t.everywhere && !m.Weakening && !m.Contraction {
			c.blame(b, unusedInBranch(spans[t.next], t.somewhere))
		}
		c.setUsage(b, t.usage)
	}
}

func (c *checker) undo(length int) {
	for i := len(c.trail) - 1; i >= length; i-- {
		c.trail[i].binding.usage = c.trail[i].before
	}
	c.trail = c.trail[:length]
}

// repeated checks a loop's body, which may run any number of times.
func (c *checker) repeated(at source.Span, check func()) {
	outer := c.loopStart
	c.loopStart = len(c.bindings)
	c.branches(2, func(i int) source.Span {
		if i == 0 {
			check()
		}
		return at
	})
	c.loopStart = outer
}
