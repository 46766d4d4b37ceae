package ir

import "cmp"

// Clone returns a copy of in that defines values of its own. It takes operands
// from renamed where they are there, and adds to it what it defines.
func (in *Instr) Clone(renamed map[*Value]*Value) *Instr {
	twin := new(*in)
	twin.Args, twin.Blocks = rename(in.Args, renamed), nil
	for _, b := range in.Blocks {
		twin.Blocks = append(twin.Blocks, b.Clone(renamed))
	}
	twin.Results = redefine(in.Results, twin, renamed)
	return twin
}

// Clone returns a copy of b, as Instr.Clone does of an instruction.
func (b *Block) Clone(renamed map[*Value]*Value) *Block {
	twin := &Block{Params: redefine(b.Params, nil, renamed), Exit: b.Exit}
	for _, in := range b.Instrs {
		twin.Instrs = append(twin.Instrs, in.Clone(renamed))
	}
	twin.Exit.Args = rename(b.Exit.Args, renamed)
	return twin
}

func rename(values []*Value, renamed map[*Value]*Value) (used []*Value) {
	for _, v := range values {
		used = append(used, cmp.Or(renamed[v], v))
	}
	return used
}

func redefine(values []*Value, def *Instr, renamed map[*Value]*Value) []*Value {
	for _, v := range values {
		renamed[v] = &Value{Type: v.Type, Name: v.Name, Def: def}
	}
	return rename(values, renamed)
}
