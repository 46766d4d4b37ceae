package reshape

// A static for that fills neighbouring elements is a vector operation, written
// out. Pack cuts a block into statements that each end in a store, and looks for
// runs of them that compute the same expression, but for its constants and for the
// offsets of its indexes. If those offsets move evenly, along a row and perhaps
// from row to row, the run becomes a loop or a nest of two, and constants that
// differ go into a table.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// minWork is the fewest operations that repay a call of assembly.
	minWork = 64
	// maxStatement is the most operations of one statement.
	maxStatement = 256
	// A row must fill half a register of 32 bytes. In a loop it must fill a whole
	// one, or that loop had better be vectorised itself.
	minRowBits = 128
)

// Pack turns runs of like stores to neighbouring elements into loops. It wants
// constants folded, and nothing yet shared between the statements.
func Pack(f *ir.Func) {
	p := packer{Analysis: affine.Analyse(f), uses: map[*ir.Value]int{}}
	for v := range f.Body.Operands() {
		p.uses[*v]++
	}
	p.block(f.Body, minRowBits)
}

type packer struct {
	*affine.Analysis
	uses map[*ir.Value]int
}

// A statement is a store, with the instructions since the one before.
type statement struct {
	instrs []*ir.Instr
	// tree lists those that serve the store alone, in order, and ends with it.
	// It is nil if the statement cannot be packed.
	tree []*ir.Instr
	// shape is equal for statements that differ only in constants and offsets.
	shape     []token
	constants []num.Value
	offsets   []int64
	// clean says that the other instructions can move ahead of earlier statements.
	clean bool
}

// A token is an operation of a tree, or one of its operands.
type token struct {
	number  int
	base    string
	typ     ir.Type
	outside *ir.Value
}

func (p packer) block(block *ir.Block, rowBits int) {
	var statements []*statement
	start := 0
	for i, in := range block.Instrs {
		for _, nested := range in.Blocks {
			if in.Op == ir.OpFor {
				p.block(nested, 2*minRowBits)
			} else {
				p.block(nested, rowBits)
			}
		}
		if in.Op == ir.OpStore {
			statements, start = append(statements, p.statement(block.Instrs[start:i+1])), i+1
		}
	}
	var b affine.Builder
	for len(statements) > 0 {
		g := fit(statements)
		done := statements[:g.rows*g.columns]
		packed := g.worthwhile(rowBits)
		for _, t := range done {
			for _, in := range t.instrs {
				if !packed || !slices.Contains(t.tree, in) {
					b.Instrs = append(b.Instrs, in)
				}
			}
		}
		if packed {
			p.roll(&b, g)
		}
		statements = statements[len(done):]
	}
	block.Instrs = append(b.Instrs, block.Instrs[start:]...)
}

// operands returns those arguments of in that are neither its array nor its index.
func operands(in *ir.Instr) []*ir.Value {
	if in.Op == ir.OpLoad || in.Op == ir.OpStore {
		return in.Args[2:]
	}
	return in.Args
}

func isLanewise(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpLoad, ir.OpStore:
		element, _ := ir.Elem(in.Args[0].Type).(ir.Scalar)
		return num.Numbers.Has(element.Kind)
	case ir.OpArith, ir.OpSelect:
		return in.Effects() == 0 && (num.Numbers.Has(in.Results[0].Kind()) || in.Results[0].Kind() == num.Bool)
	}
	return false
}

func (p packer) statement(instrs []*ir.Instr) *statement {
	t := &statement{instrs: instrs, clean: true}
	// A value is the tree's if all its uses are, and it can move down to the store.
	needed, movable := map[*ir.Value]int{}, true
	for _, in := range slices.Backward(instrs) {
		mine := in.Op == ir.OpStore || len(in.Results) == 1 && needed[in.Results[0]] > 0 && needed[in.Results[0]] == p.uses[in.Results[0]]
		if mine && movable && isLanewise(in) {
			t.tree = append(t.tree, in)
			for _, v := range operands(in) {
				needed[v]++
			}
		} else if len(in.Blocks) > 0 || in.Effects() != 0 {
			t.clean, movable = false, false
		}
	}
	if slices.Reverse(t.tree); len(t.tree) == 0 || len(t.tree) > maxStatement || !isLanewise(instrs[len(instrs)-1]) {
		return &statement{instrs: instrs}
	}
	for _, in := range t.tree {
		t.shape = append(t.shape, token{number: int(in.Op)}, token{number: int(in.Arith)})
		for _, v := range in.Results {
			t.shape = append(t.shape, token{typ: v.Type})
		}
		if access, ok := p.Access(in); ok {
			base, offset := access.Index.Base()
			t.shape, t.offsets = append(t.shape, token{base: base.Key(), outside: access.Array}), append(t.offsets, offset)
		}
		for _, v := range operands(in) {
			if c, ok := v.Constant(); ok {
				t.shape, t.constants = append(t.shape, token{typ: v.Type}), append(t.constants, c)
			} else if i := slices.Index(t.tree, v.Def); i >= 0 {
				t.shape = append(t.shape, token{number: i})
			} else {
				t.shape = append(t.shape, token{outside: v})
			}
		}
	}
	return t
}
