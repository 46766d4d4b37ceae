package trial

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
)

// checkArrays compares each array with what the whole call must leave there.
func (c *call) checkArrays() error {
	for i, a := range c.arrays {
		want := c.Args[i].Want
		if want == nil {
			want = c.Args[i].Data
		}
		if a == nil || bytes.Equal(a.data, want) {
			continue
		}
		size := int(a.elem.Size())
		for at := 0; at < len(want); at += size {
			if got, want := a.data[at:at+size], want[at:at+size]; !c.same(a.elem, got, want) {
				return fmt.Errorf("element %d of argument %d is %v, want %v", at/size, i, show(a.elem, got), show(a.elem, want))
			}
		}
	}
	return nil
}

// checkPrefix replays the writes until the arrays are as the call left them.
func (c *call) checkPrefix() error {
	type element struct{ arg, offset int }
	replayed := make([][]byte, len(c.arrays))
	differing := map[element]bool{}
	compare := func(arg, from, to int) {
		a := c.arrays[arg]
		size := int(a.elem.Size())
		for at := from - from%size; at < to; at += size {
			if c.same(a.elem, a.data[at:at+size], replayed[arg][at:at+size]) {
				delete(differing, element{arg, at})
			} else {
				differing[element{arg, at}] = true
			}
		}
	}
	for i, a := range c.arrays {
		if a != nil && !bytes.Equal(a.data, c.Args[i].Data) {
			replayed[i] = bytes.Clone(c.Args[i].Data)
			compare(i, 0, len(a.data))
		}
	}
	for _, w := range c.Writes {
		if len(differing) == 0 {
			break
		}
		if replayed[w.Arg] == nil {
			replayed[w.Arg] = bytes.Clone(c.Args[w.Arg].Data)
		}
		copy(replayed[w.Arg][w.Offset:], w.Data)
		compare(w.Arg, w.Offset, w.Offset+len(w.Data))
	}
	if len(differing) > 0 {
		return fmt.Errorf("after %q the arrays are in a state that the source never reaches: %v", c.failure, c.checkArrays())
	}
	return nil
}

func (c *call) same(t reflect.Type, x, y []byte) bool {
	return bytes.Equal(x, y) || bytes.Equal(c.canonical(t, bytes.Clone(x)), c.canonical(t, bytes.Clone(y)))
}

// canonical rewrites values of type t so that those which count as equal have the
// same bytes: all NaNs, both zeros in a fast kernel, and structs whatever their padding.
func (c *call) canonical(t reflect.Type, data []byte) []byte {
	order := binary.NativeEndian
	switch t.Kind() {
	case reflect.Float32, reflect.Complex64:
		for at := 0; at < len(data); at += 4 {
			x := math.Float32frombits(order.Uint32(data[at:]))
			order.PutUint32(data[at:], math.Float32bits(float32(c.canonicalFloat(float64(x)))))
		}
	case reflect.Float64, reflect.Complex128:
		for at := 0; at < len(data); at += 8 {
			x := math.Float64frombits(order.Uint64(data[at:]))
			order.PutUint64(data[at:], math.Float64bits(c.canonicalFloat(x)))
		}
	case reflect.Struct:
		for rest := data; len(rest) > 0; rest = rest[t.Size():] {
			var end uintptr
			for i := range t.NumField() {
				field := t.Field(i)
				clear(rest[end:field.Offset])
				end = field.Offset + field.Type.Size()
				c.canonical(field.Type, rest[field.Offset:end])
			}
			clear(rest[end:t.Size()])
		}
	}
	return data
}

func (c *call) canonicalFloat(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return math.NaN()
	case x == 0 && c.fast:
		return 0
	}
	return x
}

func show(t reflect.Type, data []byte) reflect.Value {
	v := reflect.New(t).Elem()
	copy(bytesOf(v), data)
	return v
}
