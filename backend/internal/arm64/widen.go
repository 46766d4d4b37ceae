package arm64

import (
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/internal/num"
)

var zips = [2]string{"VZIP1", "VZIP2"}

// Widen doubles the size of lanes until it is reached.
func (s isa) Widen(b *builder, op machine.Operation, x *reg, size, part int) *reg {
	narrow := size / 2
	if narrow > op.Size {
		x = s.Widen(b, op, x, narrow, part/2)
	}
	switch part %= 2; {
	case op.Kind == num.Bool:
		return uniform(b, zips[part], narrow, x, x)
	case floats.Has(op.Kind):
		return value(b, "VFCVTL", size, half(x, narrow, part))
	case signed.Has(op.Kind):
		return value(b, "VSXTL", size, half(x, narrow, part))
	}
	// Neoverse has twice as many units for this as for VUXTL, which is a shift.
	return uniform(b, zips[part], narrow, x, splat(b, 1, 0))
}

// An extension says that a register has the same integers as a half of another,
// whose lanes have half the size. It may hold both for signed and unsigned lanes.
type extension struct {
	source               *reg
	size, part           int
	isSigned, isUnsigned bool
}

func (e extension) operand() operand { return half(e.source, e.size, e.part) }

// extensionOf returns what was widened to get the lanes of r, which have that size.
func extensionOf(r *reg, size int) (e extension, ok bool) {
	if from := computedBy(r, "VSXTL", size); from != nil {
		return extension{source: from[0].Reg, size: size / 2, part: partOf(from[0]), isSigned: true}, true
	}
	for part, zip := range zips {
		if from := computedBy(r, zip, size/2); from != nil && isZero(from[1].Reg) {
			inner, _ := extensionOf(from[0].Reg, size/2)
			return extension{source: from[0].Reg, size: size / 2, part: part, isSigned: inner.isUnsigned, isUnsigned: true}, true
		}
	}
	return extension{}, false
}

// narrowed is like extensionOf, and also takes a constant that fits narrower lanes.
func narrowed(b *builder, r *reg, size int) (e extension, ok bool) {
	n, isSplat := splatOf(r, size)
	if !isSplat {
		return extensionOf(r, size)
	}
	bits := 4 * size
	e = extension{source: splat(b, size/2, n), size: size / 2, isUnsigned: n>>bits == 0}
	e.isSigned = (n+1<<(bits-1))&laneMask(size)>>bits == 0
	return e, e.isSigned || e.isUnsigned
}

// long returns the result of an instruction that widens both operands, if that is
// how x and y came about, or else nil.
func long(b *builder, opcode string, size int, x, y *reg) *reg {
	_, xIsWidened := extensionOf(x, size)
	_, yIsWidened := extensionOf(y, size)
	if !xIsWidened && !yIsWidened {
		return nil
	}
	first, _ := narrowed(b, x, size)
	second, _ := narrowed(b, y, size)
	bothUnsigned := first.isUnsigned && second.isUnsigned
	if !bothUnsigned && !(first.isSigned && second.isSigned) {
		return nil
	}
	left, right := first.operand(), second.operand()
	if !align(&left, &right) {
		return nil
	}
	return value(b, withSign(opcode, !bothUnsigned), size, left, right)
}

// align makes two operands name the same half of their registers, if that takes no
// instruction, and reports whether they do.
func align(x, y *operand) bool {
	switch {
	case halvesAreEqual(x.Reg):
		x.View = y.View
	case halvesAreEqual(y.Reg):
		y.View = x.View
	}
	return x.View == y.View
}

func halvesAreEqual(r *reg) bool {
	if _, ok := splatOf(r, 8); ok {
		return true
	}
	if r.Def == nil {
		return false
	}
	switch args := r.Def.Args; r.Def.Opcode {
	case "VDUP", "VLD1R":
		return true
	case "VUZP1", "VUZP2":
		return args[0].Reg == args[1].Reg
	}
	return false
}
