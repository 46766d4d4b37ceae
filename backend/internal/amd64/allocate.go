package amd64

import (
	"cmp"
	"math"
	"slices"
)

// Registers are allocated by a linear scan. Where too many values are live at
// once, the one that costs least is moved to memory, until the rest fit. That
// is nearly always a constant or another value from outside the loop, which
// instructions then read as a memory operand.

// available returns how many registers of a class there are to allocate.
func (c class) available() int { return [...]int{general: len(generalRegisters), packed: 16}[c] }

// allocate gives each virtual register of r a real one. It reports whether that
// took stores to memory inside the innermost loops.
func (r *routine) allocate() (spilled bool) {
	heaviest := r.heaviest()
	for {
		registers := liveRanges(r.code)
		victims := chooseVictims(r.code, registers)
		if len(victims) == 0 {
			assign(r.code, registers)
			return spilled
		}
		for _, v := range victims {
			spilled = r.evict(v) == heaviest || spilled
		}
	}
}

// heaviest returns the weight of the busiest loop.
func (r *routine) heaviest() float64 {
	return slices.MaxFunc(r.code, func(a, b *instr) int { return cmp.Compare(a.weight, b.weight) }).weight
}

// liveRanges sets the range of each register, and lists them in order.
func liveRanges(code []*instr) (registers []*virtual) {
	seen, labels := map[*virtual]bool{}, map[arg]int{}
	var loops [][2]int
	for i, in := range code {
		for v := range in.mentions() {
			if !seen[v] {
				seen[v], v.first = true, i
				registers = append(registers, v)
			}
			v.last = i
		}
		if in.form == marks {
			labels[label(in.opcode)] = i
		} else if in.form == jumps {
			if top, backwards := labels[in.args[0]]; backwards {
				loops = append(loops, [2]int{top, i})
			}
		}
	}
	// What a loop needs from before it must last to its end.
	for _, v := range registers {
		for _, loop := range loops {
			if v.first < loop[0] && loop[0] <= v.last {
				v.last = max(v.last, loop[1])
			}
		}
	}
	return registers
}

// chooseVictims returns registers whose eviction relieves the first place where
// too many are live.
func chooseVictims(code []*instr, registers []*virtual) []*virtual {
	// The home of a packed register may need a general one, so those come last.
	for _, c := range []class{packed, general} {
		changes := make([]int, len(code)+1)
		for _, v := range registers {
			if v.class == c {
				changes[v.first]++
				changes[max(v.last, v.first+1)]--
			}
		}
		live, worst, most := 0, 0, 0
		for i, change := range changes {
			if live += change; live > most {
				worst, most = i, live
			}
		}
		if excess := most - c.available(); excess > 0 {
			candidates := slices.DeleteFunc(slices.Clone(registers), func(v *virtual) bool {
				return v.class != c || v.transient || v.first > worst || v.last <= worst
			})
			costs := evictionCosts(code)
			slices.SortStableFunc(candidates, func(a, b *virtual) int {
				return cmp.Compare(costs[a]/float64(a.last-a.first), costs[b]/float64(b.last-b.first))
			})
			return candidates[:excess]
		}
	}
	return nil
}

func evictionCosts(code []*instr) map[*virtual]float64 {
	costs := map[*virtual]float64{}
	for _, in := range code {
		for v := range in.reads() {
			costs[*v] += in.weight
		}
		if v := in.result(); v != nil && v.home == nil {
			costs[v] += 2 * in.weight
		}
	}
	return costs
}

// maxReuse is how many instructions apart two uses can share one load.
const maxReuse = 2

// evict keeps v in memory, and returns the greatest weight of a store to it.
func (r *routine) evict(v *virtual) (stores float64) {
	home := v.home
	if home == nil {
		home = new(r.slot(v.class.width()))
	}
	var code []*instr
	var carrier *virtual
	lastUse := math.MinInt32
	for i, in := range r.code {
		if in.form == marks {
			lastUse = math.MinInt32
		}
		writes := in.result() == v
		if writes && v.home != nil {
			continue
		}
		reuse := i-lastUse <= maxReuse
		if in.count(v) > 0 && (reuse || !in.absorb(v, *home)) {
			if !reuse {
				carrier = &virtual{class: v.class, transient: true}
				code = append(code, move(v.class, *home, carrier.whole(), in.weight))
			}
			for read := range in.reads() {
				if *read == v {
					*read = carrier
				}
			}
			lastUse = i
		}
		if in.form == moves && in.args[0].memory {
			in.form = loads
		}
		code = append(code, in)
		if writes {
			if in.form != updates {
				carrier = &virtual{class: v.class, transient: true}
			}
			in.args[len(in.args)-1].reg = carrier
			code = append(code, move(v.class, carrier.whole(), *home, in.weight))
			stores, lastUse = max(stores, in.weight), math.MinInt32
		}
	}
	r.code = code
	return stores
}

// assign numbers registers, of which few enough are live at any one time.
func assign(code []*instr, registers []*virtual) {
	var owners [2][16]*virtual
	for _, v := range registers {
		file := owners[v.class][:v.class.available()]
		free := func(owner *virtual) bool { return owner == nil || owner.last <= v.first }
		v.number = slices.IndexFunc(file, free)
		// Taking over from an operand saves a move, and a fused operation needs it.
		for operand := range code[v.first].reads() {
			if o := *operand; o.class == v.class && o != v && free(file[o.number]) {
				v.number = o.number
			}
		}
		file[v.number] = v
	}
}
