package machine

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// A store writes no byte that the scalar loop would not: not in a lane outside its
// mask, and not between the fields that it has.

// maxInterleaved is the longest record, in fields, that is put together by shuffles
// within blocks. Shuffles of whole registers pay for twice as many.
const maxInterleaved = 4

// records is one register's worth of lanes of a Store.
type records struct {
	*vector.Node
	fields []*Reg
	// There are count lanes, from the step's lane first on.
	first, count int
}

func (e *emitter) store(n *vector.Node) {
	mask, size := n.Args[0], n.Width
	stride, length := n.Stream.Stride, n.Offsets[len(n.Offsets)-1]+int64(size)-n.Offsets[0]
	period := max(stride.Const, -stride.Const)
	longest := maxInterleaved
	if e.ShuffleBytes > zipBytes {
		longest *= 2
	}
	small := stride.IsSmall() && length <= period && period <= int64(longest*size) && period%int64(size) == 0 &&
		!slices.ContainsFunc(n.Offsets, func(offset int64) bool { return (offset-n.Offsets[0])%int64(size) != 0 })
	dense := small && int64(len(n.Offsets)*size) == period
	maskable := small && e.MaskedBytes != 0 && size >= e.MaskedBytes
	for r := range e.registersFor(size) {
		rs := records{Node: n, first: r * e.RegisterBytes / size, count: e.lanesIn(size)}
		for _, field := range n.Args[1:] {
			rs.fields = append(rs.fields, e.value(field, r))
		}
		switch always := mask.IsTrue(); {
		case always && dense && e.step.count == nil:
			e.storeDense(rs)
		case maskable && (!always || dense || e.Registers[Mask] > 0):
			e.storeMasked(rs, e.activeIn(mask, r))
		case always:
			e.storeTransposed(rs)
		default:
			e.storeEachLane(rs, e.activeIn(mask, r), dense)
		}
	}
}

// layout returns the place of the lowest of so many records from lane first on, and
// a function that gives the field and the lane, from 0, of each element from there.
// Between fields, and beyond the records, the field is negative.
func (e *emitter) layout(rs records, first, count int) (Operand, func(element int) (field, lane int)) {
	stride := int(rs.Stream.Stride.Const)
	period, lowest := max(stride, -stride)/rs.Width, first
	if stride < 0 {
		lowest = first + count - 1
	}
	return e.address(rs.Stream).Plus(int64(lowest*stride) + rs.Offsets[0]), func(element int) (field, lane int) {
		lane = element / period
		if lane >= count {
			return -1, 0
		}
		if stride < 0 {
			lane = count - 1 - lane
		}
		return slices.Index(rs.Offsets, rs.Offsets[0]+int64(element%period*rs.Width)), lane
	}
}

// storeDense writes records that have no gaps. Each block of the registers is
// interleaved on its own, and stored on its own.
func (e *emitter) storeDense(rs records) {
	size, block, forwards := rs.Width, e.ShuffleBytes, rs.Stream.Stride.Const > 0
	if len(rs.fields) == 1 {
		block = e.RegisterBytes
	}
	lanes, perBlock := e.RegisterBytes/size, min(rs.count, block/size)
	to, source := e.layout(rs, rs.first, perBlock)
	if isa, ok := e.isa.(StructureSelector); ok && forwards && len(rs.fields) > 1 && len(rs.fields) <= maxInterleaved && rs.count == lanes {
		isa.StoreStructures(e.Builder, size, rs.fields, to)
		return
	}
	var interleaved []*Reg
	if count := len(rs.fields); forwards && count >= 4 && count&(count-1) == 0 && perBlock*size == block {
		interleaved = e.zip(rs.fields, size, block)
	} else {
		for i := range rs.fields {
			interleaved = append(interleaved, e.permute(size, func(at int) int {
				field, lane := source(i*block/size + at%(block/size))
				if field < 0 {
					return Any
				}
				return field*lanes + at*size/block*perBlock + lane
			}, rs.fields...))
		}
	}
	for b := range rs.count / perBlock {
		to, _ = e.layout(rs, rs.first+b*perBlock, perBlock)
		for done, total := 0, perBlock*size*len(rs.fields); done < total; {
			bytes := floorPowerOfTwo(min(block, total-done))
			e.isa.Store(e.Builder, interleaved[done/block], bytes, (b*block+done%block)/bytes, to.Plus(int64(done)))
			done += bytes
		}
	}
}

