package kerneltest

import (
	"fmt"
	"math"
	"reflect"
)

// An outcome is all that a call leaves: its results, and its arguments.
type outcome struct {
	results, args []reflect.Value
}

func (in inputs) outcome(c contender) (o outcome, err error) {
	defer c.enter()()
	defer catch(&err, c.String())
	in.load(c.f)
	c.f.Repeat(1)
	for _, pointer := range c.f.Results {
		o.results = append(o.results, reflect.ValueOf(pointer).Elem())
	}
	return outcome{snapshot(o.results), snapshot(in.args)}, nil
}

// snapshot copies values, and the elements of those that are slices.
func snapshot(values []reflect.Value) []reflect.Value {
	copies := make([]reflect.Value, len(values))
	for i, v := range values {
		copies[i] = reflect.New(v.Type()).Elem()
		if v.Kind() == reflect.Slice {
			v = reflect.AppendSlice(copies[i], v)
		}
		copies[i].Set(v)
	}
	return copies
}

// rounding returns the error allowed between two orders of computing with n
// floats, in units in the last place of the largest of them. Rounding errors
// add up like a random walk.
func rounding(n int) float64 { return 64 * math.Sqrt(float64(max(n, 1))) }

type difference struct {
	place, got, want string
}

// in returns d as a difference in something that holds its place.
func (d *difference) in(format string, args ...any) *difference {
	if d != nil {
		d.place = fmt.Sprintf(format, args...) + d.place
	}
	return d
}

// difference returns the first place where got is not o.
func (o outcome) difference(got outcome, ulps float64) *difference {
	inputScale := 0.0
	for i, want := range o.args {
		scale := magnitude(want)
		inputScale = max(inputScale, scale)
		if d := tolerance(ulps*scale).compare(got.args[i], want); d != nil {
			return d.in("argument %d", i+1)
		}
	}
	for i, want := range o.results {
		// A sum may cancel to much less than its terms.
		if d := tolerance(ulps*max(inputScale, magnitude(want))).compare(got.results[i], want); d != nil {
			return d.in("result %d", i+1)
		}
	}
	return nil
}

// magnitude returns the size of the largest finite float in v.
func magnitude(v reflect.Value) (largest float64) {
	finite := func(x float64) float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return 0
		}
		return math.Abs(x)
	}
	switch {
	case v.CanFloat():
		return finite(v.Float())
	case v.CanComplex():
		return max(finite(real(v.Complex())), finite(imag(v.Complex())))
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		for i := range v.Len() {
			largest = max(largest, magnitude(v.Index(i)))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			largest = max(largest, magnitude(v.Field(i)))
		}
	}
	return largest
}

// A tolerance, times the precision of a float type, is the distance allowed
// between two floats. Zero asks for the same bits, NaN payloads aside.
type tolerance float64

func (t tolerance) near(got, want float64, bits int) bool {
	if math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want) {
		return true
	}
	precision := 0x1p-52
	if bits == 32 {
		precision = 0x1p-23
	}
	return t > 0 && math.Abs(got-want) <= float64(t)*precision
}

func (t tolerance) compare(got, want reflect.Value) *difference {
	same := true
	switch want.Kind() {
	case reflect.Float32, reflect.Float64:
		same = t.near(got.Float(), want.Float(), want.Type().Bits())
	case reflect.Complex64, reflect.Complex128:
		g, w, bits := got.Complex(), want.Complex(), want.Type().Bits()/2
		same = t.near(real(g), real(w), bits) && t.near(imag(g), imag(w), bits)
	case reflect.Slice, reflect.Array:
		if got.Len() != want.Len() {
			return &difference{"'s length", fmt.Sprint(got.Len()), fmt.Sprint(want.Len())}
		}
		for i := range want.Len() {
			if d := t.compare(got.Index(i), want.Index(i)); d != nil {
				return d.in("[%d]", i)
			}
		}
	case reflect.Struct:
		for i := range want.NumField() {
			if d := t.compare(got.Field(i), want.Field(i)); d != nil {
				return d.in(".%s", want.Type().Field(i).Name)
			}
		}
	case reflect.Pointer, reflect.Interface:
		if got.IsNil() || want.IsNil() {
			same = got.IsNil() == want.IsNil()
		} else if same = got.Elem().Type() == want.Elem().Type(); same && !(want.Kind() == reflect.Pointer && got.Equal(want)) {
			return t.compare(got.Elem(), want.Elem())
		}
	case reflect.Func:
		same = got.IsNil() == want.IsNil()
	case reflect.Map:
		same = fmt.Sprint(got) == fmt.Sprint(want) // fmt sorts the keys, and reads unexported fields
	default:
		same = got.Equal(want)
	}
	if same {
		return nil
	}
	return &difference{got: fmt.Sprint(got), want: fmt.Sprint(want)}
}
