package reshape

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A grid is statements whose offsets move evenly along rows, and from row to row.
type grid struct {
	statements    []*statement
	rows, columns int
}

// stride returns how far the offset of an access moves in so many statements.
func (g grid) stride(access, statements int) int64 {
	if statements >= g.rows*g.columns {
		return 0
	}
	return g.statements[statements].offsets[access] - g.statements[0].offsets[access]
}

// fit returns the largest grid at the start of statements.
func fit(statements []*statement) grid {
	first := statements[0]
	// follows reports whether statement i is to statement i-back what statement back is to the first.
	follows := func(i, back int) bool {
		if i >= len(statements) || first.tree == nil || !statements[i].clean || !slices.Equal(statements[i].shape, first.shape) {
			return false
		}
		for j, offset := range statements[i].offsets {
			if offset-statements[i-back].offsets[j] != statements[back].offsets[j]-first.offsets[j] {
				return false
			}
		}
		return true
	}
	columns := 1
	for follows(columns, 1) {
		columns++
	}
	count := columns
	for follows(count, columns) {
		count++
	}
	return grid{statements, count / columns, columns}
}

// worthwhile reports whether the rows of g are long, contiguous and independent.
func (g grid) worthwhile(rowBits int) bool {
	first := g.statements[0]
	if g.columns == 1 || g.rows*g.columns*len(first.tree) < minWork {
		return false
	}
	store, last := first.tree[len(first.tree)-1], len(first.offsets)-1
	if g.columns*store.Args[2].Kind().Bits() < rowBits || g.stride(last, 1) != 1 {
		return false
	}
	access := 0
	for _, in := range first.tree {
		if in.Op != ir.OpLoad {
			continue
		}
		stride := g.stride(access, 1)
		if stride < -1 || stride > 1 || in.Args[0] == store.Args[0] && (stride != 1 || first.offsets[access] < first.offsets[last]) {
			return false
		}
		access++
	}
	return true
}

// roll appends the loops for g.
func (p packer) roll(b *affine.Builder, g grid) {
	first := g.statements[0]
	b.Span = first.tree[len(first.tree)-1].Span
	loop := func(name string, count int, fill func(counter affine.Poly)) {
		counter := &ir.Value{Type: ir.Int, Name: name}
		body := b.Nested(func() []*ir.Value {
			fill(p.Of(counter))
			return nil
		})
		body.Params = []*ir.Value{counter}
		b.Emit(ir.OpFor, []*ir.Value{b.Value(affine.Constant(0)), b.Value(affine.Constant(int64(count)))}).Blocks = []*ir.Block{body}
	}
	row := func(i affine.Poly) { loop("j", g.columns, func(j affine.Poly) { p.cell(b, g, i, j) }) }
	if g.rows == 1 {
		row(affine.Constant(0))
	} else {
		loop("i", g.rows, row)
	}
}

// cell appends the statement of g in row i and column j.
func (p packer) cell(b *affine.Builder, g grid, i, j affine.Poly) {
	first := g.statements[0]
	access, constant := 0, 0
	for _, in := range first.tree {
		if a, ok := p.Access(in); ok {
			in.Args[1] = b.Value(a.Index.Plus(i.Scaled(g.stride(access, g.columns))).Plus(j.Scaled(g.stride(access, 1))))
			access++
		}
		args := operands(in)
		for k, v := range args {
			if v.From(ir.OpConst) == nil {
				continue
			}
			var table []num.Value
			for _, t := range g.statements[:g.rows*g.columns] {
				table = append(table, t.constants[constant])
			}
			if slices.ContainsFunc(table, func(c num.Value) bool { return c != table[0] }) {
				lookup := b.Emit(ir.OpLookup, []*ir.Value{b.Value(i.Scaled(int64(g.columns)).Plus(j))}, v.Type)
				lookup.Table, args[k] = table, lookup.Results[0]
			}
			constant++
		}
		b.Instrs = append(b.Instrs, in)
	}
}