// storeMasked writes small records with masked stores. The mask is interleaved as
// the fields are.
func (e *emitter) storeMasked(rs records, mask *Reg) {
	size := rs.Width
	lanes := e.RegisterBytes / size
	to, source := e.layout(rs, rs.first, rs.count)
	if isContiguous(rs.Node) {
		e.masked.StoreMasked(e.Builder, size, mask, rs.fields[0], to)
		return
	}
	period := int(max(rs.Stream.Stride.Const, -rs.Stream.Stride.Const))
	for i := 0; i*e.RegisterBytes < rs.count*period; i++ {
		var written uint64
		data := e.permute(size, func(at int) int {
			field, lane := source(i*lanes + at)
			if field < 0 {
				return Any
			}
			written |= 1 << at
			return field*lanes + lane
		}, rs.fields...)
		spread := e.isa.ConstantMask(e.Builder, size, written)
		if !rs.Args[0].IsTrue() || e.step.count != nil {
			spread = e.lanesToMask(e.permute(size, func(at int) int {
				field, lane := source(i*lanes + at)
				if field < 0 {
					return Zero
				}
				return lane
			}, e.maskToLanes(mask, size)), size)
		}
		e.masked.StoreMasked(e.Builder, size, spread, data, to.Plus(int64(i*e.RegisterBytes)))
	}
}

// storeTransposed lets each lane write its runs of neighbouring fields.
func (e *emitter) storeTransposed(rs records) {
	size := rs.Width
	for at := 0; at < len(rs.fields); {
		run := 1
		for at+run < len(rs.fields) && rs.Offsets[at+run] == rs.Offsets[at]+int64(run*size) {
			run++
		}
		run = floorPowerOfTwo(min(run, e.RegisterBytes/size))
		if run == 1 && rs.count > 1 {
			e.noteLaneByLane(rs.Node)
		}
		rows := e.transpose(rs.fields[at:at+run], size)
		e.chargeLines(rs.Stream, rs.count)
		e.inActiveLanes(rs.count, func(lane int) {
			to := e.laneAddress(rs.Stream, piece{first: rs.first, rows: 1, number: lane}).Plus(rs.Offsets[at])
			e.isa.Store(e.Builder, rows[lane%run], run*size, lane/run, to)
		})
		at += run
	}
}

// inActiveLanes writes code for each of so many lanes, which a masked step skips
// where there is no iteration.
func (e *emitter) inActiveLanes(lanes int, write func(lane int)) {
	if e.step.count == nil {
		for lane := range lanes {
			write(lane)
		}
		return
	}
	done := e.newLabel("stored")
	e.nest(1, func() {
		e.current().holdsLoads = true
		for lane := range lanes - 1 {
			if lane > 0 {
				e.isa.Branch(e.Builder, Equal, e.step.count, Imm(int64(lane)), done)
			}
			write(lane)
		}
		e.mark(done)
	})
}

// storeEachLane writes the lanes of a mask one by one.
func (e *emitter) storeEachLane(rs records, mask *Reg, dense bool) {
	e.noteLaneByLane(rs.Node)
	size, fields := rs.Width, e.scratch(len(rs.fields)*e.RegisterBytes)
	for i, field := range rs.fields {
		e.isa.Store(e.Builder, field, e.RegisterBytes, 0, fields.Plus(int64(i*e.RegisterBytes)))
	}
	var faster shortcuts
	if dense && e.step.count == nil && rs.count > 1 {
		faster.all = func() { e.storeDense(rs) }
	}
	if e.masked != nil && e.Registers[Mask] == 0 && isContiguous(rs.Node) && e.isFull(size) {
		faster.some = func(mask *Reg) *Reg { return e.storeWholeWords(rs, mask) }
	}
	e.eachLane(mask, size, faster, func(lane *Reg) {
		fields.Index, fields.Scale = lane, size
		var to Operand
		if stride := rs.Stream.Stride; isShort(stride) {
			to = e.variableLaneAddress(rs.Stream, lane).Plus(int64(rs.first) * stride.Const)
		} else {
			to = e.variableLaneAddress(rs.Stream, e.scalar(ScalarAdd, lane, Imm(int64(rs.first))))
		}
		for i, offset := range rs.Offsets {
			e.copyScalar(size, fields.Plus(int64(i*e.RegisterBytes)), to.Plus(offset))
		}
	})
}

// storeWholeWords writes, with a masked store of wider lanes, those that are in the mask
// with all their neighbours. It returns the mask of the others.
func (e *emitter) storeWholeWords(rs records, mask *Reg) *Reg {
	word := vector.SignedKind(e.MaskedBytes)
	whole := e.apply(vector.Eq, word, mask, e.splat(e.MaskedBytes, ^uint64(0)))
	to, _ := e.layout(rs, rs.first, rs.count)
	e.masked.StoreMasked(e.Builder, e.MaskedBytes, whole, rs.fields[0], to)
	return e.apply(vector.AndNot, word, mask, whole)
}

func (e *emitter) copyScalar(size int, from, to Operand) {
	e.isa.StoreScalar(e.Builder, size, e.isa.LoadScalar(e.Builder, vector.UnsignedKind(size), from), to)
}
