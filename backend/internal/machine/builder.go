package machine

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// A Builder collects the instructions of a routine, in virtual registers. Equal
// values are shared, and each lands in the outermost region in which its operands
// change, so neither needs a pass of its own.
type Builder struct {
	data *pool
	// regions are the nested pieces of code that are being written.
	regions []*region
	// cold holds the code that goes after the routine's end.
	cold      []*Instr
	registers int
	labels    map[string]int
	// stores counts the stores so far. Memory that changes is read once between two.
	stores int
	key    []byte
}

// A region is the routine, the body of a loop, or code that may be skipped. A
// value that leaves a region lands just before it. So a region with labels in its
// middle must define no values itself, or a jump could miss one.
type region struct {
	instrs []*Instr
	shared map[string][]*Reg
	weight float64
	// holdsLoads says that an address may be out of range outside the region.
	holdsLoads bool
}

func newBuilder(data *pool) *Builder {
	return &Builder{data: data, regions: []*region{{weight: 1}}, labels: map[string]int{}}
}

func (b *Builder) depth() int { return len(b.regions) - 1 }

func (b *Builder) current() *region { return b.regions[b.depth()] }

func (b *Builder) newReg(c Class, depth int) *Reg {
	b.registers++
	return &Reg{Class: c, id: b.registers - 1, depth: depth}
}

// Value returns the result of in, which must have no effect. It adds the result to
// in, with the given View.
func (b *Builder) Value(c Class, view int, in Instr) *Reg { return b.define(c, view, 1, in)[0] }

// Values is like Value, for an instruction that writes count consecutive registers.
func (b *Builder) Values(c Class, view, count int, in Instr) []*Reg {
	group := b.define(c, view, count, in)
	copies := make([]*Reg, count)
	for i, r := range group {
		r.group = group
		copies[i] = b.copyOf(r, "")
	}
	return copies
}

// Consecutive returns copies of regs that will have consecutive numbers.
func (b *Builder) Consecutive(regs ...*Reg) []*Reg {
	var key []byte
	for _, r := range regs {
		key = fmt.Append(key, r.id, " ")
	}
	group := make([]*Reg, len(regs))
	for i, r := range regs {
		group[i] = b.copyOf(r, fmt.Sprint(string(key), i))
		group[i].group = group
	}
	return group
}

// copyOf returns a copy of r, which is shared by those who give the same tag.
func (b *Builder) copyOf(r *Reg, tag string) *Reg {
	c := b.Value(r.Class, 0, Instr{Opcode: tag, Args: []Operand{r.As(0)}})
	c.Def.role = move
	return c
}

// Pointer is like Value, for an address within the same array as the first
// operand of in that is one.
func (b *Builder) Pointer(view int, in Instr) *Reg {
	pointer := b.Value(General, view, in)
	for r := range in.reads() {
		if pointer.array == nil {
			pointer.array = (*r).array
		}
	}
	return pointer
}

func (b *Builder) define(c Class, view, count int, in Instr) []*Reg {
	depth, changes := b.landing(&in)
	r, key := b.regions[depth], b.keyOf(&in, view, changes)
	if results, ok := r.shared[string(key)]; ok {
		return results
	}
	def, results := new(in), make([]*Reg, count)
	def.role, def.weight, def.Args = pure, r.weight, slices.Clone(in.Args)
	for i := range results {
		results[i] = b.newReg(c, depth)
		results[i].Def = def
		def.Results = append(def.Results, results[i].As(view))
	}
	if r.shared == nil {
		r.shared = map[string][]*Reg{}
	}
	r.shared[string(key)], r.instrs = results, append(r.instrs, def)
	return results
}

// landing returns the outermost region that can hold in, and whether in depends on
// memory that changes.
func (b *Builder) landing(in *Instr) (depth int, changes bool) {
	if slices.ContainsFunc(in.Args, Operand.changes) {
		return b.depth(), true
	}
	for r := range in.reads() {
		depth = max(depth, (*r).depth)
	}
	if in.Loads && slices.ContainsFunc(in.Args, func(o Operand) bool { return o.Kind == Memory }) {
		for d := b.depth(); d > depth; d-- {
			if b.regions[d].holdsLoads {
				return d, false
			}
		}
	}
	return depth, false
}

// keyOf returns bytes that only instructions with the same result share.
func (b *Builder) keyOf(in *Instr, view int, changes bool) []byte {
	key := append(append(b.key[:0], in.Opcode...), 0, byte(view))
	number := func(n int64) { key = binary.AppendVarint(key, n) }
	register := func(r *Reg) {
		if r == nil {
			number(-1)
		} else {
			number(int64(r.id))
		}
	}
	number(int64(in.Traits))
	register(in.Tie)
	for _, o := range in.Args {
		key = append(append(key, o.Name...), 0, byte(o.Kind), byte(o.Scale))
		register(o.Reg)
		register(o.Index)
		number(o.Value)
		number(int64(o.View))
	}
	if changes {
		number(int64(b.stores))
	}
	b.key = key
	return key
}

// Emit appends an instruction that has an effect.
func (b *Builder) Emit(in Instr) {
	if in.Stores || in.role == pause {
		b.stores++
	}
	in.weight = b.current().weight
	b.current().instrs = append(b.current().instrs, &in)
}

// Data returns the place of constant bytes.
func (b *Builder) Data(content []byte) Operand {
	return Operand{Kind: Data, Name: b.data.add(content)}
}

// terminate marks the last instruction as one that does not go on to the next.
func (b *Builder) terminate() {
	instrs := b.current().instrs
	instrs[len(instrs)-1].role = terminator
}

// variable returns a register that can be assigned, and holds initial for now.
func (b *Builder) variable(initial *Reg) *Reg {
	v := b.newReg(initial.Class, 0)
	b.assign(v, initial)
	return v
}

func (b *Builder) assign(variable, value *Reg) { b.Emit(*newMove(value, variable, 0)) }

// read returns what a variable holds now, as a value of the region at hand.
func (b *Builder) read(variable *Reg) *Reg {
	value := b.newReg(variable.Class, b.depth())
	b.assign(value, variable)
	return value
}

// region returns the code of a region that runs so many times for each run of the
// one at hand.
func (b *Builder) region(times float64, write func()) []*Instr {
	inner := &region{weight: b.current().weight * times}
	b.regions = append(b.regions, inner)
	write()
	b.regions = b.regions[:b.depth()]
	return inner.instrs
}

// nest appends a region.
func (b *Builder) nest(times float64, write func()) {
	instrs := b.region(times, write)
	b.current().instrs = append(b.current().instrs, instrs...)
}

// coldWeight is the share of runs that take a rare branch. It is so small that nothing
// is kept in a register for its sake, however deep it lies.
const coldWeight = 1e-9

// outOfLine returns the label of a region that is rarely run, and ends in a jump.
func (b *Builder) outOfLine(name string, write func()) Operand {
	start := b.newLabel(name)
	instrs := b.region(coldWeight, func() {
		b.mark(start)
		write()
	})
	b.cold = append(b.cold, instrs...)
	return start
}

// newLabel returns a label of its own that starts with name.
func (b *Builder) newLabel(name string) Operand {
	b.labels[name]++
	if n := b.labels[name]; n > 1 {
		name = fmt.Sprintf("%s_%d", name, n)
	}
	return Operand{Kind: Label, Name: name}
}

func (b *Builder) mark(l Operand) { b.Emit(Instr{Opcode: l.Name, role: label}) }
