package amd64

import (
	"example.com/elevator/backend/internal/vector"
)

// A reader returns the result of an instruction that reads memory.
type reader func(c class, width int, in instr) *virtual

func (e *emitter) readerOf(array *vector.Array) reader {
	if array.Written {
		return e.volatile
	}
	return e.value
}

// loadRun reads lanes that follow each other in memory, and nothing beyond.
func loadRun(read reader, address arg, size, lanes int) vec {
	v := vec{size: size, lanes: lanes}
	opcode := "VMOVUPS"
	if v.bytes() < xmm {
		opcode = map[int]string{1: "VPBROADCASTB", 2: "VPBROADCASTW", 4: "VMOVSS", 8: "VMOVSD"}[v.bytes()]
	}
	v.virtual = read(packed, v.width(), instr{opcode: opcode, form: loads, args: []arg{address}, bytes: v.bytes()})
	return v
}

// loadSplat reads one value into all lanes.
func loadSplat(read reader, address arg, size int) vec {
	v := vec{read(packed, ymm, instr{opcode: broadcastOpcode(size), args: []arg{address}}), size, ymm / size}
	v.splat = true
	return v
}

// loadHalves reads 16 bytes from each address, of which there are one or two.
func loadHalves(read reader, size int, addresses ...arg) vec {
	v := loadRun(read, addresses[0], size, xmm/size)
	if len(addresses) == 2 {
		v.virtual, v.lanes = read(packed, ymm, instr{opcode: "VINSERTF128", args: []arg{immediate(1), addresses[1], v.as(ymm)}}), ymm/size
	}
	return v
}

// loadEach reads lanes one by one.
func (e *emitter) loadEach(read reader, size, lanes int, address func(lane int) arg) vec {
	if size*lanes == ymm {
		low := e.loadEach(read, size, lanes/2, address)
		high := e.loadEach(read, size, lanes/2, func(lane int) arg { return address(lanes/2 + lane) })
		return e.shuffle("VINSERTF128", size, lanes, immediate(1), high.as(xmm), low.as(ymm))
	}
	v := loadRun(read, address(0), size, 1)
	for v.lanes < lanes {
		v.virtual = read(packed, xmm, instr{opcode: "VPINSR" + suffix(size), args: []arg{immediate(int64(v.lanes)), address(v.lanes), v.as(xmm)}})
		v.lanes++
	}
	return v
}

// load carries out a Load node, for the lanes of the step that start at first.
func (e *emitter) load(n *vector.Node, first int) vec {
	s, size, lanes := n.Stream, vector.Size(n.Kind), e.step.lanes
	read := e.readerOf(s.Array)
	address := func(lane int) arg { return e.address(s, n.Offset, first+lane) }
	switch stride := s.Stride; {
	case !n.Varies:
		return loadSplat(read, address(0), size)
	case stride.Is(1) || lanes == 1:
		place := address(0)
		v := loadRun(read, place, size, lanes)
		if v.bytes() == ymm && !s.Written && place.index == nil && place.base.home != nil {
			v.home = &place
		}
		return v
	case stride.Is(-1):
		return e.reverse(loadRun(read, address(lanes-1), size, lanes))
	case size == 8 && s.High > s.Low:
		return e.loadOfPairs(n, first)
	case stride.IsSmall() && stride.Const > 0 && stride.Const*int64(size) <= quad && int(stride.Const)*size*(lanes-1) >= xmm:
		return e.loadInterleaved(n, first)
	}
	return e.loadEach(read, size, lanes, address)
}

// loadOfPairs reads 64-bit lanes along with a neighbour each, so that the two
// parts of a complex number share their loads.
func (e *emitter) loadOfPairs(n *vector.Node, first int) vec {
	s, lanes := n.Stream, e.step.lanes
	pair := min(n.Offset-(n.Offset-s.Low)%2, s.High-1)
	everyOther := func(lane int) vec {
		var addresses []arg
		for ; lane < lanes; lane += 2 {
			addresses = append(addresses, e.address(s, pair, first+lane))
		}
		return loadHalves(e.readerOf(s.Array), 8, addresses...)
	}
	return e.binary([]string{"VUNPCKLPD", "VUNPCKHPD"}[n.Offset-pair], everyOther(0), everyOther(1))
}

