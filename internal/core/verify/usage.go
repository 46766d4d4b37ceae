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
	if m.Unrestricted() || c.dead {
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

// owed reports whether b must yet be used.
func (b *binding) owed() bool {
	return !b.v.Mode().Weakening && !b.everywhere && b.v.Kind == nil && !b.v.IsLabel()
}

// leave ends the scope of all but the first bindings, and enforces the lack of
// weakening.
func (c *checker) leave(first int) {
	for _, b := range c.bindings[first:] {
		if b.owed() && !c.dead {
			c.blame(b, unused(b.v, b.somewhere))
		}
	}
	c.unbind(first)
}

// paths collects the ways from one point to another, of which one will be taken.
type paths struct {
	// outer is the number of bindings at the first point, and start the length of the trail.
	outer, start int
	ends         []source.Span
	touched      []*binding
	tallies      map[*binding]*tally
}

type tally struct {
	usage
	// next is the first path that is not known to use the variable.
	next int
}

func (c *checker) newPaths(outer int) *paths { return &paths{outer: outer, start: len(c.trail)} }

// endPath adds to p the path that leads here, if there is one.
func (c *checker) endPath(p *paths, at source.Span) {
	if c.dead {
		return
	}
	for _, ch := range c.trail[p.start:] {
		b := ch.binding
		if b.index >= p.outer {
			continue
		}
		if p.tallies == nil {
			p.tallies = map[*binding]*tally{}
		}
		if p.tallies[b] == nil {
			p.tallies[b] = &tally{usage: b.usage}
			p.touched = append(p.touched, b)
		}
		if t := p.tallies[b]; t.next == len(p.ends) && b.everywhere {
			t.next++
		}
	}
	p.ends = append(p.ends, at)
}

// merge goes on from where the paths of p meet.
func (c *checker) merge(p *paths) {
	c.undo(p.start)
	c.dead = len(p.ends) == 0
	for _, b := range p.touched {
		t := p.tallies[b]
		t.everywhere = b.everywhere || t.next == len(p.ends)
		if m := b.v.Mode(); !t.everywhere && !m.Weakening && !m.Contraction {
			c.blame(b, unusedInBranch(p.ends[t.next], t.somewhere))
		}
		c.setUsage(b, t.usage)
	}
}

// branches checks n alternatives, of which one will run. Each starts from the
// same usage, and returns its position.
func (c *checker) branches(n int, check func(i int) source.Span) {
	if n == 0 {
		return
	}
	p, dead := c.newPaths(len(c.bindings)), c.dead
	for i := range n {
		c.undo(p.start)
		c.dead = dead
		c.endPath(p, check(i))
	}
	c.merge(p)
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
