package forms

import (
	"encoding/binary"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// WordType returns the type of the word that a load gives.
func WordType(load *core.Builtin) *core.Scalar {
	if pair, ok := load.Type.(*core.Product); ok {
		return pair.Elems[0].(*core.Down).Body.(*core.Scalar)
	}
	return load.Type.(*core.Scalar)
}

// Word returns the number of kind k that has the given bytes.
func Word(k num.Kind, bytes []byte, bigEndian bool) num.Value {
	var padded [8]byte
	copy(padded[:], bytes)
	if bigEndian {
		slices.Reverse(padded[:len(bytes)])
	}
	bits := binary.LittleEndian.Uint64(padded[:])
	switch k {
	case num.Float32:
		return total(num.FromBits32, k, num.OfUint(num.Uint32, bits))
	case num.Float64:
		return total(num.FromBits, k, num.OfUint(num.Uint64, bits))
	}
	return num.OfUint(k, bits)
}

// Bytes is the inverse of Word.
func Bytes(word num.Value, bigEndian bool) []byte {
	switch word.Kind {
	case num.Float32:
		word = total(num.ToBits32, num.Uint32, word)
	case num.Float64:
		word = total(num.ToBits, num.Uint64, word)
	}
	bytes := binary.LittleEndian.AppendUint64(nil, word.Uint())[:word.Kind.Bits()/8]
	if bigEndian {
		slices.Reverse(bytes)
	}
	return bytes
}

// total applies an operation that cannot fail.
func total(op num.Op, result num.Kind, x num.Value) num.Value {
	v, _ := num.Apply(op, result, x)
	return v
}
