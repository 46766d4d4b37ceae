package backend

import (
	"slices"
	"strings"

	"example.com/elevator/backend/internal/bounds"
	"example.com/elevator/backend/internal/defunc"
	"example.com/elevator/backend/internal/inplace"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/loops"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/backend/internal/reshape"
	"example.com/elevator/backend/internal/tailcall"
	"example.com/elevator/internal/limit"
)

// passes is the pipeline between lowering and printing.
var passes = []struct {
	name string
	run  func(*unit)
}{
	{"exits", each(opt.Exits)},

	// Calls become loops, or disappear.
	{"closures", whole(defunc.Cycles)},
	{"tailcalls", whole(tailcall.Eliminate)},
	{"inline", whole(opt.Inline)},
	{"nesting", (*unit).limitNesting},

	// Huge bodies shrink before anything is shared between their steps.
	{"fold", cleaned(opt.Fold)},
	{"inplace", each(inplace.Check)},
	{"scratch", rewrite(loops.UnrollScratch)},
	{"registers", cleaned(opt.Registers, opt.Fold)},
	{"pack", cleaned(reshape.Pack)},
	{"reroll", each(opt.Reroll)},
	{"simplify", cleaned(opt.Simplify)},
	{"invariants", onLoops(opt.HoistInvariants, opt.Simplify)},

	// Once its indexes are checked, a loop cannot panic, and may be rearranged.
	{"unroll", rewrite(loops.Unroll)},
	{"inductions", rewrite(loops.Inductions)},
	{"bounds", each(bounds.Hoist)},
	{"stores", cleaned(opt.Simplify, opt.DeadStores)},

	// Indexes that may not be reached, or are not yet affine, become so and are checked too.
	{"counted", rewrite(loops.Counted, loops.Inductions)},
	{"unswitch", rewrite(loops.Unswitch)},
	{"peel", rewrite(loops.Peel)},
	{"ranges", rewrite(loops.Split, loops.SplitCrossing)},
	{"periods", rewrite(loops.Periods)},
	{"strides", rewrite(loops.UnitStrides)},
	{"extremes", onLoops(reshape.Carry)},
	{"cover", (*unit).cover},

	// Nests take the shape that suits the cache and the registers.
	{"roll", rewrite(loops.Reroll)},
	{"fuse", rewrite(loops.Fuse)},
	{"interchange", rewrite(loops.Interchange)},
	{"collapse", rewrite(loops.Collapse)},
	{"promote", rewrite(loops.Promote, loops.Reciprocals)},
	{"recurrences", rewrite(loops.Recurrences, loops.Unswitch, loops.Fuse)},
	{"tile", rewrite(loops.Tile)},
	{"jam", rewrite(loops.Jam, loops.Recurrences)},

	// Inner loops take the shape that suits the vectoriser, and then Go's compiler.
	{"reorder", rewrite(loops.Reorder, loops.Reverse)},
	{"distribute", rewrite(loops.Distribute)},
	{"vectorise", (*unit).vectorise},
	{"scalar", rewrite(loops.JamScalar, loops.Recurrences, loops.HoistLoads)},
	{"explain", (*unit).explain},
	{"narrow", onLoops(bounds.Narrow, opt.Share, bounds.Join, opt.Share)},

	// What is left takes the shape that Go needs.
	{"guard", cleaned(opt.Guard, opt.Share)},
	{"branches", each(opt.Branches)},
	{"split", whole(opt.Split)},
}

// A unit is a program on its way through the passes.
type unit struct {
	program *ir.Program
	limits  limit.Set
	remarks []Remark
	logs    map[*ir.Func]*remark.Log
	// plans is the text of the vectoriser's plans, for a dump.
	plans string
	// assembly holds the routines of the loops that were vectorised.
	assembly *assembly
	// features lists those of package cpu of which one is there wherever a routine runs.
	features []string
}

func newUnit(program *ir.Program, config Config) *unit {
	u := &unit{program: program, limits: config.Limits, logs: map[*ir.Func]*remark.Log{}, assembly: newAssembly(config)}
	for _, target := range config.Targets {
		// AVX-512 comes only with AVX2.
		if target != "avx512" || !slices.Contains(config.Targets, "avx2") {
			u.features = append(u.features, strings.ToUpper(target))
		}
	}
	return u
}

// log returns the notes on the loops of f.
func (u *unit) log(f *ir.Func) *remark.Log {
	if u.logs[f] == nil {
		u.logs[f] = &remark.Log{}
	}
	return u.logs[f]
}

// whole returns a pass that runs step on the program.
func whole(step func(*ir.Program)) func(*unit) {
	return func(u *unit) { step(u.program) }
}

// each returns a pass that runs steps on each function.
func each(steps ...func(*ir.Func)) func(*unit) {
	return func(u *unit) {
		for _, f := range u.program.Funcs {
			for _, step := range steps {
				step(f)
			}
		}
	}
}

// cleaned is like each, and then removes dead code.
func cleaned(steps ...func(*ir.Func)) func(*unit) {
	return func(u *unit) {
		each(steps...)(u)
		opt.Dead(u.program)
	}
}

// onLoops is like cleaned, but spares the functions without loops, which may be huge.
func onLoops(steps ...func(*ir.Func)) func(*unit) {
	return func(u *unit) {
		ran := false
		for _, f := range u.program.Funcs {
			if !f.HasLoop() {
				continue
			}
			ran = true
			for _, step := range steps {
				step(f)
			}
		}
		if ran {
			opt.Dead(u.program)
		}
	}
}

// rewrite returns a pass that runs steps on the loops of the program.
func rewrite(steps ...loops.Pass) func(*unit) {
	return func(u *unit) {
		for _, step := range steps {
			step.Run(loops.Unit{Program: u.program, Log: u.log, Features: u.features})
		}
	}
}

func (u *unit) cover() {
	onLoops(func(f *ir.Func) { bounds.Cover(f, u.log(f)) }, opt.Simplify, opt.HoistInvariants, opt.Simplify)(u)
}

// codeNesting is how many times deeper than the source the generated code may nest.
const codeNesting = 10

// limitNesting keeps the later passes, which recurse, within Go's stack.
func (u *unit) limitNesting() {
	for _, f := range u.program.Funcs {
		depths := map[*ir.Block]int64{}
		for b := range f.Body.Blocks() {
			if depths[b]/codeNesting >= u.limits.Nesting {
				panic(limit.Exceeded(f.Span, "nesting", u.limits.Nesting, "the code of "+f.Name+" nests ten times deeper than a source may"))
			}
			for _, in := range b.Instrs {
				for _, nested := range in.Blocks {
					depths[nested] = depths[b] + 1
				}
			}
		}
	}
}
