package kerneltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
)

// inputs holds the arguments of a call, and copies from which to restore the
// slices among them. All contenders work on the same memory.
type inputs struct {
	args, saved []reflect.Value
}

func newInputs(args []reflect.Value) inputs { return inputs{args, snapshot(args)} }

// load sets the arguments of f.
func (in inputs) load(f Func) {
	for i, arg := range in.args {
		if arg.Kind() == reflect.Slice {
			reflect.Copy(arg, in.saved[i])
		}
		reflect.ValueOf(f.Args[i]).Elem().Set(arg)
	}
}

// sharing returns inputs in which argument j is the same slice as argument i.
func (in inputs) sharing(i, j int) inputs {
	shared := inputs{slices.Clone(in.args), slices.Clone(in.saved)}
	shared.args[j], shared.saved[j] = in.args[i], in.saved[i]
	return shared
}

// An inputError says that there are no arguments to call a kernel with.
type inputError struct{ error }

// inputs returns arguments of size n on which reference does not panic.
func (c Comparison) inputs(reference contender, n int) (inputs, error) {
	types := pointees(c.Kernel.Args)
	if c.SetUp != nil {
		in, err := c.setUp(types, n)
		if err == nil {
			_, err = in.outcome(reference)
		}
		return in, err
	}
	var first error
	for _, shape := range shapes(types, n) {
		in, err := shape.build(types)
		if err != nil {
			first = err
			break
		}
		if _, err = in.outcome(reference); err == nil {
			return in, nil
		}
		if first == nil {
			first = fmt.Errorf("at size %d, %w", n, err)
		}
	}
	return inputs{}, inputError{fmt.Errorf("%w; write a func(n int) that returns the arguments, marked //elevator:setup %s", first, c.Kernel.Name)}
}

func (c Comparison) setUp(types []reflect.Type, n int) (in inputs, err error) {
	f := reflect.ValueOf(c.SetUp)
	if want := reflect.FuncOf([]reflect.Type{reflect.TypeFor[int]()}, types, false); f.Type() != want {
		return in, fmt.Errorf("the set-up function of %s is a %v, but must be a %v", c.Kernel.Name, f.Type(), want)
	}
	defer catch(&err, "the set-up function")
	return newInputs(f.Call([]reflect.Value{reflect.ValueOf(n)})), nil
}

func catch(err *error, who string) {
	if failure := recover(); failure != nil {
		*err = fmt.Errorf("%s panics: %v", who, failure)
	}
}

// A shape is a guess at how the sizes of a kernel's arguments relate, which
// its signature does not say.
type shape struct {
	n int
	// count is the value of the int arguments.
	count int
	// Every slice or string but the argument at index exact has spare more elements.
	exact, spare int
	// indexes keeps the integers in slices below n.
	indexes bool
}

// shapes lists the guesses, simplest first: an int is a length, or the side of
// a square; a stencil reads past the end of its result; a gather needs indexes.
func shapes(types []reflect.Type, n int) []shape {
	if !slices.ContainsFunc(types, hasLength) {
		return []shape{{n: n, count: 10}}
	}
	var all []shape
	for _, count := range []int{n, int(math.Sqrt(float64(n)))} {
		all = append(all, shape{n: n, count: count}, shape{n: n, count: count, indexes: true})
	}
	for _, spare := range []int{64, 4*n + 1024} {
		for i := len(types) - 1; i >= 0; i-- {
			if hasLength(types[i]) {
				all = append(all, shape{n: n, count: n, exact: i, spare: spare})
			}
		}
	}
	return all
}

func hasLength(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.String }

// build makes the same arguments at every call. Scalars are small, positive
// and rising, so that they serve as divisors, shifts and bounds.
func (s shape) build(types []reflect.Type) (inputs, error) {
	random := rand.New(rand.NewPCG(uint64(s.n), 1))
	args := make([]reflect.Value, len(types))
	for i, t := range types {
		arg := reflect.New(t).Elem()
		args[i] = arg
		length := s.n
		if i != s.exact {
			length += s.spare
		}
		ok := true
		switch {
		case t.Kind() == reflect.String:
			arg.SetString(text(length, random))
		case t.Kind() == reflect.Slice:
			arg.Set(reflect.MakeSlice(t, length, length))
			ok = s.fill(reflect.New(t.Elem()).Elem(), random) && s.fill(arg, random)
		case t.Kind() == reflect.Int || t.Kind() == reflect.Uint:
			arg.Set(reflect.ValueOf(s.count).Convert(t))
		case arg.CanInt() || arg.CanUint():
			arg.Set(reflect.ValueOf(3 + 2*i).Convert(t))
		case arg.CanFloat():
			arg.SetFloat(0.7 + 0.4*float64(i))
		default:
			ok = s.fill(arg, random)
		}
		if !ok {
			return inputs{}, fmt.Errorf("cannot make up argument %d, a %v", i+1, t)
		}
	}
	return newInputs(args), nil
}

// text returns n printable ASCII characters.
func text(n int, random *rand.Rand) string {
	chars := make([]byte, n)
	for i := range chars {
		chars[i] = ' ' + byte(random.IntN('~'-' '+1))
	}
	return string(chars)
}

// fill sets v at random, and reports whether its type allows that.
func (s shape) fill(v reflect.Value, random *rand.Rand) bool {
	float := func() float64 { return 4*random.Float64() - 2 }
	switch {
	case v.CanInt() || v.CanUint():
		bits := random.Uint64()
		if s.indexes {
			bits %= uint64(max(s.n, 1))
		}
		if v.CanInt() {
			v.SetInt(int64(bits))
		} else {
			v.SetUint(bits)
		}
	case v.CanFloat():
		v.SetFloat(float())
	case v.CanComplex():
		v.SetComplex(complex(float(), float()))
	case v.Kind() == reflect.Bool:
		v.SetBool(random.IntN(2) == 1)
	case v.Kind() == reflect.String:
		v.SetString(text(8, random))
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		for i := range v.Len() {
			if !s.fill(v.Index(i), random) {
				return false
			}
		}
	case v.Kind() == reflect.Struct:
		// Kernels see the unexported fields of their own package. Pointers and
		// the like stay nil, since a kernel cannot look into them.
		filled := v.NumField() == 0
		for i := range v.NumField() {
			field := v.Field(i)
			filled = s.fill(reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem(), random) || filled
		}
		return filled
	default:
		return false
	}
	return true
}
