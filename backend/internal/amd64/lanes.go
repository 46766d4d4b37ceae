package amd64

import (
	"math/bits"
	"slices"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A vec is a register whose first lanes, of size bytes each, hold a value. What
// the rest holds does not matter. A mask has all bits of a lane set or none.
type vec struct {
	*virtual
	size, lanes int
}

func (v vec) bytes() int { return v.size * v.lanes }

// width returns the narrowest register that holds v.
func (v vec) width() int { return max(xmm, v.bytes()) }

func (v vec) operand() arg { return v.as(v.width()) }

// suffix returns the letter for integer lanes of a size.
func suffix(size int) string { return string("BWDQ"[bits.TrailingZeros(uint(size))]) }

// floatSuffix returns the letters for float lanes of a size.
func floatSuffix(size int) string { return map[int]string{4: "PS", 8: "PD"}[size] }

// lanewise returns the result of in, which treats every lane alike. Its operands
// are the immediates that it has already, and then operands.
func (e *emitter) lanewise(in instr, operands ...vec) vec {
	result := vec{size: operands[0].size}
	splat := true
	for _, v := range operands {
		if !v.splat {
			splat, result.lanes = false, v.lanes
		}
	}
	if splat {
		// All steps can share it, whatever their lanes.
		result.lanes = ymm / result.size
	}
	width := result.width()
	if in.bytes != 0 {
		in.bytes, in.slot = width, in.slot+len(in.args)
	}
	for _, v := range operands {
		in.args = append(in.args, v.as(width))
	}
	result.virtual = e.value(packed, width, in)
	result.splat = result.splat || splat
	return result
}

// mayRead is the bytes of an instruction that can read memory, until lanewise
// knows how many.
const mayRead = 1

// binary returns x opcode y.
func (e *emitter) binary(opcode string, x, y vec, immediates ...arg) vec {
	return e.lanewise(instr{opcode: opcode, args: immediates, bytes: mayRead}, y, x)
}

// symmetric is like binary, for operands that can change places.
func (e *emitter) symmetric(opcode string, x, y vec, immediates ...arg) vec {
	return e.lanewise(instr{opcode: opcode, args: immediates, bytes: mayRead, commutes: true}, y, x)
}

func (e *emitter) unary(opcode string, x vec, immediates ...arg) vec {
	return e.lanewise(instr{opcode: opcode, args: immediates, bytes: mayRead}, x)
}

func (e *emitter) shifted(opcode string, x vec, count int) vec {
	return e.lanewise(instr{opcode: opcode, args: []arg{immediate(int64(count))}}, x)
}

// shuffle returns the result of an instruction that moves data between lanes.
func (e *emitter) shuffle(opcode string, size, lanes int, args ...arg) vec {
	v := vec{size: size, lanes: lanes}
	v.virtual = e.value(packed, v.width(), instr{opcode: opcode, args: args})
	return v
}

// bytesConstant returns a constant register.
func (e *emitter) bytesConstant(content [ymm]byte) *virtual {
	return e.resident(packed, e.data.constant(content[:]))
}

// constant returns the same bits in each lane of a size.
func (e *emitter) constant(size int, bits uint64) vec {
	var content [ymm]byte
	for i := range content {
		content[i] = byte(bits >> (8 * (i % size)))
	}
	v := vec{e.bytesConstant(content), size, ymm / size}
	v.splat = true
	return v
}

// dwords returns a constant of 32-bit lanes.
func (e *emitter) dwords(lane func(i int) int) *virtual {
	var content [ymm]byte
	for i := range content {
		content[i] = byte(lane(i/4) >> (8 * (i % 4)))
	}
	return e.bytesConstant(content)
}

func (e *emitter) ones(size int) vec { return e.constant(size, ^uint64(0)) }

func (e *emitter) signBits(size int) vec { return e.constant(size, 1<<(8*size-1)) }

func broadcastOpcode(size int) string {
	if size >= 4 {
		return "VBROADCASTS" + floatSuffix(size)[1:]
	}
	return "VPBROADCAST" + suffix(size)
}

// broadcast returns the first lane of v in all lanes.
func (e *emitter) broadcast(v vec) vec {
	if !v.splat {
		v = e.shuffle(broadcastOpcode(v.size), v.size, ymm/v.size, v.as(xmm))
		v.splat = true
	}
	return v
}

// pickBytes rearranges each half of x on its own. Byte i of the result comes
// from byte source(i) of the same half, or is zero if that is negative.
func (e *emitter) pickBytes(x vec, source func(i int) int) vec {
	var control [ymm]byte
	for i := range control {
		control[i] = byte(max(source(i), -1))
	}
	return e.binary("VPSHUFB", x, vec{e.bytesConstant(control), x.size, x.lanes})
}

// pickDwords rearranges the 32-bit lanes of all of x.
func (e *emitter) pickDwords(x vec, source func(i int) int) vec {
	x.virtual = e.value(packed, ymm, instr{opcode: "VPERMD", args: []arg{x.as(ymm), e.dwords(source).as(ymm)}, bytes: ymm})
	return x
}

// resize returns integers in lanes of another size: cut off, or else extended.
func (e *emitter) resize(x vec, size int, signed bool) vec {
	switch ratio := x.size / size; {
	case size == x.size:
		return x
	case size > x.size:
		opcode := map[bool]string{false: "VPMOVZX", true: "VPMOVSX"}[signed]
		return e.widen(opcode+suffix(x.size)+suffix(size), x, size)
	case x.bytes() == ymm && x.size == 8:
		return e.resize(vec{e.pickDwords(x, func(i int) int { return 2 * i % 8 }).virtual, 4, x.lanes}, size, signed)
	default:
		cut := e.pickBytes(x, func(i int) int { return (i/size*x.size + i%size) % xmm })
		if x.bytes() == ymm {
			kept := 4 / ratio // dwords in each half
			cut = e.pickDwords(cut, func(i int) int { return (i/kept*4 + i%kept) % 8 })
		}
		return vec{cut.virtual, size, x.lanes}
	}
}

// widen returns the result of an instruction that makes the lanes of x wider.
func (e *emitter) widen(opcode string, x vec, size int) vec {
	wide := vec{size: size, lanes: x.lanes}
	wide.virtual = e.value(packed, wide.width(), instr{opcode: opcode, args: []arg{x.as(xmm)}, bytes: wide.width() * x.size / size})
	return wide
}

// maskOf returns a mask with lanes of a size.
func (e *emitter) maskOf(mask vec, size int) vec {
	if mask.splat {
		return vec{mask.virtual, size, ymm / size}
	}
	return e.resize(mask, size, true)
}

// convert carries out a Convert node.
func (e *emitter) convert(x vec, from, to num.Kind) vec {
	size := vector.Size(to)
	if x.splat && size != x.size {
		x.lanes = 1
	}
	narrowing := map[int]string{xmm: "X", ymm: "Y"}[x.width()]
	switch kinds := [2]num.Kind{from, to}; {
	case !slices.ContainsFunc(kinds[:], num.Floats.Has):
		return e.resize(x, size, num.Signed.Has(from))
	case kinds == [2]num.Kind{num.Int32, num.Float32}:
		return e.unary("VCVTDQ2PS", x)
	case kinds == [2]num.Kind{num.Float32, num.Int32}:
		return e.unary("VCVTTPS2DQ", x)
	case from == num.Int32:
		return e.widen("VCVTDQ2PD", x, size)
	case from == num.Float32:
		return e.widen("VCVTPS2PD", x, size)
	case to == num.Int32:
		return e.shuffle("VCVTTPD2DQ"+narrowing, size, x.lanes, x.operand())
	}
	return e.shuffle("VCVTPD2PS"+narrowing, size, x.lanes, x.operand())
}

// reverse returns the lanes of x in the opposite order.
func (e *emitter) reverse(x vec) vec {
	opposite := func(i, size, all int) int { return (all - size - i/size*size + i%size) & (all - 1) }
	switch {
	case x.splat || x.lanes == 1:
		return x
	case x.bytes() == ymm && x.size >= 4:
		return e.pickDwords(x, func(i int) int { return opposite(i, x.size/4, 8) })
	}
	within := e.pickBytes(x, func(i int) int { return opposite(i, x.size, min(x.bytes(), xmm)) })
	if x.bytes() < ymm {
		return within
	}
	return e.shuffle("VPERMQ", x.size, x.lanes, pattern(0x4e), within.as(ymm))
}

// upper returns the second half of the lanes of x.
func (e *emitter) upper(x vec) vec {
	if x.bytes() == ymm {
		return e.shuffle("VEXTRACTF128", x.size, x.lanes/2, immediate(1), x.as(ymm))
	}
	return e.shuffle("VPSRLDQ", x.size, x.lanes/2, immediate(int64(x.bytes()/2)), x.as(xmm))
}

// zip returns lanes of twice the size, each made of a lane of x and one of y.
// They may need two registers.
func (e *emitter) zip(x, y vec) []vec {
	opcode := map[int]string{1: "BW", 2: "WD", 4: "DQ", 8: "QDQ"}[x.size]
	half := func(which string) vec {
		return e.shuffle("VPUNPCK"+which+opcode, x.size, x.lanes, y.operand(), x.operand())
	}
	size := 2 * x.size
	switch {
	case x.bytes() < xmm:
		return []vec{{half("L").virtual, size, x.lanes}}
	case x.bytes() == xmm:
		return []vec{{half("L").virtual, size, x.lanes / 2}, {half("H").virtual, size, x.lanes / 2}}
	}
	low, high := half("L").as(ymm), half("H").as(ymm)
	return []vec{
		e.shuffle("VINSERTI128", size, x.lanes/2, immediate(1), high.reg.as(xmm), low),
		e.shuffle("VPERM2I128", size, x.lanes/2, pattern(0x31), high, low),
	}
}
