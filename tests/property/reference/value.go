package reference

import (
	"encoding/binary"
	"go/constant"
	"math"
	"slices"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
)

// A value is a scalar unless ref holds a tuple, a list, a *record, a *view or a *function.
type value struct {
	num.Value
	ref any
}

type (
	// untyped is the ref of a scalar that has met only literals.
	untyped struct{}
	tuple   []value
	list    []value
	// A record is a Go struct. It is never changed.
	record struct {
		typ  *gotype.Type
		data []byte
	}
	function struct {
		params       []*syntax.Param
		result, body syntax.Expr
		captured     []binding
	}
)

var unit = value{ref: tuple{}}

func integer(n int) value { return value{Value: num.OfInt(num.Int, int64(n))} }

func boolean(b bool) value { return value{Value: num.OfBool(b)} }

func (v value) isUntyped() bool {
	_, ok := v.ref.(untyped)
	return ok
}

func literal(c constant.Value) value {
	for _, k := range []num.Kind{num.String, num.Int, num.Uint64, num.Float64, num.Complex128} {
		v, fits := num.OfConstant(k, c)
		if fits && (c.Kind() == constant.Int || !num.Integers.Has(k)) {
			return value{v, untyped{}}
		}
	}
	panic("no kind holds " + c.String())
}

func convert(v value, k num.Kind) value {
	if v.Kind == k {
		return value{Value: v.Value}
	}
	converted, _ := num.Apply(num.Convert, k, v.Value)
	return value{Value: converted}
}

// like gives v the kind of other, if v has none of its own.
func like(v, other value) value {
	if !v.isUntyped() {
		return v
	}
	switch {
	case other.ref == nil:
		return convert(v, other.Kind)
	case other.isUntyped() && other.Kind > v.Kind:
		return value{convert(v, other.Kind).Value, untyped{}}
	}
	return v
}

// Size returns the number of bytes that a value of type t takes.
func Size(t *gotype.Type) int {
	switch {
	case t.Struct != nil:
		return int(t.Struct.Size)
	case t.Kind == num.Bool:
		return 1
	}
	return t.Kind.Bits() / 8
}

// Append appends v as it lies in memory.
func Append(data []byte, v num.Value) []byte {
	order := binary.LittleEndian
	switch {
	case num.Complexes.Has(v.Kind):
		return Append(Append(data, num.OfFloat(v.Kind.Part(), v.Float())), num.OfFloat(v.Kind.Part(), v.Imag()))
	case v.Kind == num.Float32:
		return order.AppendUint32(data, math.Float32bits(float32(v.Float())))
	case v.Kind == num.Bool || v.Kind.Bits() == 8:
		return append(data, byte(v.Uint()))
	case v.Kind.Bits() == 16:
		return order.AppendUint16(data, uint16(v.Uint()))
	case v.Kind.Bits() == 32:
		return order.AppendUint32(data, uint32(v.Uint()))
	}
	return order.AppendUint64(data, v.Uint())
}

// Scalar returns the scalar at the start of data.
func Scalar(k num.Kind, data []byte) num.Value {
	order := binary.LittleEndian
	switch {
	case num.Complexes.Has(k):
		return num.OfComplex(k, Scalar(k.Part(), data).Float(), Scalar(k.Part(), data[k.Bits()/16:]).Float())
	case k == num.Float32:
		return num.OfFloat(k, float64(math.Float32frombits(order.Uint32(data))))
	case k == num.Float64:
		return num.OfFloat(k, math.Float64frombits(order.Uint64(data)))
	case k == num.Bool:
		return num.OfBool(data[0] != 0)
	case k.Bits() == 8:
		return num.OfUint(k, uint64(data[0]))
	case k.Bits() == 16:
		return num.OfUint(k, uint64(order.Uint16(data)))
	case k.Bits() == 32:
		return num.OfUint(k, uint64(order.Uint32(data)))
	}
	return num.OfUint(k, order.Uint64(data))
}

func decode(t *gotype.Type, data []byte) value {
	if t.Struct != nil {
		return value{ref: &record{t, slices.Clone(data[:Size(t)])}}
	}
	return value{Value: Scalar(t.Kind, data)}
}

func encode(t *gotype.Type, v value) []byte {
	if r, ok := v.ref.(*record); ok {
		return r.data
	}
	return Append(nil, like(v, value{Value: num.Value{Kind: t.Kind}}).Value)
}

// field returns the type of a field of t, and its offset.
func field(t *gotype.Type, name string) (*gotype.Type, int) {
	offset := 0
	for _, f := range t.Struct.Paths[name] {
		t, offset = f.Type, offset+int(f.Offset)
	}
	return t, offset
}

func (r *record) get(name string) value {
	t, offset := field(r.typ, name)
	return decode(t, r.data[offset:])
}

func (r *record) with(name string, v value) *record {
	t, offset := field(r.typ, name)
	data := slices.Clone(r.data)
	copy(data[offset:], encode(t, v))
	return &record{r.typ, data}
}
