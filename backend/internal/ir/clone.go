package ir

import "cmp"

// Clone returns a copy of in that defines values of its own. It takes operands
// from renamed where they are there, and adds to it what it defines. A Leave of
// something outside the copy keeps its target: see [Block.Retarget].
func (in *Instr) Clone(renamed map[*Value]*Value) *Instr {
	return (&cloner{renamed: renamed}).instr(in)
}

// Clone returns a copy of b, as Instr.Clone does of an instruction.
func (b *Block) Clone(renamed map[*Value]*Value) *Block {
	return (&cloner{renamed: renamed}).block(b)
}

type cloner struct {
	renamed map[*Value]*Value
	// targets holds the copies of what a Leave may name.
	targets map[*Instr]*Instr
}

func (c *cloner) instr(in *Instr) *Instr {
	twin := new(*in)
	twin.Args, twin.Blocks = rename(in.Args, c.renamed), nil
	if in.mayBeLeft() {
		if c.targets == nil {
			c.targets = map[*Instr]*Instr{}
		}
		c.targets[in] = twin
	}
	for _, b := range in.Blocks {
		twin.Blocks = append(twin.Blocks, c.block(b))
	}
	twin.Results = redefine(in.Results, twin, c.renamed)
	return twin
}

func (c *cloner) block(b *Block) *Block {
	twin := &Block{Params: redefine(b.Params, nil, c.renamed), Exit: b.Exit}
	for _, in := range b.Instrs {
		twin.Instrs = append(twin.Instrs, c.instr(in))
	}
	twin.Exit.Args = rename(b.Exit.Args, c.renamed)
	twin.Exit.Target = cmp.Or(c.targets[b.Exit.Target], b.Exit.Target)
	return twin
}

// Substitute replaces each operand in b that values holds.
func (b *Block) Substitute(values map[*Value]*Value) {
	for operand := range b.Operands() {
		*operand = cmp.Or(values[*operand], *operand)
	}
}

func rename(values []*Value, renamed map[*Value]*Value) (used []*Value) {
	for _, v := range values {
		used = append(used, cmp.Or(renamed[v], v))
	}
	return used
}

func redefine(values []*Value, def *Instr, renamed map[*Value]*Value) []*Value {
	for _, v := range values {
		renamed[v] = v.Like(def)
	}
	return rename(values, renamed)
}
