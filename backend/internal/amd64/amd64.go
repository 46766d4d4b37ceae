// Package amd64 carries out vector plans with AVX2, and prints them as Go
// assembly along with the Go files that declare them.
//
// Instructions are selected on demand from the nodes of a plan, into virtual
// registers. Equal instructions are shared, and each lands in the outermost loop
// in which its operands change, so there is no separate pass for either. One
// selector serves any number of lanes, which is what makes tails cheap: they are
// the same body again, in narrower steps.
package amd64

import (
	"strings"
	"unicode"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/vector"
)

// A File collects the routines of one source file. It is a vector.Target.
type File struct {
	routines []*routine
	data     pool
}

// NewFile returns a File without routines.
func NewFile() *File { return &File{data: pool{}} }

// Routines lists the routines that were kept. The caller gives them their final
// names before Print.
func (f *File) Routines() (all []*ir.Routine) {
	for _, r := range f.routines {
		all = append(all, r.symbol)
	}
	return all
}

// maxUnrolled bounds the instructions of an unrolled step.
const maxUnrolled = 192

// Compile returns code for p that is unrolled as far as the registers allow.
func (f *File) Compile(p *vector.Plan) vector.Code {
	lanes := ymm / p.Widest
	if p.MaxStep != 0 {
		lanes = min(lanes, p.MaxStep)
	}
	best, _ := f.compile(p, lanes, 1)
	code := vector.Code{Lanes: lanes, Unroll: 1}
	for unroll := mostCopies(p, lanes, best.stepSize()); unroll > 1; unroll /= 2 {
		if r, spilled := f.compile(p, lanes, unroll); !spilled {
			best, code.Unroll = r, unroll
			break
		}
	}
	code.Cost = best.cost()
	code.Keep = func() *ir.Routine {
		rest := strings.TrimLeftFunc(p.Kernel, unicode.IsUpper)
		best.symbol.Name = strings.ToLower(strings.TrimSuffix(p.Kernel, rest)) + rest + "AVX2"
		f.routines = append(f.routines, best)
		return best.symbol
	}
	return code
}

// mostCopies returns how far it could pay to unroll a step of so many instructions.
func mostCopies(p *vector.Plan, lanes, size int) int {
	if p.Resumes {
		// One copy must not store before the next has checked its indexes.
		return 1
	}
	copies, longest := 4, int64(0)
	var visit func(l *vector.Loop)
	visit = func(l *vector.Loop) {
		if l.Vector {
			longest = max(longest, l.Expected())
		}
		if len(l.Carried) > 0 && size <= 8 {
			// Each copy is a chain of its own, and eight hide the latency of any.
			copies = 8
		}
		for _, n := range l.Body {
			if n.Op == vector.Run {
				visit(n.Loop)
			}
		}
	}
	visit(p.Root)
	for copies > 1 && (copies*size > maxUnrolled || int64(copies*lanes) > longest || p.MaxStep != 0 && copies*lanes > p.MaxStep) {
		copies /= 2
	}
	return copies
}

// stepSize returns the number of instructions in the busiest loop of r.
func (r *routine) stepSize() (size int) {
	heaviest, run := r.heaviest(), 0
	for _, in := range r.code {
		if run++; in.weight != heaviest {
			run = 0
		}
		size = max(size, run)
	}
	return size
}

func (f *File) compile(p *vector.Plan, lanes, unroll int) (r *routine, spilled bool) {
	r = newRoutine(p, f.data)
	e := emitter{
		routine: r, lanes: lanes, unroll: unroll,
		regions:  []*region{{shared: map[instrKey]*virtual{}, weight: 1}},
		step:     &step{lanes: 1, copies: 1, values: map[*vector.Node][]vec{}},
		counters: map[affine.Atom]counter{}, sums: map[*vector.OrderedSum]*virtual{}, labels: map[string]int{},
	}
	e.body()
	r.code = tidy(e.regions[0].instrs)
	return r, r.allocate()
}
