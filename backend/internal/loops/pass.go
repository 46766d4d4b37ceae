// Package loops holds the passes that rewrite counted loops, for the vectoriser
// and for the Go compiler alike. Each file explains one.
//
// They keep every result bit for bit, unless the function is Fast. They change
// the order of a loop's writes only if nothing in it can fail, so most need the
// marks of package bounds. A loop without a span is a check, an edge or a
// fallback, and is left as it is, with all that it holds.
package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/source"
)

// A Pass is a rule that is tried on each loop, in rounds.
type Pass struct {
	// rule appends what takes the place of a loop, and reports whether it did. If it
	// does not, it must leave the loop as it was.
	rule func(r *rewriter, loop *ir.Instr) bool
	// while says that the rule is for OpLoops, and not for OpFors.
	while bool
	// outerFirst offers a loop to the rule before those inside it.
	outerFirst bool
	// times is how many rounds may rewrite one loop of the source.
	times int
}

// A Unit is a program, with what the passes need to know of it.
type Unit struct {
	Program *ir.Program
	Log     func(*ir.Func) *remark.Log
	// Features lists those of package cpu for which loops will be vectorised.
	Features []string
}

const (
	maxRounds = 12
	// maxFunction is the most instructions of a function that is rewritten, and
	// maxNest those of a nest.
	maxFunction = 20000
	maxNest     = 1500
)

// Run applies p until nothing changes, and cleans up after each round.
func (p Pass) Run(u Unit) {
	pending := slices.DeleteFunc(slices.Clone(u.Program.Funcs), func(f *ir.Func) bool {
		return !f.HasLoop() || affine.Size(&ir.Instr{Blocks: []*ir.Block{f.Body}}, maxFunction) > maxFunction
	})
	done := map[site]int{}
	for round := 0; round < maxRounds && len(pending) > 0; round++ {
		pending = slices.DeleteFunc(pending, func(f *ir.Func) bool { return !p.sweep(u, f, done) })
		for _, f := range pending {
			opt.Simplify(f)
			opt.HoistInvariants(f)
			opt.Simplify(f)
			opt.DeadStores(f)
		}
		if len(pending) > 0 {
			opt.Dead(u.Program)
		}
	}
}

// A site is a loop of the source, with all its copies in a function.
type site struct {
	f    *ir.Func
	span source.Span
}

// sweep rewrites at most one loop on each path through the nests of f, so that a
// rule sees only code that the analysis describes.
func (p Pass) sweep(u Unit, f *ir.Func, done map[site]int) (changed bool) {
	s := sweeper{Pass: p, done: done, rewritten: map[site]bool{}, rewriter: &rewriter{
		Analysis: depend.Analyse(f, affine.Analyse(f)), f: f, log: u.Log(f), features: u.Features,
		effects: ir.Summary{}, replaced: map[*ir.Value]*ir.Value{},
	}}
	if !s.block(f.Body) {
		return false
	}
	for at := range s.rewritten {
		done[at]++
	}
	for operand := range f.Body.Operands() {
		for s.replaced[*operand] != nil {
			*operand = s.replaced[*operand]
		}
	}
	return true
}

type sweeper struct {
	Pass
	*rewriter
	done      map[site]int
	rewritten map[site]bool
}

func (s *sweeper) block(block *ir.Block) (changed bool) {
	outer := s.b
	s.b = &affine.Builder{}
	for i, in := range block.Instrs {
		isLoop := in.Op == ir.OpFor || in.Op == ir.OpLoop
		if isLoop && in.Span.File == nil {
			s.b.Instrs = append(s.b.Instrs, in)
			continue
		}
		if s.outerFirst && s.try(in, block.Instrs[i+1:]) {
			changed = true
			continue
		}
		inside := false
		for _, nested := range in.Blocks {
			inside = s.block(nested) || inside
		}
		if !s.outerFirst && !inside && s.try(in, block.Instrs[i+1:]) {
			changed = true
			continue
		}
		s.b.Instrs, changed = append(s.b.Instrs, in), changed || inside
	}
	block.Instrs, s.b = s.b.Instrs, outer
	return changed
}

func (s *sweeper) try(in *ir.Instr, following []*ir.Instr) bool {
	at := site{s.f, in.Span}
	wanted := s.while && in.Op == ir.OpLoop || !s.while && isCounted(in)
	if !wanted || s.done[at] >= s.times || affine.Size(in, maxNest) > maxNest {
		return false
	}
	before := len(s.b.Instrs)
	s.b.Span, s.following = source.Span{}, following
	if !s.rule(s.rewriter, in) {
		s.b.Instrs = s.b.Instrs[:before]
		return false
	}
	s.rewritten[at] = true
	return true
}
