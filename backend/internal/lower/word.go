package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/num"
)

// A word describes a number as the bytes that hold it.
type word struct {
	// bits is the unsigned type of the number's width.
	bits *shape.Shape
	// float is the predeclared type of a float, and else nil. toBits and fromBits go between the two.
	float            *shape.Shape
	toBits, fromBits num.Op
}

func (l *lowerer) wordOf(s *shape.Shape) word {
	switch kind := kindOf(s); kind {
	case num.Float32:
		return word{l.scalarShape(num.Uint32), l.scalarShape(kind), num.ToBits32, num.FromBits32}
	case num.Float64:
		return word{l.scalarShape(num.Uint64), l.scalarShape(kind), num.ToBits, num.FromBits}
	default:
		return word{bits: l.scalarShape(kind.Unsigned())}
	}
}

// loadWord returns the number of shape s that starts at a byte of a string or a slice.
func (l *lowerer) loadWord(bytes, index value, s *shape.Shape, bigEndian bool) value {
	w := l.wordOf(s)
	width := kindOf(s).Bits() / 8
	text, isText := bytes.(constant)
	at, isConstant := index.(constant)
	var v value
	switch {
	case width == 1:
		return l.convertTo(l.elementAt(bytes, index, w.bits), s)
	case isText && isConstant:
		if at.Uint() > uint64(len(text.Text())) || len(text.Text())-int(at.Uint()) < width {
			return l.failWith(outOfRange)
		}
		var n uint64
		for k, b := range []byte(text.Text()[at.Uint():][:width]) {
			n |= uint64(b) << (8 * k)
		}
		v = l.number(int64(n), w.bits)
	default:
		v = &dynamic{held: l.op(ir.OpLoadWord, w.bits.Go, l.indexed(bytes), l.scalar(l.toInt(index))), shape: w.bits}
	}
	if bigEndian {
		v = l.calc(num.ReverseBytes, v)
	}
	if w.float != nil {
		v = l.calc(w.fromBits, v)
	}
	return l.convertTo(v, s)
}

func (l *lowerer) storeWord(array, index, v value, bigEndian bool) value {
	xs := l.slice(array)
	v = l.plain(v)
	w := l.wordOf(shapeOfScalar(v))
	if w.float != nil {
		v = l.calc(w.toBits, l.convertTo(v, w.float))
	}
	v = l.convertTo(v, w.bits)
	if kindOf(w.bits) == num.Uint8 {
		return l.store(xs, index, nil, v)
	}
	if bigEndian {
		v = l.calc(num.ReverseBytes, v)
	}
	l.emit(l.instr(ir.OpStoreWord, []*ir.Value{l.indexed(xs), l.scalar(l.toInt(index)), l.scalar(v)}))
	return xs
}