// loadInterleaved reads a field of small records, such as a channel of pixels.
// It covers the records with pieces of 16 bytes, which the other fields share,
// and picks the field's bytes out of each.
func (e *emitter) loadInterleaved(n *vector.Node, first int) (result vec) {
	s, size, lanes := n.Stream, vector.Size(n.Kind), e.step.lanes
	record := n.Offset - (n.Offset-s.Low)%s.Stride.Const
	start, field, stride := e.address(s, record, first), int(n.Offset-record)*size, int(s.Stride.Const)*size
	// Only this much is sure to be inside the array.
	end := (lanes-1)*stride + min(stride, int(s.High+1-record)*size)
	perHalf := min(lanes, xmm/size)
	var pieces []vec
	for from := 0; from < perHalf*stride; from += xmm {
		var addresses []arg
		var moved [2]int
		for half := range lanes / perHalf {
			wanted := half*perHalf*stride + from
			moved[half] = max(0, wanted+xmm-end)
			addresses = append(addresses, start.plus(int64(wanted-moved[half])))
		}
		piece := loadHalves(e.readerOf(s.Array), size, addresses...)
		if pieces = append(pieces, piece); size == 4 && end == lanes*stride {
			continue
		}
		picked := e.pickBytes(piece, func(i int) int {
			if at := i%xmm/size*stride + field + i%size - from; 0 <= at && at < xmm {
				return at + moved[i/xmm]
			}
			return -1
		})
		if result.virtual != nil {
			picked = e.symmetric("VPOR", result, picked)
		}
		result = picked
	}
	if result.virtual == nil {
		// One instruction takes the even or the odd lanes of two registers.
		result = e.binary("VSHUFPS", pieces[0], pieces[1], pattern([]uint8{0x88, 0xdd}[field/size]))
	}
	result.lanes = lanes
	return result
}

// storeRun writes the lanes of v one after the other.
func (e *emitter) storeRun(v vec, address arg) {
	e.stores++
	switch bytes := v.bytes(); {
	case bytes <= 2:
		e.emit(acts, "VPEXTR"+suffix(bytes), immediate(0), v.as(xmm), address)
	case bytes < xmm:
		e.emit(acts, "VMOVS"+floatSuffix(bytes)[1:], v.as(xmm), address)
	default:
		e.emit(acts, "VMOVUPS", v.operand(), address)
	}
}

// storeEach writes lanes one by one.
func (e *emitter) storeEach(v vec, address func(lane int) arg) {
	if v.bytes() == ymm {
		e.storeEach(vec{v.virtual, v.size, v.lanes / 2}, address)
		if v.size == xmm {
			e.emit(acts, "VEXTRACTF128", immediate(1), v.as(ymm), address(1))
			return
		}
		e.storeEach(e.upper(v), func(lane int) arg { return address(v.lanes/2 + lane) })
		return
	}
	e.storeRun(vec{v.virtual, v.size, 1}, address(0))
	for lane := 1; lane < v.lanes; lane++ {
		e.emit(acts, "VPEXTR"+suffix(v.size), immediate(int64(lane)), v.as(xmm), address(lane))
	}
}

// interleave returns the registers that hold fields as records.
func (e *emitter) interleave(fields []vec) (records []vec) {
	if len(fields) == 1 {
		return fields
	}
	first, second := e.interleave(fields[:len(fields)/2]), e.interleave(fields[len(fields)/2:])
	for i := range first {
		records = append(records, e.zip(first[i], second[i])...)
	}
	return records
}

// store carries out a Store node, for the lanes of the step that start at first.
func (e *emitter) store(n *vector.Node, fields []vec, first int) {
	s, count := n.Stream, int64(len(fields))
	for i := range fields {
		fields[i].lanes = e.step.lanes
	}
	for _, records := range e.interleave(fields) {
		address := func(lane int) arg { return e.address(s, n.Offset, first+lane) }
		switch {
		case s.Stride.Is(count):
			e.storeRun(records, address(0))
		case s.Stride.Is(-count):
			e.storeRun(e.reverse(records), address(records.lanes-1))
		default:
			e.storeEach(records, address)
		}
		first += records.lanes
	}
}

// gather carries out a Gather node. It reads lane by lane, which is as fast as
// the gather instructions on most processors, and serves every size.
func (e *emitter) gather(n *vector.Node, index vec) vec {
	size, array := vector.Size(n.Kind), n.Array
	if index.splat {
		index.lanes = 1
	}
	if !n.Checked && size == 4 && index.size == 4 && len(array.Table) <= 8 {
		var content [ymm]byte
		copy(content[:], encode(array.Table))
		index.virtual = e.value(packed, ymm, instr{opcode: "VPERMD", args: []arg{e.bytesConstant(content).as(ymm), index.as(ymm)}, bytes: ymm})
		return index
	}
	indexes := e.scratch()
	e.storeRun(index, indexes)
	return e.loadEach(e.volatile, size, index.lanes, func(lane int) arg {
		opcode := map[int]string{4: "MOVLQSX", 8: "MOVQ"}[index.size]
		i := e.volatile(general, quad, instr{opcode: opcode, args: []arg{indexes.plus(int64(lane * index.size))}})
		if n.Checked {
			e.emit(acts, "CMPQ", i.q(), e.length(array))
			e.jump("JCC", finished)
		}
		if array.Parts == 2 {
			i = e.scaled(i, 2)
		}
		return indexed(e.start(array), i, int64(size)).plus(n.Offset * int64(size))
	})
}

func (e *emitter) length(array *vector.Array) arg {
	if array.Table != nil {
		return immediate(int64(len(array.Table)))
	}
	return e.resident(general, e.places[array.Param][1]).q()
}
