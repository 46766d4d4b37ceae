package bounds

// An access under a test, or in a loop that may exit early, must not fail before
// it happens. But it is usually in range wherever it might happen. Cover tests
// for that once, before the nest. A copy of the nest, which keeps its checks,
// serves the calls that fail the test.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

const (
	// maxCovered is the most instructions of a nest that is copied.
	maxCovered = 600
	// maxTable is the largest range of an index from the data that an array is
	// expected to hold all of.
	maxTable = 1 << 12
)

// Cover marks InBounds the accesses in loops that Hoist could not check early,
// where a test can show that they are: those at affine indexes, and those at
// indexes of a small range, such as low[x & 15].
func Cover(f *ir.Func, log *remark.Log) {
	a := affine.Analyse(f)
	prove(a, f)
	coverBlock(a, f.Body, log)
}

func coverBlock(a *affine.Analysis, block *ir.Block, log *remark.Log) {
	var b affine.Builder
	for _, in := range block.Instrs {
		isLoop := in.Op == ir.OpFor && in.Span.File != nil
		if !isLoop || !coverNest(&b, a, in, log) {
			b.Instrs = append(b.Instrs, in)
		}
		if isLoop || in.Op != ir.OpFor {
			for _, nested := range in.Blocks {
				coverBlock(a, nested, log)
			}
		}
	}
	block.Instrs = b.Instrs
}

// coverNest appends the two versions of a nest, if it needs two.
func coverNest(b *affine.Builder, a *affine.Analysis, root *ir.Instr, log *remark.Log) bool {
	if affine.Size(root, maxCovered) > maxCovered {
		return false
	}
	c := coverer{Analysis: a, root: root}
	c.loop(root, nil)
	w := newWriter(b, a, root)
	inside := w.inside(c.sites)
	if inside.Always(false) {
		return false
	}
	checked := &ir.Block{}
	if !inside.Always(true) {
		checked = b.Nested(func() []*ir.Value {
			twin := remark.Fallback(root)
			b.Instrs = append(b.Instrs, twin)
			return twin.Results
		})
	}
	for _, in := range c.covered {
		in.InBounds = true
	}
	if inside.Always(true) {
		return false
	}
	log.Changed(root, "%s is checked once, for all iterations; a call for which that fails runs a plain Go loop", remark.Instr(c.covered[0]))
	fast := &ir.Block{}
	b.Supplant(root, inside, fast, checked, fast)
	return true
}

type coverer struct {
	*affine.Analysis
	root    *ir.Instr
	covered []*ir.Instr
	sites   []site
}

func (c *coverer) loop(in *ir.Instr, outer []affine.Loop) {
	// What each iteration reaches anyway, and is checked, needs no further test.
	var checked []affine.Access
	for _, sure := range in.Blocks[0].Instrs {
		if access, ok := c.Access(sure); ok && sure.InBounds && sure.Args[0].From(ir.OpWindow) == nil && c.Precedes(sure.Args[0], in) {
			checked = append(checked, access)
		}
	}
	c.block(in.Blocks[0], append(slices.Clip(outer), c.Loop(in)), checked)
}

func (c *coverer) block(b *ir.Block, loops []affine.Loop, checked []affine.Access) {
	for _, in := range b.Instrs {
		switch {
		case in.Op == ir.OpFor && in.Span.File != nil && len(loops) < maxLoops:
			c.loop(in, loops)
		case in.Op == ir.OpIf && c.testsCounter(in.Args[0], loops, maxMoved):
			// The test may be what keeps an index in range.
			if in.Blocks[0].ExitsEarly() || in.Blocks[1].ExitsEarly() {
				return
			}
		case in.Op == ir.OpIf, in.Op == ir.OpBlock:
			for _, nested := range in.Blocks {
				c.block(nested, loops, checked)
			}
		default:
			c.instr(in, loops, checked)
		}
	}
}

// testsCounter reports whether a condition compares a counter with something.
func (c *coverer) testsCounter(condition *ir.Value, loops []affine.Loop, depth int) bool {
	in := condition.Def
	if in == nil || depth == 0 || in.Op != ir.OpArith && in.Op != ir.OpIf && in.Op != ir.OpSelect {
		return false
	}
	return slices.ContainsFunc(slices.Concat(in.Args, affine.Choices(condition)), func(v *ir.Value) bool {
		if v.Kind() == num.Bool {
			return c.testsCounter(v, loops, depth/2)
		}
		return num.Integers.Has(v.Kind()) && slices.ContainsFunc(loops, func(l affine.Loop) bool { return c.Of(v).Has(l.Counter) })
	})
}

func (c *coverer) instr(in *ir.Instr, loops []affine.Loop, checked []affine.Access) {
	accesses := reached(c.Analysis, in)
	var sites []site
	for _, access := range accesses {
		if slices.ContainsFunc(checked, func(x affine.Access) bool {
			return x.Array == access.Array && x.Index.Equal(access.Index) && x.Width >= access.Width
		}) {
			continue
		}
		s := site{c.widen(access, loops), loops}
		needs := needs{Analysis: c.Analysis, loops: loops, before: c.root}
		if surelyFails(access) || !needs.met(s.access) || needs.counters || !s.hasHull() {
			return
		}
		// An access that is sure to be out of range somewhere would spoil the test.
		if newWriter(&affine.Builder{}, c.Analysis, c.root).inside([]site{s}).Always(false) {
			return
		}
		sites = append(sites, s)
	}
	if len(accesses) > 0 {
		c.covered, c.sites = append(c.covered, in), append(c.sites, sites...)
	}
}

// widen replaces the parts of an index that come from the data, and have a small
// range, with all of that range.
func (c *coverer) widen(access affine.Access, loops []affine.Loop) affine.Access {
	for _, t := range access.Index.Terms {
		atom := t.Atoms[0]
		low, high, known := affine.Range(atom.Value)
		isCounter := slices.ContainsFunc(loops, func(l affine.Loop) bool { return l.Counter == atom })
		if !known || isCounter || c.Precedes(atom.Value, c.root) || len(t.Atoms) > 1 || t.Scale < 0 || t.Scale > maxTable {
			continue
		}
		if spread := t.Scale * (high - low); spread <= maxTable {
			access.Index, access.Width = access.Index.At(atom, affine.Constant(low)), access.Width+spread
		}
	}
	return access
}
