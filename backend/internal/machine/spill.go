package machine

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// A spilledPointer is a slot that points into an array.
type spilledPointer struct {
	slot  Operand
	array *vector.Param
}

// A home is where the value of a spilled register is: in a slot, or else in what
// the instruction load computes.
type home struct {
	slot Operand
	load *Instr
}

// spill keeps some registers in memory. Each use loads a register of its own.
func (a *allocation) spill(vertices []*vertex) {
	if len(vertices) == 0 {
		return
	}
	homes := make([]*home, a.builder.registers)
	for _, v := range vertices {
		homes[v.reg.id] = a.newHome(v)
	}
	homeOf := func(r *Reg) *home {
		if r.id < len(homes) {
			return homes[r.id]
		}
		return nil
	}
	var code []*Instr
	for _, in := range a.code {
		code = a.rewrite(code, in, homeOf)
	}
	a.code = code
}

func (a *allocation) newHome(v *vertex) *home {
	if v.isConstant() {
		return &home{load: v.def}
	}
	size := int64(wordBytes)
	if v.reg.Class == Vector {
		size = int64(a.target.Describe().RegisterBytes)
	}
	slot := Operand{Kind: Local, Value: (a.locals + size - 1) / size * size}
	a.locals = slot.Value + size
	// Scalar loads and stores compete little with the vector work of a loop.
	if v.reg.Class != General {
		a.spillCost += v.useWeight + v.defWeight
	}
	if v.reg.array != nil {
		a.spilledPointers = append(a.spilledPointers, spilledPointer{slot, v.reg.array})
	}
	return &home{slot, a.target.Copy(v.reg.Class, slot, v.reg.As(0))}
}

// rewrite appends in, with the loads and stores that it needs.
func (a *allocation) rewrite(code []*Instr, in *Instr, homeOf func(*Reg) *home) []*Instr {
	add := func(other *Instr) {
		other.weight = in.weight
		code = append(code, other)
	}
	if len(in.Results) == 1 {
		result := in.Results[0].Reg
		to := homeOf(result)
		switch {
		case to != nil && to.load == in:
			return code
		case in.role == move && to == nil && homeOf(in.Args[0].Reg) != nil:
			add(homeOf(in.Args[0].Reg).loadInto(result))
			return code
		case in.role == move && to != nil && homeOf(in.Args[0].Reg) == nil:
			add(a.target.Copy(result.Class, in.Args[0], to.slot))
			return code
		}
	}
	var spilled []*Reg
	for r := range in.registers() {
		if homeOf(*r) != nil && !slices.Contains(spilled, *r) {
			spilled = append(spilled, *r)
		}
	}
	var stores []*Instr
	for _, r := range spilled {
		reads, h := 0, homeOf(r)
		for read := range in.reads() {
			if *read == r {
				reads++
			}
		}
		writes := slices.ContainsFunc(in.Results, func(o Operand) bool { return o.Reg == r })
		if reads == 1 && !writes && in.role != move && a.target.Fold(in, h.load) {
			continue
		}
		temporary := a.builder.newReg(r.Class, 0)
		temporary.unspillable, temporary.array = true, r.array
		if reads > 0 {
			add(h.loadInto(temporary))
		}
		if writes {
			stores = append(stores, a.target.Copy(r.Class, temporary.As(0), h.slot))
		}
		for place := range in.registers() {
			if *place == r {
				*place = temporary
			}
		}
	}
	code = append(code, in)
	for _, store := range stores {
		add(store)
	}
	return code
}

func (h *home) loadInto(r *Reg) *Instr {
	load := *h.load
	load.Args, load.Results = slices.Clone(load.Args), []Operand{r.As(load.Results[0].View)}
	return &load
}

// finish returns the code with its moves and pauses spelt out.
func (a *allocation) finish(f *frame) (code []*Instr) {
	pointers := map[*Instr][]spilledPointer{}
	all := a.vertices()
	walkLive(a.code, len(all), func(in *Instr, live []int32) {
		if in.role != pause {
			return
		}
		for _, id := range slices.Sorted(slices.Values(live)) {
			if r := all[id].reg; r.array != nil {
				pointers[in] = append(pointers[in], spilledPointer{r.As(0), r.array})
			}
		}
	})
	for _, in := range a.code {
		switch {
		case in.role == move && in.Args[0].Reg.Number != in.Results[0].Reg.Number:
			code = append(code, a.target.Copy(in.Args[0].Reg.Class, in.Args[0], in.Results[0]))
		case in.role == pause:
			// An array on the stack may move meanwhile, and only its argument with it.
			rebase := func(add bool) {
				for _, p := range slices.Concat(pointers[in], a.spilledPointers) {
					code = append(code, a.target.Rebase(p.slot, f.params[p.array][0], add, in.Results[0].Reg)...)
				}
			}
			rebase(false)
			code = append(code, in)
			rebase(true)
		case in.role != move:
			code = append(code, in)
		}
	}
	return code
}
