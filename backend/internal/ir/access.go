package ir

import (
	"strconv"

	"example.com/elevator/internal/num"
)

// An Access describes an instruction that reads or writes elements of an array.
type Access struct {
	// Array is a slice or, for a read, perhaps a String.
	Array, Index *Value
	// Width is the number of elements from Index on. It is 1 but for a word.
	Width int
	// Path names the field of the element, and is empty for all of it.
	Path   FieldPath
	Writes bool
	// Value is what is loaded or stored.
	Value *Value
}

// Access describes in if it loads or stores an element, a word or a field. In
// all of those the array is Args[0] and the index Args[1].
func (in *Instr) Access() (a Access, ok bool) {
	switch in.Op {
	case OpLoad, OpLoadWord, OpLoadField:
		a.Value = in.Results[0]
	case OpStore, OpStoreWord, OpStoreField:
		a.Value, a.Writes = in.Args[2], true
	default:
		return a, false
	}
	a.Array, a.Index, a.Width, a.Path = in.Args[0], in.Args[1], 1, in.Path
	if in.Op == OpLoadWord || in.Op == OpStoreWord {
		a.Width = a.Value.Kind().Bits() / 8
	}
	return a, true
}

// Elem returns the type of the elements of a slice or a String, or else nil.
func Elem(t Type) Type {
	if slice, ok := t.(*Slice); ok {
		return slice.Elem
	}
	if scalarKind(t) == num.String {
		return Scalar{Kind: num.Uint8}
	}
	return nil
}

// Headroom returns how far the length of an array stays below the greatest Int. No
// slice whose elements take memory comes near it.
func Headroom(xs *Value) int64 {
	if Size(Elem(xs.Type)) == 0 {
		return 0
	}
	return 1 << 18
}

// StringTable returns the Table and the Spelling of an OpLookup in a constant string.
func StringTable(text string) ([]num.Value, *Spelling) {
	table := make([]num.Value, len(text))
	for i := range table {
		table[i] = num.OfUint(num.Uint8, uint64(text[i]))
	}
	return table, &Spelling{Literal: strconv.Quote(text)}
}

// Root returns the array that v is a window of, at any depth, or else v.
func (v *Value) Root() *Value {
	for v.From(OpWindow) != nil {
		v = v.Def.Args[0]
	}
	return v
}

// InPlace says what an inplace export does with an array that it takes.
type InPlace uint8

// The uses of an array. The zero InPlace is that of any other value.
const (
	ReadInPlace InPlace = iota + 1
	WrittenInPlace
)

// MayCoincide reports whether two different parameters of an inplace export may
// be the very same slice. They overlap in no other way. Lowered code never reads
// an element of the one after it has written that element of the other, and
// every pass must keep it so, by treating the two as one array.
func MayCoincide(xs, ys *Value) bool {
	return xs.InPlace != 0 && ys.InPlace != 0 && xs.InPlace != ys.InPlace && Identical(xs.Type, ys.Type)
}
