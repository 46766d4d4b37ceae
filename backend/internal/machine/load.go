package machine

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// A stream is read in one of three ways. Lanes that follow each other are loaded as
// they are. Small records are loaded whole, and shuffled. Otherwise each lane loads
// a run of its fields, and a transposition sorts them into registers.

// maxShuffled is the most registers of records that one of a field is always picked from.
const maxShuffled = 4

// isContiguous reports whether the lanes of a load or a store follow each other.
func isContiguous(n *vector.Node) bool {
	return n.Stream.Stride.Is(int64(n.Width)) && len(n.Offsets) <= 1
}

func (e *emitter) loadBytes(from Operand, bytes int) *Reg {
	return e.isa.Load(e.Builder, bytes, 1, func(int) Operand { return from })
}

func (e *emitter) load(n *vector.Node, r int) *Reg {
	size := n.Width
	switch {
	case !n.Varies:
		return e.isa.Broadcast(e.Builder, size, e.address(n.Stream).Plus(n.Imm))
	case isContiguous(n) && e.step.count != nil:
		return e.masked.LoadMasked(e.Builder, size, e.active(size), e.address(n.Stream).Plus(n.Imm))
	case isContiguous(n) && e.liesBetweenLoads(n, r):
		return e.loadBetween(n, r)
	case isContiguous(n) || e.step.lanes == 1:
		return e.loadBytes(e.address(n.Stream).Plus(n.Imm+int64(r*e.RegisterBytes)), e.lanesIn(size)*size)
	}
	if field := e.loadStructure(n, r); field != nil {
		return field
	}
	if field := e.loadField(n, size, r); field != nil {
		return field
	}
	return e.loadTransposed(n, r)
}

// cacheLine is in bytes. A load of that size costs double unless it is aligned.
const cacheLine = 64

// maxPermuted is the most neighbours that are worth a constant each to pick them.
const maxPermuted = 4

// liesBetweenLoads reports whether register r of a load is best picked out of those of
// its lowest and highest neighbours, as in a stencil.
func (e *emitter) liesBetweenLoads(n *vector.Node, r int) bool {
	s := n.Stream
	if e.RegisterBytes < cacheLine || s.Written || s.Loads < 3 || !e.isFull(n.Width) || n.Imm == s.Low || s.High-s.Low > int64(e.RegisterBytes) {
		return false
	}
	if r+1 < e.registersOf(n) {
		return (n.Imm-s.Low)%4 == 0 || s.Loads <= maxPermuted
	}
	return n.Imm+int64(n.Width) < s.High && s.Loads <= maxPermuted
}

func (e *emitter) loadBetween(n *vector.Node, r int) *Reg {
	s, size := n.Stream, e.RegisterBytes
	low, distance := e.address(s).Plus(s.Low+int64(r*size)), size
	if r+1 == e.registersOf(n) {
		distance = int(s.High-s.Low) - n.Width
	}
	return e.permute(1, func(at int) int {
		at += int(n.Imm - s.Low)
		if at >= size {
			return size + at - distance
		}
		return at
	}, e.loadBytes(low, size), e.loadBytes(low.Plus(int64(distance)), size))
}

// recordStart returns the offset of the record that holds a field, for a constant stride.
func recordStart(s *vector.Stream, field int64) int64 {
	return field - (field-s.Low)%max(s.Stride.Const, -s.Stride.Const)
}

// loadStructure reads register r of a field with a structure load, if there is one for it.
func (e *emitter) loadStructure(n *vector.Node, r int) *Reg {
	isa, ok := e.isa.(StructureSelector)
	s, size := n.Stream, int64(n.Width)
	if !ok || !e.isFull(n.Width) || !s.Stride.IsSmall() || s.Stride.Const%size != 0 {
		return nil
	}
	fields := s.Stride.Const / size
	if fields < 2 || fields > 4 {
		return nil
	}
	record := min(recordStart(s, n.Imm), s.High-s.Stride.Const)
	if record < s.Low || (n.Imm-record)%size != 0 {
		return nil
	}
	from := e.address(s).Plus(record + int64(r*e.RegisterBytes)*fields)
	return isa.LoadStructures(e.Builder, n.Width, int(fields), from)[(n.Imm-record)/size]
}

