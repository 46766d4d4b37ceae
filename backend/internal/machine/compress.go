package machine

import "example.com/elevator/backend/internal/vector"

// population returns the number of active lanes in register r of a mask.
func (e *emitter) population(mask *vector.Node, r int) *Reg {
	bits, _ := e.isa.MaskBits(e.Builder, mask.Width, e.activeIn(mask, r))
	return e.scalar(ScalarOnesCount, bits, Operand{})
}

// cursorAt returns the position of a cursor after so many registers of its mask.
func (e *emitter) cursorAt(c *vector.Cursor, mask *vector.Node, registers int) *Reg {
	position := e.cursors[c]
	for r := range registers {
		position = e.scalar(ScalarAdd, position, e.population(mask, r).As(0))
	}
	return position
}

func (e *emitter) expand(n *vector.Node, r int) *Reg {
	mask, size := n.Args[0], n.Width
	from := e.indexed(e.withoutIndex(e.address(n.Stream)), product{e.cursorAt(n.Cursor, mask, r), size})
	packed := e.masked.LoadMasked(e.Builder, size, e.masked.FirstLanes(e.Builder, size, e.population(mask, r)), from)
	return e.masked.Expand(e.Builder, size, packed, e.activeIn(mask, r))
}

// compress writes the lanes of a mask one after the other, and nothing beyond the last.
func (e *emitter) compress(n *vector.Node) {
	start := e.withoutIndex(e.address(n.Stream))
	if e.masked != nil && n.Width >= e.MaskedBytes {
		e.compressMasked(n, start)
		return
	}
	if !e.isFull(n.Width) {
		e.compressEachLane(n, start)
		return
	}
	// Until a piece's worth has been written, there is nothing for one to spill over.
	early, done := e.newLabel("early"), e.newLabel("packed")
	e.cursorAt(n.Cursor, n.Args[0], e.registersFor(n.Width))
	e.nest(1, func() {
		e.nest(1, func() {
			e.isa.Branch(e.Builder, Less, e.cursors[n.Cursor], Imm(int64(pieceLanes(n.Width))), early)
			e.compressPieces(n, start)
			e.jump(done)
		})
		e.mark(early)
		e.nest(coldWeight, func() { e.compressEachLane(n, start) })
		e.mark(done)
	})
}

func (e *emitter) compressMasked(n *vector.Node, start Operand) {
	mask, size := n.Args[0], n.Width
	for r := range e.registersFor(size) {
		packed := e.masked.Compress(e.Builder, size, e.value(n.Args[1], r), e.activeIn(mask, r))
		written := e.masked.FirstLanes(e.Builder, size, e.population(mask, r))
		e.masked.StoreMasked(e.Builder, size, written, packed, e.indexed(start, product{e.cursorAt(n.Cursor, mask, r), size}))
	}
}

func (e *emitter) compressEachLane(n *vector.Node, start Operand) {
	size, next := n.Width, e.variable(e.cursors[n.Cursor])
	for r := range e.registersFor(size) {
		from := e.scratch(e.RegisterBytes)
		e.isa.Store(e.Builder, e.value(n.Args[1], r), e.RegisterBytes, 0, from)
		e.eachLane(e.activeIn(n.Args[0], r), size, shortcuts{}, func(lane *Reg) {
			now := e.read(next)
			e.copyScalar(size, e.indexed(from, product{lane, size}), e.indexed(start, product{now, size}))
			e.assign(next, e.scalar(ScalarAdd, now, Imm(1)))
		})
	}
}

// pieceLanes returns how many lanes of a size one shuffle packs, by a table with a
// row for each mask.
func pieceLanes(size int) int { return min(8, minTableBytes/size) }

// compressPieces does without masked stores. It packs the lanes of each piece at its
// upper end, and stores the pieces whole, the last first, so that each covers the junk
// below the one before. The first spoils elements of earlier steps, which it puts back.
func (e *emitter) compressPieces(n *vector.Node, start Operand) {
	mask, size := n.Args[0], n.Width
	lanes, bytes := pieceLanes(size), pieceLanes(size)*size
	endingAt := func(position *Reg) Operand { return e.indexed(start, product{position, size}).Plus(-int64(bytes)) }
	earlier := e.loadBytes(endingAt(e.cursors[n.Cursor]), bytes)
	for r := e.registersFor(size) - 1; r >= 0; r-- {
		bits, end := e.denseBits(e.value(mask, r), size), e.cursorAt(n.Cursor, mask, r+1)
		for piece := e.RegisterBytes/bytes - 1; piece >= 0; piece-- {
			own := e.scalar(ScalarAnd, e.scalar(ScalarShiftRight, bits, Imm(int64(piece*lanes))), Imm(1<<lanes-1))
			table := Operand{Kind: Memory, Reg: e.isa.Address(e.Builder, e.Data(packings(size, piece*bytes%minTableBytes)))}
			order := e.loadBytes(e.indexed(table, e.newProduct(own, int64(bytes))), bytes)
			block := e.lowered(e.value(n.Args[1], r), minTableBytes, piece*bytes/minTableBytes)
			e.isa.Store(e.Builder, e.isa.Lookup(e.Builder, 1, []*Reg{block}, minTableBytes, order), bytes, 0, endingAt(end))
			end = e.scalar(ScalarSub, end, e.scalar(ScalarOnesCount, own, Operand{}).As(0))
		}
	}
	e.isa.Store(e.Builder, earlier, bytes, 0, endingAt(e.cursors[n.Cursor]))
}

// denseBits returns a general register with a bit for each lane of a mask.
func (e *emitter) denseBits(mask *Reg, size int) *Reg {
	bits, spacing := e.isa.MaskBits(e.Builder, size, mask)
	if lanes := e.RegisterBytes / size; spacing >= lanes {
		// A product moves each bit to the top, and no two of its terms meet.
		var factor uint64
		for lane := range lanes {
			factor |= 1 << (64 - lanes + lane - lane*spacing)
		}
		return e.scalar(ScalarShiftRight, e.scalar(ScalarMul, bits, Imm(int64(factor))), Imm(int64(64-lanes)))
	}
	// Each round closes every other gap between groups of bits.
	for group := 1; spacing > 1 && group < e.RegisterBytes/size; group *= 2 {
		var kept uint64
		for at := 0; at < 64; at += 2 * group * spacing {
			kept |= lowBits(2*group) << at
		}
		moved := e.scalar(ScalarShiftRight, bits, Imm(int64(group*(spacing-1))))
		bits = e.scalar(ScalarAnd, e.scalar(ScalarAdd, bits, moved.As(0)), Imm(int64(kept)))
	}
	return bits
}

// packings returns, for each mask of a piece that starts at an offset, the bytes of its
// lanes at the end of a row.
func packings(size, offset int) (table []byte) {
	lanes := pieceLanes(size)
	for mask := range 1 << lanes {
		var row []byte
		for at := range lanes * size {
			if mask>>(at/size)&1 != 0 {
				row = append(row, byte(offset+at))
			}
		}
		table = append(append(table, make([]byte, lanes*size-len(row))...), row...)
	}
	return table
}
