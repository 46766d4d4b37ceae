package machine

import (
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

func lowBits(count int) uint64 { return 1<<count - 1 }

// isFull reports whether every lane of a width holds an iteration.
func (e *emitter) isFull(width int) bool {
	return e.step.count == nil && e.step.lanes*width >= e.RegisterBytes
}

// withoutActive returns what n comes to if it asks which lanes are active, and all are.
func (e *emitter) withoutActive(n *vector.Node) *vector.Node {
	if n.Op == vector.Select && n.Args[0].Op == vector.Active && e.isFull(n.Args[0].Width) {
		return n.Args[1]
	}
	return n
}

// active returns the mask of the lanes that hold an iteration.
func (e *emitter) active(width int) *Reg {
	if e.step.count != nil {
		return e.masked.FirstLanes(e.Builder, width, e.step.count)
	}
	return e.isa.ConstantMask(e.Builder, width, lowBits(e.lanesIn(width)))
}

// activeIn returns register r of a mask, without the lanes that hold no iteration.
func (e *emitter) activeIn(mask *vector.Node, r int) *Reg {
	switch {
	case mask.IsTrue():
		return e.active(mask.Width)
	case e.isFull(mask.Width):
		return e.value(mask, r)
	}
	return e.isa.Lanewise(e.Builder, Operation{Op: vector.And, Kind: num.Bool, Size: mask.Width}, e.value(mask, r), e.active(mask.Width))
}

// maskToLanes returns a mask as lanes that have all bits set or none.
func (e *emitter) maskToLanes(mask *Reg, size int) *Reg {
	if mask.Class == Vector {
		return mask
	}
	return e.apply(vector.Select, vector.SignedKind(size), mask, e.splat(size, ^uint64(0)), e.splat(size, 0))
}

// lanesToMask is the inverse of maskToLanes.
func (e *emitter) lanesToMask(lanes *Reg, size int) *Reg {
	if e.Registers[Mask] == 0 {
		return lanes
	}
	return e.apply(vector.Lt, vector.SignedKind(size), lanes, e.splat(size, 0))
}

// firstLane returns the lowest lane among the bits of a mask, which are not all clear.
func (e *emitter) firstLane(bits *Reg, spacing int) *Reg {
	return e.scalar(ScalarShiftRight, e.scalar(ScalarTrailingZeros, bits, Operand{}), Imm(int64(log2(spacing))))
}

// shortcuts are faster ways to do the work of some lanes. Either may be nil.
type shortcuts struct {
	// all does that of all lanes. some does what it can for a mask, and returns the rest.
	all  func()
	some func(mask *Reg) *Reg
}

// eachLane writes a loop over the lanes of a mask, lowest first.
func (e *emitter) eachLane(mask *Reg, size int, faster shortcuts, body func(lane *Reg)) {
	all, spacing := e.isa.MaskBits(e.Builder, size, mask)
	done, mixed, top := e.newLabel("stored"), e.newLabel("mixed"), e.newLabel("lane")
	lanes := e.lanesIn(size)
	e.nest(1, func() {
		e.isa.Branch(e.Builder, Equal, all, Imm(0), done)
		if faster.all != nil {
			var full uint64
			for lane := range lanes {
				full |= 1 << (lane * spacing)
			}
			e.nest(tailWeight, func() {
				e.isa.Branch(e.Builder, NotEqual, all, Imm(int64(full)), mixed)
				faster.all()
				e.jump(done)
			})
			e.mark(mixed)
		}
		bits := e.variable(all)
		if faster.some != nil {
			e.nest(1, func() {
				// The copy keeps the work out of the steps that skip it.
				rest, _ := e.isa.MaskBits(e.Builder, size, faster.some(e.read(mask)))
				e.assign(bits, rest)
				e.isa.Branch(e.Builder, Equal, rest, Imm(0), done)
			})
		}
		// Half the masks are taken to be mixed, with half their lanes set.
		e.nest(float64(lanes)/4, func() {
			e.mark(top)
			now := e.read(bits)
			body(e.firstLane(now, spacing))
			e.assign(bits, e.scalar(ScalarAnd, now, e.scalar(ScalarAdd, now, Imm(-1)).As(0)))
			e.isa.Branch(e.Builder, NotEqual, e.read(bits), Imm(0), top)
		})
		e.mark(done)
	})
}

// extremeComparison returns one mask that has a lane set if any register of a comparison
// with a bound does, by comparing only the least or the greatest. It may return nil.
func (e *emitter) extremeComparison(mask *vector.Node) []*Reg {
	k := mask.OperandKind()
	if !mask.Op.IsComparison() || e.registersOf(mask) == 1 || !num.Integers.Has(k) {
		return nil
	}
	if mask.Op == vector.Eq || mask.Op == vector.Ne {
		return e.extremeDifference(mask)
	}
	if mask.Args[0].Varies == mask.Args[1].Varies {
		return nil
	}
	side, op := 0, vector.Min
	if mask.Args[1].Varies {
		side, op = 1, vector.Max
	}
	if !e.isa.Has(op, k) {
		return nil
	}
	args := []*Reg{e.value(mask.Args[0], 0), e.value(mask.Args[1], 0)}
	args[side] = e.combined(op, k, e.values(mask.Args[side]))
	return []*Reg{e.isa.Lanewise(e.Builder, operationOf(mask), args...)}
}

// extremeDifference is like extremeComparison, for a test of equality. It pays where
// comparisons write mask registers, which few units can.
func (e *emitter) extremeDifference(mask *vector.Node) []*Reg {
	k, op := vector.UnsignedKind(mask.Width), vector.Min
	if mask.Op == vector.Ne {
		op = vector.Or
	}
	if e.Registers[Mask] == 0 || !e.isa.Has(op, k) {
		return nil
	}
	differences := make([]*Reg, e.registersOf(mask))
	for r := range differences {
		differences[r] = e.apply(vector.Xor, k, e.value(mask.Args[0], r), e.value(mask.Args[1], r))
	}
	return []*Reg{e.apply(mask.Op, k, e.combined(op, k, differences), e.splat(mask.Width, 0))}
}

func (e *emitter) exit(n *vector.Node) {
	mask := n.Args[0]
	masks := e.extremeComparison(mask)
	if masks == nil {
		for r := range e.registersOf(mask) {
			masks = append(masks, e.activeIn(mask, r))
		}
	}
	to := e.step.exit(func() *Reg {
		// The copy keeps the work out of the steps that do not exit.
		return e.firstLane(e.isa.MaskBits(e.Builder, mask.Width, e.read(masks[0])))
	})
	e.isa.BranchIfAny(e.Builder, mask.Width, masks, to)
}
