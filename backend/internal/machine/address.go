package machine

import (
	"cmp"
	"math"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// maxDisplacement leaves room for the offsets of lanes within 32 bits.
const maxDisplacement = 1 << 30

// isShort reports whether a stride is a constant whose multiples, for all lanes of
// a step, are displacements.
func isShort(stride affine.Poly) bool {
	return stride.IsConst() && -1<<16 <= stride.Const && stride.Const <= 1<<16
}

// A product is a term of an address: a register times a scale of 1, 2, 4 or 8.
type product struct {
	reg   *Reg
	scale int
}

// newProduct returns reg times any scale.
func (e *emitter) newProduct(reg *Reg, scale int64) product {
	if slices.Contains([]int64{1, 2, 4, 8}, scale) {
		return product{reg, int(scale)}
	}
	return product{e.scalar(ScalarMul, reg, Imm(scale)), 1}
}

// products returns p as products, the outermost first, plus a constant.
func (e *emitter) products(p affine.Poly) (products []product, constant int64) {
	for _, term := range p.Terms {
		for _, a := range term.Atoms {
			if c, ok := e.counters[a]; ok && c.reg == nil {
				rest, stride := p.Split(a)
				return e.products(rest.Plus(stride.Scaled(c.offset)))
			}
		}
	}
	constant = p.Const
	for _, term := range p.Terms {
		if c, ok := e.counters[term.Atoms[0]]; ok && len(term.Atoms) == 1 {
			products, constant = append(products, e.newProduct(c.reg, term.Scale)), constant+term.Scale*c.offset
			continue
		}
		var factors []*Reg
		for _, a := range term.Atoms {
			factors = append(factors, e.atom(a))
		}
		slices.SortStableFunc(factors, func(a, b *Reg) int { return cmp.Compare(a.depth, b.depth) })
		t := e.newProduct(factors[0], term.Scale)
		for _, factor := range factors[1:] {
			t.reg = e.scalar(ScalarMul, t.reg, factor.As(0))
		}
		products = append(products, t)
	}
	if constant < -maxDisplacement || constant > maxDisplacement {
		products, constant = append(products, product{e.integer(constant), 1}), 0
	}
	slices.SortStableFunc(products, func(a, b product) int { return cmp.Compare(a.reg.depth, b.reg.depth) })
	return products, constant
}

func (e *emitter) atom(a affine.Atom) *Reg {
	if c, ok := e.counters[a]; ok {
		return e.scalar(ScalarAdd, c.reg, Imm(c.offset))
	}
	if x, ok := e.plan.Extrema[a]; ok {
		op := ScalarMin
		if x.Greater {
			op = ScalarMax
		}
		return e.scalar(op, e.poly(x.X), e.operand(x.Y))
	}
	return e.isa.LoadScalar(e.Builder, num.Int64, e.frame.params[e.plan.Atoms[a]][0])
}

// poly returns p in a register.
func (e *emitter) poly(p affine.Poly) *Reg {
	if i := slices.IndexFunc(p.Terms, func(t affine.Term) bool { return t.Scale < 0 && t.Scale != math.MinInt64 }); i >= 0 {
		negated := affine.Poly{Terms: p.Terms[i : i+1]}.Scaled(-1)
		return e.scalar(ScalarSub, e.poly(p.Plus(negated)), e.poly(negated).As(0))
	}
	products, constant := e.products(p)
	if len(products) == 0 {
		return e.integer(constant)
	}
	sum := e.scalar(ScalarMul, products[0].reg, Imm(int64(products[0].scale)))
	for _, t := range products[1:] {
		sum = e.isa.Address(e.Builder, Operand{Kind: Memory, Reg: sum, Index: t.reg, Scale: t.scale})
	}
	return e.scalar(ScalarAdd, sum, Imm(constant))
}

// operand returns p as an immediate or a register.
func (e *emitter) operand(p affine.Poly) Operand {
	if p.IsConst() {
		return Imm(p.Const)
	}
	return e.poly(p).As(0)
}

// indexed returns the place that is t after another.
func (e *emitter) indexed(place Operand, t product) Operand {
	if place.Index != nil {
		place = e.withoutIndex(place)
	}
	place.Index, place.Scale = t.reg, t.scale
	return place
}

// withoutIndex returns the same place in Memory, with its index added to its base.
func (e *emitter) withoutIndex(place Operand) Operand {
	if place.Index != nil {
		place.Reg = e.isa.Address(e.Builder, Operand{Kind: Memory, Reg: place.Reg, Index: place.Index, Scale: place.Scale})
		place.Index, place.Scale = nil, 0
	}
	return place
}

// start returns the first byte of an array.
func (e *emitter) start(array *vector.Array) Operand {
	if array.Table != nil {
		return Operand{Kind: Memory, Reg: e.isa.Address(e.Builder, e.Data(e.data.table(array)))}
	}
	base := e.isa.LoadScalar(e.Builder, num.Int64, e.frame.params[array.Param][0])
	base.array = array.Param
	return Operand{Kind: Memory, Reg: base, Mutable: array.Written}
}

// address returns the place of a stream in the first lane of the step at hand.
func (e *emitter) address(s *vector.Stream) Operand {
	products, constant := e.products(s.Base)
	place := e.start(s.Array)
	for _, t := range products {
		place = e.indexed(place, t)
	}
	// An index stays only if it changes in the region at hand.
	if place.Index != nil && place.Index.depth < e.depth() {
		place = e.withoutIndex(place)
	}
	return place.Plus(constant)
}

// A piece is the lane first + row + rows*number: one of those that make up a row of a
// transposition of so many rows.
type piece struct{ first, row, rows, number int }

func (p piece) lane() int { return p.first + p.row + p.rows*p.number }

// readableAddress returns the place of a stream in a lane. A lane that holds no
// iteration gets that of the last one that does.
func (e *emitter) readableAddress(s *vector.Stream, p piece) Operand {
	if e.step.count == nil || p.lane() == 0 {
		return e.laneAddress(s, p)
	}
	last := e.scalar(ScalarAdd, e.step.count, Imm(-1))
	return e.variableLaneAddress(s, e.scalar(ScalarMin, last, Imm(int64(p.lane()))))
}

// laneAddress returns the place of a stream in a lane. If the stride is not known, a
// pointer walks there in such a way that one row needs only one at a time.
func (e *emitter) laneAddress(s *vector.Stream, p piece) Operand {
	place := e.address(s)
	if isShort(s.Stride) {
		return place.Plus(s.Stride.Const * int64(p.lane()))
	}
	walk := func(steps, lanes int) {
		stride := e.poly(s.Stride.Scaled(int64(lanes)))
		place = e.withoutIndex(place)
		for ; steps > 0; steps -= 2 {
			place = e.indexed(place, product{stride, min(steps, 2)})
		}
	}
	walk(p.first/p.rows, p.rows)
	walk(p.row, 1)
	walk(p.number, p.rows)
	return place
}

func (e *emitter) variableLaneAddress(s *vector.Stream, lane *Reg) Operand {
	if s.Stride.IsConst() {
		return e.indexed(e.address(s), e.newProduct(lane, s.Stride.Const))
	}
	return e.indexed(e.address(s), product{e.scalar(ScalarMul, lane, e.operand(s.Stride)), 1})
}