// loadField reads register r of a field of small records, extended with zeros to
// lanes of a width, or returns nil. It covers the records with whole loads, which the
// other fields share, and picks the field's bytes out of them.
func (e *emitter) loadField(n *vector.Node, width, r int) *Reg {
	s, masked := n.Stream, e.step.count != nil
	if !s.Stride.IsSmall() || s.Stride.Is(0) {
		return nil
	}
	stride, record := int(s.Stride.Const), int(recordStart(s, n.Imm))
	length, field := max(stride, -stride), int(n.Imm)-record
	block := e.ShuffleBytes
	if masked {
		block = e.RegisterBytes
	}
	perBlock, first := min(e.lanesIn(width), block/width), r*e.RegisterBytes/width
	loads := ((perBlock-1)*length + max(length, field+n.Width) + block - 1) / block
	// Only these bytes are sure to be inside the array.
	low, high := min(0, (e.step.lanes-1)*stride)+int(s.Low), max(0, (e.step.lanes-1)*stride)+int(s.High)
	switch {
	case length > maxShuffled*width && (s.Loads > 2 || 2*loads > perBlock):
		return nil
	case masked && (length%e.MaskedBytes != 0 || field%e.MaskedBytes != 0 || int(s.High-s.Low)%e.MaskedBytes != 0):
		return nil
	case !masked && high-low < block:
		return nil
	}
	// wanted returns where the loads for a block of the result would start, and
	// start where load i does.
	wanted := func(b int) int {
		lane := first + b*perBlock
		return min(lane*stride, (lane+perBlock-1)*stride) + record
	}
	start := func(b, i int) int {
		if masked {
			return wanted(b) + i*block
		}
		return min(wanted(b)+i*block, high-block)
	}
	p := NewPattern(e.RegisterBytes, 1, func(at int) int {
		lane, b := at/width, at/block
		switch {
		case lane >= e.lanesIn(width):
			return Any
		case at%width >= n.Width:
			return Zero
		}
		place := (first+lane)*stride + record + field + at%width
		i := (place - wanted(b)) / block
		return i*e.RegisterBytes + b*block + place - start(b, i)
	})
	sources := make([]*Reg, loads)
	for i := range sources {
		if masked {
			sources[i] = e.masked.LoadMasked(e.Builder, e.MaskedBytes, e.readableMask(s, start(0, i)), e.address(s).Plus(int64(start(0, i))))
			continue
		}
		sources[i] = e.isa.Load(e.Builder, block, e.lanesIn(width)/perBlock, func(b int) Operand {
			return e.address(s).Plus(int64(start(b, i)))
		})
	}
	return e.shuffle(p, sources...)
}

// readableMask returns the mask of the bytes of a stream, from an offset on, that the
// active lanes show to be in range.
func (e *emitter) readableMask(s *vector.Stream, offset int) *Reg {
	size, stride := e.MaskedBytes, int(s.Stride.Const)
	// needs holds the first lane that reaches a place, or the last lane if none does,
	// which a masked step never has.
	needs := e.constant(size, func(i int) uint64 {
		place := offset + i*size
		for lane := range e.step.lanes {
			if min(0, lane*stride)+int(s.Low) <= place && place+size <= max(0, lane*stride)+int(s.High) {
				return uint64(lane)
			}
		}
		return uint64(e.step.lanes)
	})
	return e.apply(vector.Lt, vector.SignedKind(size), needs, e.isa.Broadcast(e.Builder, size, e.step.count.As(0)))
}

// A fieldGroup names neighbouring fields in one register's worth of lanes.
type fieldGroup struct {
	stream            *vector.Stream
	offset            int64
	size, r, revision int
}

func (e *emitter) loadTransposed(n *vector.Node, r int) *Reg {
	s, size := n.Stream, n.Width
	fields := floorPowerOfTwo(min(max(1, s.Loads), int(s.High-s.Low)/size, e.lanesIn(size)))
	start := min(n.Imm-(n.Imm-s.Low)%int64(fields*size), s.High-int64(fields*size))
	if (n.Imm-start)%int64(size) != 0 {
		fields, start = 1, n.Imm
	}
	if fields == 1 {
		e.noteLaneByLane(n)
	}
	key := fieldGroup{stream: s, offset: start, size: size * fields, r: r}
	if s.Written {
		key.revision = e.stores
	}
	if e.scope.transposed[key] == nil || len(e.scope.transposed[key]) != fields {
		e.chargeLines(s, e.lanesIn(size))
		rows := make([]*Reg, fields)
		for row := range rows {
			rows[row] = e.isa.Load(e.Builder, fields*size, e.lanesIn(size)/fields, func(number int) Operand {
				return e.readableAddress(s, piece{r * e.RegisterBytes / size, row, fields, number}).Plus(start)
			})
		}
		if e.scope.transposed == nil {
			e.scope.transposed = map[fieldGroup][]*Reg{}
		}
		e.scope.transposed[key] = e.transpose(rows, size)
	}
	return e.scope.transposed[key][(n.Imm-start)/int64(size)]
}

// chargeLines adds to the cost of a routine whose lanes may each be on a cache line of
// their own, which no count of instructions shows.
func (e *emitter) chargeLines(s *vector.Stream, lanes int) {
	if !s.Stride.IsConst() {
		e.memoryCost += e.current().weight * float64(lanes)
	}
}

// noteLaneByLane records that the main loop moves the lanes of an access one by one.
func (e *emitter) noteLaneByLane(n *vector.Node) {
	if e.step.lanes == e.lanes*e.unroll && e.step.count == nil && !e.inRemainder && !slices.Contains(e.laneByLane, n) {
		e.laneByLane = append(e.laneByLane, n)
	}
}
