package amd64

import (
	"cmp"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/vector"
)

// fitsImmediate reports whether n, with room for a small offset, is an immediate.
func fitsImmediate(n int64) bool { return -1<<30 <= n && n <= 1<<30 }

func (e *emitter) general(opcode string, args ...arg) *virtual {
	return e.value(general, quad, instr{opcode: opcode, args: args})
}

func (e *emitter) integer(n int64) *virtual { return e.general("MOVQ", immediate(n)) }

// times returns x·y.
func (e *emitter) times(x, y *virtual) *virtual {
	depth := max(x.depth, y.depth)
	shared, key := e.regions[depth].shared, instrKey{opcode: "IMULQ", args: [4]arg{x.q(), y.q()}}
	if shared[key] == nil {
		shared[key] = &virtual{depth: depth}
		e.emitAt(depth, move(general, x.q(), shared[key].q(), 0))
		e.emitAt(depth, &instr{opcode: "IMULQ", form: updates, args: []arg{y.q(), shared[key].q()}, bytes: quad})
	}
	return shared[key]
}

func (e *emitter) scaled(x *virtual, n int64) *virtual {
	switch {
	case n == 1:
		return x
	case fitsImmediate(n):
		return e.general("IMUL3Q", immediate(n), x.q())
	}
	return e.times(x, e.integer(n))
}

// A product is a term of an address: a register times a scale of 1, 2, 4 or 8.
type product struct {
	reg   *virtual
	scale int64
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
	for _, term := range p.Terms {
		t := product{e.atom(term.Atoms[0]), term.Scale}
		if !slices.Contains([]int64{1, 2, 4, 8}, t.scale) {
			t = product{e.scaled(t.reg, t.scale), 1}
		}
		for _, a := range term.Atoms[1:] {
			t.reg = e.times(t.reg, e.atom(a))
		}
		products = append(products, t)
	}
	if constant = p.Const; !fitsImmediate(constant) {
		products, constant = append(products, product{e.integer(constant), 1}), 0
	}
	slices.SortStableFunc(products, func(a, b product) int { return cmp.Compare(a.reg.depth, b.reg.depth) })
	return products, constant
}

func (e *emitter) atom(a affine.Atom) *virtual {
	if c, ok := e.counters[a]; ok {
		return c.reg
	}
	return e.resident(general, e.places[e.plan.Atoms[a]][0])
}

// poly returns p in a register.
func (e *emitter) poly(p affine.Poly) *virtual {
	products, constant := e.products(p)
	if len(products) == 0 {
		return e.integer(constant)
	}
	return e.pointer(e.sum(e.scaled(products[0].reg, products[0].scale), products[1:]).plus(constant))
}

// bound returns p as the last operand of a comparison.
func (e *emitter) bound(p affine.Poly) arg {
	if p.IsSmall() {
		return immediate(p.Const)
	}
	return e.poly(p).q()
}

// sum returns the address base plus products. The last of them stays an index
// if it changes in the region at hand.
func (e *emitter) sum(base *virtual, products []product) arg {
	address := indexed(base, nil, 0)
	for _, p := range products {
		address = indexed(e.pointer(address), p.reg, p.scale)
	}
	if e.landing(depthOf(address)) < e.depth() {
		return indexed(e.pointer(address), nil, 0)
	}
	return address
}

// pointer returns an address in a register.
func (e *emitter) pointer(address arg) *virtual {
	if address.index == nil && address.place.Disp == 0 {
		return address.base
	}
	return e.general("LEAQ", address)
}

// start returns the address of the first element of an array.
func (e *emitter) start(array *vector.Array) *virtual {
	if array.Table != nil {
		return e.general("LEAQ", fixed(e.data.table(array.Table)))
	}
	return e.resident(general, e.places[array.Param][0])
}

// address returns where a lane of the step at hand has an element of s.
func (e *emitter) address(s *vector.Stream, offset int64, lane int) arg {
	size, index := int64(vector.Size(s.Kind)), s.Base.Shift(offset)
	if s.Stride.IsConst() {
		index, lane = index.Shift(s.Stride.Const*int64(lane)), 0
	}
	products, constant := e.products(index.Scaled(size))
	address := e.sum(e.start(s.Array), products)
	if !s.Stride.IsConst() {
		// One pointer walks down the lanes, two at a time.
		stride, pointer := e.poly(s.Stride.Scaled(size)), e.pointer(address)
		for range lane / 2 {
			pointer = e.pointer(indexed(pointer, stride, 2))
		}
		address = indexed(pointer, nil, 0)
		if lane%2 == 1 {
			address = indexed(pointer, stride, 1)
		}
	}
	return address.plus(constant)
}
