package machine

import (
	"example.com/elevator/backend/internal/vector"
)

// This file has the accesses whose places come from the data.

// minTableBytes is the smallest table that an ISA is given.
const minTableBytes = 16

func (e *emitter) lookup(n *vector.Node, r int) *Reg {
	size, first, count := vector.Size(n.Kind), int(n.Offsets[0]), int(n.Offsets[1])
	bytes := max(minTableBytes, floorPowerOfTwo(2*count*size-1))
	table := make([]*Reg, max(1, bytes/e.RegisterBytes))
	for i := range table {
		// offset returns where the array has a byte of the register. The table repeats.
		offset := func(at int) int { return first*size + (i*e.RegisterBytes+at)%bytes%(count*size) }
		if n.Array.Table != nil {
			content := e.data.table(n.Array)
			table[i] = e.constant(1, func(at int) uint64 { return uint64(content[offset(at)]) })
			continue
		}
		piece := min(count*size&-(count*size), e.RegisterBytes)
		table[i] = e.isa.Load(e.Builder, piece, e.RegisterBytes/piece, func(p int) Operand {
			return e.start(n.Array).Plus(int64(offset(p * piece)))
		})
	}
	return e.isa.Lookup(e.Builder, size, table, bytes, e.value(n.Args[0], r))
}

// indexPlace returns where memory has the lanes of an index, at a distance of stride
// bytes, if it was loaded from an array that does not change.
func (e *emitter) indexPlace(index *vector.Node) (place Operand, stride int64, ok bool) {
	if index.Op != vector.Load || index.Stream.Written || !isShort(index.Stream.Stride) {
		return Operand{}, 0, false
	}
	return e.address(index.Stream).Plus(index.Imm), index.Stream.Stride.Const, true
}

// element returns the place of the element that the index at a place names.
func (e *emitter) element(n, index *vector.Node, at Operand) Operand {
	i := e.isa.LoadScalar(e.Builder, index.Kind, at)
	return e.indexed(e.start(n.Array), e.newProduct(i, n.Array.Size)).Plus(n.Imm)
}

// gather reads lane by lane, which serves every size, and is as fast as the gather
// instructions on most processors.
func (e *emitter) gather(n *vector.Node, r int) *Reg {
	e.noteLaneByLane(n)
	index := n.Args[0]
	// Only a masked step reads lanes that hold no iteration.
	if index.Op == vector.Select && index.Args[0].Op == vector.Active && e.step.count == nil {
		index = index.Args[1]
	}
	first, lanes := r*e.RegisterBytes/n.Width, e.lanesIn(n.Width)
	indexes, stride, ok := e.indexPlace(index)
	if !ok || e.step.count != nil {
		stride = int64(index.Width)
		low, high := first*index.Width/e.RegisterBytes, (first+lanes-1)*index.Width/e.RegisterBytes
		var registers []*Reg
		for i := low; i <= high; i++ {
			registers = append(registers, e.value(index, i))
		}
		indexes = e.scratch(len(registers) * e.RegisterBytes)
		for i, reg := range registers {
			e.isa.Store(e.Builder, reg, e.RegisterBytes, 0, indexes.Plus(int64(i*e.RegisterBytes)))
		}
		indexes = indexes.Plus(-int64(low * e.RegisterBytes))
	}
	return e.isa.Load(e.Builder, n.Width, lanes, func(lane int) Operand {
		place := e.element(n, index, indexes.Plus(int64(first+lane)*stride))
		// It must not move ahead of the Exit that checks its index.
		place.Mutable = true
		return place
	})
}

func (e *emitter) scatter(n *vector.Node) {
	e.noteLaneByLane(n)
	mask, index, x := n.Args[0], n.Args[1], n.Args[2]
	indexes, stride, inMemory := e.indexPlace(index)
	var spread []*vector.Node
	if !inMemory {
		indexes, stride, spread = Operand{Kind: Local}, int64(index.Width), append(spread, index)
	}
	if mask.IsTrue() {
		e.spread(spread...)
		perRegister := e.RegisterBytes / x.Width
		e.inActiveLanes(e.step.lanes, func(lane int) {
			to := e.element(n, index, indexes.Plus(int64(lane)*stride))
			e.isa.Store(e.Builder, e.value(x, lane/perRegister), x.Width, lane%perRegister, to)
		})
		return
	}
	lanes := e.spread(append(spread, x)...)
	if !inMemory {
		lanes = lanes.Plus(e.spreadBytes(index))
	}
	for r := range e.registersFor(mask.Width) {
		first := int64(r * e.RegisterBytes / mask.Width)
		e.eachLane(e.activeIn(mask, r), mask.Width, shortcuts{}, func(lane *Reg) {
			at := e.indexed(indexes, e.newProduct(lane, stride)).Plus(first * stride)
			from := e.indexed(lanes, product{lane, x.Width}).Plus(first * int64(x.Width))
			e.copyScalar(x.Width, from, e.element(n, index, at))
		})
	}
}
