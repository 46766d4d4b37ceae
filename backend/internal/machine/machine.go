// Package machine turns vector plans into assembly, for any instruction set.
//
// It lays out loops, with their unrolling, their tails and their pauses for Go's
// scheduler; computes addresses; reduces all movement between lanes to shuffles;
// shares and hoists equal values; and allocates registers. An ISA says only which
// instructions carry out an operation on registers, and how to print them.
//
// A step runs some iterations in lock step, and a node takes as many registers as
// those need at its width. So unrolling is just a step of more lanes, and values of
// different widths mix without wasting any.
package machine

import (
	"slices"
	"strings"
	"unicode"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/vector"
)

// A File collects the routines of one source file for one architecture.
type File struct {
	routines []*Routine
	data     *pool
}

// NewFile returns a File without routines.
func NewFile() *File { return &File{data: newPool()} }

// Routines lists those that were kept. The caller gives their symbols their final
// names before Print.
func (f *File) Routines() []*Routine { return f.routines }

// A Routine is the code for one plan.
type Routine struct {
	Symbol *ir.Routine
	Target string
	// Params and Results are its signature in Go.
	Params  []Param
	Results []ir.Type

	isa  ISA
	code []*Instr
	// Its frame has locals bytes of its own, and its caller's holds arguments.
	locals, arguments int64
	pauses            bool
}

// A Param is a parameter of a Routine.
type Param struct {
	Name string
	Type ir.Type
}

// Target returns the target that adds code for an instruction set to f.
func (f *File) Target(isa ISA) vector.Target { return &target{isa, isa.Describe(), f} }

type target struct {
	ISA
	description Description
	file        *File
}

func (t *target) Name() string       { return t.description.Name }
func (t *target) Features() []string { return t.description.Features }
func (t *target) RegisterBytes() int { return t.description.RegisterBytes }

// lanes returns how many iterations of p fill a register of its widest node.
func (t *target) lanes(p *vector.Plan) int {
	lanes := t.description.RegisterBytes / p.Widest
	if p.MaxLanes != 0 {
		lanes = min(lanes, floorPowerOfTwo(p.MaxLanes))
	}
	return lanes
}

// callCost is the instructions that it takes to enter and leave a routine.
const callCost = 12

func (t *target) Estimate(p *vector.Plan) float64 {
	s := schedule{lanes: t.lanes(p), unroll: 1}
	for s.unroll*p.Narrowest < p.Widest && t.fits(p, 2*s.unroll) {
		s.unroll *= 2
	}
	e := emit(t.ISA, t.file.data, p, s)
	// A short step is mostly its loop's own work, which unrolling will share.
	if s.unroll < 4 && 4*e.stepSize <= maxStepSize && t.fits(p, 4) {
		s.unroll = 4
		e = emit(t.ISA, t.file.data, p, s)
	}
	return float64(callCost+2*len(p.Params)) + cost(e.tidied()) + e.memoryCost
}

// fits reports whether the loops of p can and should run so many registers at once.
func (t *target) fits(p *vector.Plan, unroll int) bool {
	lanes := t.lanes(p) * unroll
	return (unroll == 1 || t.lanes(p)*p.Widest == t.description.RegisterBytes) && (p.MaxLanes == 0 || lanes <= p.MaxLanes) &&
		slices.ContainsFunc(p.Loops(), func(l *vector.Loop) bool { return l.Vector && (int64(lanes) <= l.Expected() || !l.Count().IsSmall()) })
}

const (
	// maxStepSize bounds the instructions of an unrolled innermost loop.
	maxStepSize = 200
	// tinyStep is the size of a step that is mostly its loop's own work.
	tinyStep = 10
	// busyChains is how many running sums hide the latency of any operation.
	busyChains = 8
)

// unrollings lists how far it could pay to unroll p, furthest first.
func (t *target) unrollings(p *vector.Plan, stepSize int) (factors []int) {
	chains, busy := 0, busyChains
	for _, l := range p.Loops() {
		chains = max(chains, len(l.Reductions))
	}
	if !p.Root.Vector {
		// Rows are shorter, and each must merge its sums.
		busy /= 2
	}
	ratio := p.Widest / p.Narrowest
	for _, unroll := range []int{vector.MaxRegisters, 4, 3, 2} {
		switch {
		case !t.fits(p, unroll):
		case unroll <= ratio && unroll != 3 && unroll*stepSize <= 4*maxStepSize:
			// Only this fills the registers of the narrowest values.
			factors = append(factors, unroll)
		case unroll*stepSize > maxStepSize, unroll == 3 && (chains > 0 || ratio > 1):
		case unroll > 2 && unroll*chains > busy && ratio == 1:
		case unroll > 4 && ratio < 4 && (stepSize > tinyStep || chains == 0 && !p.Exits):
		default:
			factors = append(factors, unroll)
		}
	}
	return factors
}

// Compile returns code for p that is unrolled as far as the registers allow.
func (t *target) Compile(p *vector.Plan) *vector.Code {
	best := t.compile(p, schedule{lanes: t.lanes(p), unroll: 1})
	if best == nil || best.spillCost > 0 {
		other := t.compile(p, schedule{lanes: t.lanes(p), unroll: 1, depthFirst: true})
		if best == nil || other != nil && cost(other.code) < cost(best.code) {
			best = other
		}
	}
	if best == nil {
		return nil
	}
	if unrolled := t.unrolled(p, best); unrolled != nil {
		best = unrolled
	}
	return &vector.Code{Lanes: best.lanes, Unroll: best.unroll, LaneByLane: best.laneByLane, Keep: func() *ir.Routine { return t.keep(best) }}
}

// spillShare is the share of the cost of an unrolled routine that may go to spills.
const spillShare = 0.03

func (t *target) unrolled(p *vector.Plan, single *compiled) *compiled {
	if single.spillCost > spillShare*cost(single.code) {
		return nil
	}
	for _, unroll := range t.unrollings(p, single.stepSize) {
		for _, depthFirst := range []bool{false, true} {
			c := t.compile(p, schedule{single.lanes, unroll, depthFirst})
			if c != nil && c.spillCost <= spillShare*cost(c.code) {
				return c
			}
		}
	}
	return nil
}

// compiled is the code of an emitter, with its registers allocated.
type compiled struct {
	*emitter
	*allocation
}

func (t *target) compile(p *vector.Plan, s schedule) *compiled {
	e := emit(t.ISA, t.file.data, p, s)
	a := allocate(e.Builder, t.ISA, e.tidied(), e.scratchBytes)
	if a == nil {
		return nil
	}
	return &compiled{e, a}
}

func (t *target) keep(c *compiled) *ir.Routine {
	rest := strings.TrimLeftFunc(c.plan.Kernel, unicode.IsUpper)
	r := &Routine{
		Symbol: &ir.Routine{Name: strings.ToLower(strings.TrimSuffix(c.plan.Kernel, rest)) + rest + t.description.Suffix},
		Target: t.description.Name, Results: c.frame.resultTypes, isa: t.ISA, code: paired(t.ISA, mergeLabels(c.finish(c.frame))),
		locals: c.locals, arguments: c.frame.size, pauses: c.fuel != nil,
	}
	for i, p := range c.plan.Params {
		r.Params = append(r.Params, Param{c.frame.names[i], p.Type})
	}
	t.file.routines = append(t.file.routines, r)
	return r.Symbol
}

// cost returns the instructions that code is expected to execute.
func cost(code []*Instr) (total float64) {
	for _, in := range code {
		if in.role != move && in.role != label && in.role != comment {
			total += in.weight * (1 + in.Extra)
		}
	}
	return total
}
