package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A check tests that some accesses stay inside their array.
type check struct {
	// site is the first of sites.
	site
	sites []site
	// The check runs the first repeated of the loops, and extent covers the rest.
	extent   affine.Extent
	repeated int
	// wraps says that an index is computed in a type narrower than an int.
	wraps bool
	// blamed is the access that reaches furthest.
	blamed *ir.Instr
}

// A site is an access, with the loops around it that its test is made before.
type site struct {
	access affine.Access
	loops  []affine.Loop
}

func newCheck(s site, wraps bool, in *ir.Instr) *check {
	c := &check{site: s, sites: []site{s}, wraps: wraps, blamed: in}
	c.extent, c.repeated = s.access.Reach(s.loops)
	if wraps {
		c.extent, _ = s.access.Reach(nil)
		c.repeated = len(s.loops)
	}
	return c
}

// Checks with one checkKey differ only in constant offsets.
type checkKey struct {
	before                *ir.Instr
	length, extent, loops string
}

// condition returns a text that is shared by checks that apply in the same cases.
func (c *check) condition() (key string) {
	for i, l := range c.loops {
		if i < c.repeated {
			key += "for " + l.Counter.Poly().Key()
		} else if _, known := l.Trips(); !known {
			key += "if " + l.From.Key() + " " + l.To.Key()
			if l.Unsigned {
				key += "u"
			}
		}
	}
	return key
}

// require has c tested before an instruction.
func (h *hoister) require(before *ir.Instr, c *check) {
	if slices.ContainsFunc(c.loops, neverRuns) {
		return
	}
	key := checkKey{before, c.access.Length.Key(), c.extent.Key(), c.condition()}
	earlier, ok := h.merged[key]
	if !ok {
		h.merged[key] = c
		h.checks[before] = append(h.checks[before], c)
		return
	}
	if earlier.extent.Low >= 0 && c.extent.High > earlier.extent.High || c.extent.Base.Is(0) && c.extent.Low < 0 {
		earlier.blamed = c.blamed
	}
	earlier.extent.Merge(c.extent)
	earlier.sites = append(earlier.sites, c.site)
}

func neverRuns(l affine.Loop) bool {
	trips, known := l.Trips()
	return known && trips == 0
}

func (h *hoister) insertChecks(block *ir.Block) {
	var b affine.Builder
	for _, in := range block.Instrs {
		checks := h.checks[in]
		for len(checks) > 0 {
			n, condition := 1, checks[0].condition()
			for n < len(checks) && checks[n].condition() == condition {
				n++
			}
			newWriter(&b, h.Analysis, in).write(checks[:n])
			checks = checks[n:]
		}
		b.Instrs = append(b.Instrs, in)
	}
	block.Instrs = b.Instrs
}

// A writer builds the code of checks that have one condition.
type writer struct {
	*affine.Builder
	analysis *affine.Analysis
	before   *ir.Instr
	// counters holds the counters of the repeated loops.
	counters map[*ir.Value]*ir.Value
}

func newWriter(b *affine.Builder, a *affine.Analysis, before *ir.Instr) *writer {
	w := &writer{Builder: b, analysis: a, before: before, counters: map[*ir.Value]*ir.Value{}}
	b.Span, b.Resolve = source.Span{}, w.resolve
	return w
}

// write writes checks. Those that would repeat loops are skipped if a rectangle
// around the nest is in range, as that of a triangular matrix is.
func (w *writer) write(checks []*check) {
	var sites []site
	for _, c := range checks {
		sites = append(sites, c.sites...)
	}
	if checks[0].repeated == 0 || slices.ContainsFunc(checks, func(c *check) bool { return c.wraps }) ||
		slices.ContainsFunc(sites, func(s site) bool { return !s.hasHull() }) {
		w.repeat(checks, 0)
		return
	}
	doubtful := w.Not(w.inside(sites))
	exact := w.Nested(func() []*ir.Value {
		w.repeat(checks, 0)
		return nil
	})
	w.If(doubtful, exact, &ir.Block{})
}

// resolve returns v, computing it anew if the function does so only later.
func (w *writer) resolve(v *ir.Value) *ir.Value {
	if counter, ok := w.counters[v]; ok {
		return w.Convert(counter, v.Type)
	}
	if w.analysis.Precedes(v, w.before) {
		return v
	}
	var args []*ir.Value
	for _, arg := range v.Def.Args {
		args = append(args, w.resolve(arg))
	}
	in := w.Emit(v.Def.Op, args, v.Type)
	in.Const, in.Arith, in.Results[0].Name = v.Def.Const, v.Def.Arith, v.Name
	return in.Results[0]
}

// repeat writes the repeated loops from depth inwards, with the tests inside.
func (w *writer) repeat(checks []*check, depth int) {
	if depth == checks[0].repeated {
		w.tests(checks)
		return
	}
	l := checks[0].loops[depth]
	from, to := w.Bound(l, l.From), w.Bound(l, l.To)
	counter := &ir.Value{Type: from.Type, Name: l.Counter.Value.Name}
	w.counters[l.Counter.Value] = counter
	body := w.Nested(func() []*ir.Value {
		w.repeat(checks, depth+1)
		return nil
	})
	body.Params = []*ir.Value{counter}
	w.Emit(ir.OpFor, []*ir.Value{from, to}).Blocks = []*ir.Block{body}
}

// tests writes checks, to be skipped if one of their loops is empty.
func (w *writer) tests(checks []*check) {
	var guarded []*check
	for _, c := range joinRows(checks) {
		if len(c.loops) == c.repeated+1 && c.extent.PassesWhenEmpty() && (c.access.Length.IsLen() || c.access.Length.IsConst()) {
			w.test(c)
		} else {
			guarded = append(guarded, c)
		}
	}
	runs := w.Truth(true)
	loops := checks[0].loops[checks[0].repeated:]
	for i, l := range loops {
		if !slices.ContainsFunc(loops[:i], l.SameRange) {
			runs = w.And(runs, w.Runs(l))
		}
	}
	needed := false
	body := w.Nested(func() []*ir.Value {
		for _, c := range guarded {
			needed = w.test(c) || needed
		}
		return nil
	})
	if runs.Always(true) {
		w.Instrs = append(w.Instrs, body.Instrs...)
	} else if needed {
		w.If(runs, body, &ir.Block{})
	}
}

// maxJoined bounds the checks whose pairs are compared.
const maxJoined = 32

// joinRows makes one check of those for neighbouring rows of an array, as a stencil has.
func joinRows(checks []*check) []*check {
	checks = slices.Clone(checks)
	for i := 0; i < len(checks); i++ {
		for j := 0; j < len(checks) && len(checks) <= maxJoined; j++ {
			if c := checks[i]; j != i && c.access.Length.Equal(checks[j].access.Length) && c.extent.Append(checks[j].extent) {
				c.blamed = checks[j].blamed
				checks, i = slices.Delete(checks, j, j+1), -1
				break
			}
		}
	}
	return checks
}

// test writes one check, unless it cannot fail.
func (w *writer) test(c *check) (written bool) {
	escapes := w.Escapes(c.extent, c.access.Length)
	if escapes.Always(false) {
		return false
	}
	message := "index out of range"
	if c.blamed.Op == ir.OpWindow {
		message = "window out of range"
	}
	failure := w.Nested(func() []*ir.Value { return []*ir.Value{w.Const(num.OfString(message))} })
	failure.Exit.Kind, failure.Exit.Span = ir.Panic, c.blamed.Span
	w.If(escapes, failure, &ir.Block{})
	return true
}
