package backend

import (
	"example.com/elevator/backend/internal/bounds"
	"example.com/elevator/backend/internal/defunc"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/backend/internal/reshape"
	"example.com/elevator/backend/internal/tailcall"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// passes is the pipeline between lowering and printing.
var passes = []struct {
	name string
	run  func(*unit)
}{
	// Calls become loops, or disappear.
	{"closures", whole(defunc.Cycles)},
	{"tailcalls", whole(tailcall.Eliminate)},
	{"inline", whole(opt.Inline)},
	{"nesting", (*unit).limitNesting},

	// Huge bodies shrink before anything is shared between their steps.
	{"fold", cleaned(opt.Fold)},
	{"pack", cleaned(reshape.Pack)},
	{"reroll", each(opt.Reroll)},
	{"simplify", cleaned(opt.Simplify)},
	{"invariants", onLoops(opt.HoistInvariants, opt.Simplify)},

	// Once its indexes are checked, a loop cannot panic, and may be rearranged.
	{"bounds", each(bounds.Hoist)},
	{"fuse", (*unit).fuse},
	{"stores", cleaned(opt.Simplify, opt.DeadStores)},
	{"reshape", onLoops(reshape.Carry, reshape.Peel, opt.Simplify)},
	{"vectorise", (*unit).vectorise},
	{"narrow", onLoops(bounds.Narrow, opt.Share)},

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
	// joined holds the span of each fused loop, with that of the loop it joined.
	joined [][2]source.Span
}

func newUnit(program *ir.Program, config Config) *unit {
	return &unit{program: program, limits: config.Limits, logs: map[*ir.Func]*remark.Log{}, assembly: newAssembly(config)}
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

func (u *unit) fuse() {
	for _, f := range u.program.Funcs {
		u.joined = append(u.joined, opt.Fuse(f)...)
	}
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
