package amd64

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/vector"
)

// An emitter selects the instructions of one routine.
type emitter struct {
	*routine
	lanes, unroll int

	// regions are the nested pieces of code that are being written.
	regions  []*region
	step     *step
	counters map[affine.Atom]counter
	sums     map[*vector.OrderedSum]*virtual
	labels   map[string]int
	// stores counts the stores so far. Loads are shared only between two of them.
	stores int
}

// A region is the routine, a loop's control, or a loop's body.
type region struct {
	instrs []*instr
	shared map[instrKey]*virtual
	weight float64
	// once says that all of the region runs, exactly once for each run of its parent.
	once bool
}

type instrKey struct {
	opcode string
	args   [4]arg
	width  int
	stores int
}

// A step is one copy of the body of a vector loop, for some number of lanes, or
// else the code outside all vector loops.
type step struct {
	outer         *step
	lanes, copies int
	values        map[*vector.Node][]vec
}

// A counter is a register, which may be nil, plus a constant.
type counter struct {
	reg    *virtual
	offset int64
}

func (e *emitter) depth() int { return len(e.regions) - 1 }

// nest writes a region that runs so many times for each run of the one at hand.
// Whatever does not change in it lands before it.
func (e *emitter) nest(times float64, write func()) {
	outer := e.regions[e.depth()]
	inner := &region{shared: map[instrKey]*virtual{}, weight: outer.weight * times}
	e.regions = append(e.regions, inner)
	write()
	e.regions = e.regions[:e.depth()]
	outer.instrs = append(outer.instrs, inner.instrs...)
}

// runsOnce marks the region at hand as one that nothing gains by leaving.
func (e *emitter) runsOnce() { e.regions[e.depth()].once = true }

// landing returns the region for an instruction whose operands change at depth.
func (e *emitter) landing(depth int) int {
	for depth < e.depth() && e.regions[depth+1].once {
		depth++
	}
	return depth
}

func (e *emitter) emitAt(depth int, in *instr) {
	r := e.regions[e.landing(depth)]
	in.weight = r.weight
	r.instrs = append(r.instrs, in)
}

// emit appends an instruction to the region at hand.
func (e *emitter) emit(f form, opcode string, args ...arg) {
	e.emitAt(e.depth(), &instr{opcode: opcode, form: f, args: args})
}

// assign copies a register, or memory, to a variable.
func (e *emitter) assign(to *virtual, from arg) {
	e.emitAt(e.depth(), move(to.class, from, to.whole(), 0))
}

// depthOf returns the innermost region in which any of args changes.
func depthOf(args ...arg) (depth int) {
	for _, a := range args {
		for _, v := range []*virtual{a.reg, a.base, a.index} {
			if v != nil {
				depth = max(depth, v.depth)
			}
		}
	}
	return depth
}

// value returns the result of in, to which it adds the last operand. Equal
// instructions are shared, and each goes to the outermost region that it can.
func (e *emitter) value(c class, width int, in instr) *virtual {
	return e.valueAt(depthOf(in.args...), 0, c, width, in)
}

// volatile is like value, for an instruction that reads memory that changes.
func (e *emitter) volatile(c class, width int, in instr) *virtual {
	return e.valueAt(e.depth(), 1+e.stores, c, width, in)
}

func (e *emitter) valueAt(depth, stores int, c class, width int, in instr) *virtual {
	key := instrKey{opcode: in.opcode, width: width, stores: stores}
	copy(key.args[:], in.args)
	shared := e.regions[depth].shared
	if shared[key] == nil {
		shared[key] = &virtual{class: c, depth: depth}
		in.args = append(slices.Clip(in.args), shared[key].as(width))
		e.emitAt(depth, &in)
	}
	return shared[key]
}

// resident returns a register for memory that does not change.
func (e *emitter) resident(c class, place operand.Mem) *virtual {
	home := fixed(place)
	in := move(c, home, arg{}, 0)
	in.args = in.args[:1]
	v := e.value(c, c.width(), *in)
	v.home = &home
	return v
}

// newLabel returns a label of its own that starts with name.
func (e *emitter) newLabel(name string) string {
	if e.labels[name]++; e.labels[name] > 1 {
		return fmt.Sprintf("%s_%d", name, e.labels[name])
	}
	return name
}

func (e *emitter) mark(name string) { e.emit(marks, name) }

func (e *emitter) jump(opcode, to string) { e.emit(jumps, opcode, label(to)) }

// unless writes code that a conditional jump skips. Nothing may be hoisted into
// the region at hand meanwhile, as that would be skipped too.
func (e *emitter) unless(jump, name string, write func()) {
	after := e.newLabel(name)
	e.jump(jump, after)
	write()
	e.mark(after)
}
