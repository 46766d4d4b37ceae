package machine

import (
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// This file has the operations that move values between lanes.

func (e *emitter) broadcastLane(x *Reg, size, lane int) *Reg {
	return e.permute(size, func(int) int { return lane }, x)
}

// lowered moves a piece of x, of so many bytes, to the low end.
func (e *emitter) lowered(x *Reg, bytes, piece int) *Reg {
	return e.permute(bytes, func(i int) int {
		if i == 0 {
			return piece
		}
		return Any
	}, x)
}

func (e *emitter) reverseBytes(n *vector.Node, r int) *Reg {
	size := vector.Size(n.Kind)
	return e.permute(1, func(i int) int { return i ^ (size - 1) }, e.value(n.Args[0], r))
}

func (e *emitter) rotateBytes(n *vector.Node, r int) *Reg {
	size := vector.Size(n.Kind)
	return e.permute(1, func(i int) int { return i/size*size + (i+size-int(n.Imm))%size }, e.value(n.Args[0], r))
}

func (e *emitter) widen(n *vector.Node, r int) *Reg {
	x, op := n.Args[0], operationOf(n)
	ratio := n.Width / x.Width
	if x.Op == vector.Load && x.Varies && e.known(x, r/ratio) == nil {
		if isContiguous(x) && e.WidensLoads && e.step.count == nil {
			bytes := e.lanesIn(n.Width) * x.Width
			return e.isa.Widen(e.Builder, op, e.loadBytes(e.address(x.Stream).Plus(x.Imm+int64(r*bytes)), bytes), n.Width, 0)
		}
		// The shuffle that picks a field out of its records can extend it too.
		if n.Op == vector.Widen && num.Unsigned.Has(x.Kind) && x.Stream.Stride.IsSmall() && x.Stream.Stride.Const > int64(x.Width) {
			if wide := e.loadField(x, n.Width, r); wide != nil {
				return wide
			}
		}
	}
	if !x.Varies {
		r = 0
	}
	return e.isa.Widen(e.Builder, op, e.value(x, r/ratio), n.Width, r%ratio)
}

func (e *emitter) previous(n *vector.Node, r int) *Reg {
	before, lanes := e.value(n.Args[1], 0), e.RegisterBytes/n.Width
	if r > 0 {
		before = e.value(n.Args[0], r-1)
	}
	return e.permute(n.Width, func(lane int) int { return lanes - 1 + lane }, before, e.value(n.Args[0], r))
}

func (e *emitter) last(n *vector.Node, _ int) *Reg {
	x := n.Args[0]
	switch {
	case !x.Varies:
		return e.value(x, 0)
	case x.Op == vector.Scan && e.isFull(x.Width):
		return e.scanCarry(x, e.registersOf(x))
	case e.step.count == nil:
		return e.broadcastLane(e.value(x, e.registersOf(x)-1), x.Width, e.lanesIn(x.Width)-1)
	}
	lanes := e.spread(x)
	lanes.Index, lanes.Scale = e.step.count, x.Width
	return e.isa.Broadcast(e.Builder, x.Width, lanes.Plus(-int64(x.Width)))
}

// spread writes the lanes of some nodes to the locals, each node after the one
// before, and returns where the first starts.
func (e *emitter) spread(nodes ...*vector.Node) Operand {
	var registers []*Reg
	for _, n := range nodes {
		for r := range e.registersFor(n.Width) {
			registers = append(registers, e.value(n, r))
		}
	}
	start := e.scratch(len(registers) * e.RegisterBytes)
	for i, reg := range registers {
		e.isa.Store(e.Builder, reg, e.RegisterBytes, 0, start.Plus(int64(i*e.RegisterBytes)))
	}
	return start
}

// spreadBytes returns how much of the locals spread fills for n.
func (e *emitter) spreadBytes(n *vector.Node) int64 {
	return int64(e.registersFor(n.Width) * e.RegisterBytes)
}

func (e *emitter) scan(n *vector.Node, r int) *Reg {
	return e.apply(vector.Op(n.Imm), n.Kind, e.scanWithin(n, r), e.scanCarry(n, r))
}

// scanWithin combines each lane of register r with those below it. Each round gives
// the upper half of a group of lanes the total of the lower half.
func (e *emitter) scanWithin(n *vector.Node, r int) *Reg {
	op, x := vector.Op(n.Imm), e.value(n.Args[0], r)
	for half := 1; half < e.lanesIn(n.Width); half *= 2 {
		x = e.apply(op, n.Kind, x, e.lowerHalves(x, n.Width, half, op == vector.Add || op == vector.Xor))
	}
	return x
}

// lowerHalves gives the upper half of each group of lanes the last of the lower half.
// The lower half is zeroed, or else kept.
func (e *emitter) lowerHalves(x *Reg, size, half int, zeroes bool) *Reg {
	return e.permute(size, func(lane int) int {
		switch {
		case lane&half != 0:
			return lane&^(half-1) - 1
		case zeroes:
			return Zero
		}
		return lane
	}, x)
}

// latest is like scan. Each lane has a value, and whether that is one from the mask.
func (e *emitter) latest(n *vector.Node, r int) *Reg {
	size, before := n.Width, e.value(n.Args[2], 0)
	if r > 0 {
		before = e.broadcastLane(e.value(n, r-1), size, e.RegisterBytes/size-1)
	}
	x, found := e.value(n.Args[1], r), e.maskToLanes(e.value(n.Args[0], r), size)
	for half := 1; half < e.lanesIn(size); half *= 2 {
		x = e.apply(vector.Select, n.Kind, e.lanesToMask(found, size), x, e.lowerHalves(x, size, half, false))
		found = e.apply(vector.Or, vector.SignedKind(size), found, e.lowerHalves(found, size, half, false))
	}
	return e.apply(vector.Select, n.Kind, e.lanesToMask(found, size), x, before)
}

// scanCarry returns the total of all that comes before register r. It does not wait
// for the results of the scan, so only one operation lies between two registers.
func (e *emitter) scanCarry(n *vector.Node, r int) *Reg {
	carry := e.value(n.Args[1], 0)
	for before := range r {
		total := e.broadcastLane(e.scanWithin(n, before), n.Width, e.RegisterBytes/n.Width-1)
		carry = e.apply(vector.Op(n.Imm), n.Kind, carry, total)
	}
	return carry
}

// latencyOfSum is the cost of an addition that waits for the one before.
const latencyOfSum = 6

func (e *emitter) orderedSum(n *vector.Node, _ int) *Reg {
	total, terms := e.value(n.Args[0], 0), n.Args[1:]
	start := e.spread(terms...)
	for lane := range e.step.lanes {
		for i, term := range terms {
			place := start.Plus(int64(i)*e.spreadBytes(term) + int64(lane*term.Width))
			total = e.apply(vector.Add, n.Kind, total, e.isa.Broadcast(e.Builder, term.Width, place))
			total.Def.Extra = latencyOfSum
		}
	}
	return total
}

func (e *emitter) collapse(n *vector.Node, _ int) *Reg {
	return e.combined(vector.Add, n.Kind, e.values(n.Args[0]))
}

// combined joins registers by an associative operation, as a tree.
func (e *emitter) combined(op vector.Op, k num.Kind, registers []*Reg) *Reg {
	if half := len(registers) / 2; half > 0 {
		return e.apply(op, k, e.combined(op, k, registers[:half]), e.combined(op, k, registers[half:]))
	}
	return registers[0]
}

// zip interleaves the lanes of a power of two of registers, within blocks of so many
// bytes. If a block has as many lanes as there are registers, that transposes it.
func (e *emitter) zip(registers []*Reg, size, blockBytes int) []*Reg {
	lanes, block, half := e.RegisterBytes/size, blockBytes/size, len(registers)/2
	for range log2(len(registers)) {
		var next []*Reg
		for i := range half {
			for side := range 2 {
				next = append(next, e.permute(size, func(lane int) int {
					return lane%2*lanes + lane/block*block + side*block/2 + lane%block/2
				}, registers[i], registers[half+i]))
			}
		}
		registers = next
	}
	return registers
}

// zipBytes is the block within which every instruction set can zip at once.
const zipBytes = 16

// transpose takes a power of two of registers, cut into pieces of as many lanes, and
// transposes each square of pieces.
func (e *emitter) transpose(rows []*Reg, size int) []*Reg {
	side := min(len(rows), zipBytes/size)
	var columns []*Reg
	for i := 0; i < len(rows); i += side {
		columns = append(columns, e.zip(rows[i:i+side], size, side*size)...)
	}
	for ; side < len(rows); side *= 2 {
		for i := range columns {
			if i&side == 0 {
				columns[i], columns[i+side] = e.exchange(columns[i], columns[i+side], side*size)
			}
		}
	}
	return columns
}

// exchange swaps the odd pieces of x, of so many bytes, with the even ones of y.
func (e *emitter) exchange(x, y *Reg, bytes int) (evens, odds *Reg) {
	pieces := e.RegisterBytes / bytes
	return e.permute(bytes, func(i int) int { return i%2*pieces + i&^1 }, x, y), e.permute(bytes, func(i int) int { return i%2*pieces + i | 1 }, x, y)
}
