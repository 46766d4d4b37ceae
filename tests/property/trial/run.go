package trial

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"time"
	"unsafe"
)

// patience is how long the trials of one kernel may take before it is taken to hang.
const patience = 30 * time.Second

// Main runs the trials on standard input, given the kernels by name.
func Main(functions map[string]any) {
	debug.SetPanicOnFault(true)
	// A collection would wait for assembly that hangs, and stop the watchdog with it.
	debug.SetGCPercent(-1)
	runtime.GOMAXPROCS(2)
	watchdog := time.AfterFunc(patience, func() {
		fmt.Fprintln(os.Stderr, "the kernel hangs")
		os.Exit(1)
	})
	var arenas []*arena
	for input := gob.NewDecoder(os.Stdin); ; {
		var k Kernel
		if err := input.Decode(&k); err == io.EOF {
			return
		} else if err != nil {
			panic(err)
		}
		fmt.Println(Start, k.Name, 0)
		watchdog.Reset(patience)
		f := reflect.ValueOf(functions[k.Name])
		for len(arenas) < f.Type().NumIn() {
			arenas = append(arenas, &arena{})
		}
		(&runner{k, f, arenas}).run()
		runtime.GC()
	}
}

type runner struct {
	Kernel
	function reflect.Value
	// arenas holds the memory of each argument.
	arenas []*arena
}

func (r *runner) run() {
	for i, t := range r.Trials {
		// Changing what is read-only is slow, so each trial does it once.
		placements := []placement{atEnd, atStart, anywhere, []placement{readOnlyAfter, readOnlyAfter, readOnlyBefore}[i%3]}
		if slices.ContainsFunc(t.Args, func(arg Arg) bool { return arg.Copies > 1 }) {
			placements = []placement{atEnd}
		} else if t.Outcome == Unknown {
			placements = []placement{atEnd, atStart, anywhere}
		}
		var digest uint64
		for _, where := range placements {
			c := r.prepare(t, where, i)
			c.invoke(r.function)
			if err := c.check(); err != nil {
				fmt.Printf("%s %s %d with the slices %s: %v\n", Wrong, r.Name, i, where, err)
				return
			}
			if t.Outcome == FailsEarly || t.Outcome == Unknown {
				digest = digest*31 + c.digest()
			}
		}
		if digest != 0 {
			fmt.Println(Digest, r.Name, i, digest)
		}
	}
}

// A call is a trial in one placement.
type call struct {
	Trial
	fast bool
	args []reflect.Value
	// arrays holds the slices and strings among args, and nil for the others.
	arrays  []*array
	results []reflect.Value
	// failure is the value of a panic.
	failure any
}

// An array is an argument that lies in an arena.
type array struct {
	*arena
	elem reflect.Type
}

func (r *runner) prepare(t Trial, where placement, index int) *call {
	c := &call{Trial: t, fast: r.Fast, arrays: make([]*array, len(t.Args))}
	for i, arg := range t.Args {
		typ := r.function.Type().In(i)
		value := reflect.New(typ).Elem()
		switch {
		case arg.Alias:
			value = c.args[i-1]
		case typ.Kind() == reflect.String:
			c.arrays[i] = &array{r.arenas[i], reflect.TypeFor[byte]()}
			data := r.arenas[i].place(arg, 1, where, index*(2*i+1))
			value.SetString(unsafe.String(unsafe.SliceData(data), len(data)))
		case typ.Kind() == reflect.Slice:
			c.arrays[i] = &array{r.arenas[i], typ.Elem()}
			data := r.arenas[i].place(arg, typ.Elem().Align(), where, index*(2*i+1))
			size := int(typ.Elem().Size())
			// Spare capacity lets a slice expression reach what an index cannot.
			value = reflect.SliceAt(typ.Elem(), unsafe.Pointer(unsafe.SliceData(data)), cap(data)/size).Slice(0, len(data)/size)
		default:
			copy(bytesOf(value), arg.Data)
		}
		c.args = append(c.args, value)
	}
	return c
}

func (c *call) invoke(f reflect.Value) {
	defer func() { c.failure = recover() }()
	c.results = f.Call(c.args)
}

// bytesOf returns the memory of v, or of a copy if v has no address.
func bytesOf(v reflect.Value) []byte {
	if !v.CanAddr() {
		held := reflect.New(v.Type()).Elem()
		held.Set(v)
		v = held
	}
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

func (c *call) check() error {
	if fault, ok := c.failure.(interface{ Addr() uintptr }); ok {
		return c.explainFault(fault.Addr())
	}
	if _, own := c.failure.(string); c.failure != nil && (!own || c.Outcome == Returns) {
		return fmt.Errorf("it panics with %q", c.failure)
	}
	for i, a := range c.arrays {
		if a == nil {
			continue
		}
		if offset, ok := a.strayWrite(); ok {
			return fmt.Errorf("it writes outside argument %d, at byte %d of %d", i, offset, len(a.data))
		}
	}
	switch {
	case c.Outcome == Unknown:
		return nil
	case c.Outcome != Returns && c.failure == nil:
		return errors.New("it returns, and should panic")
	case c.Outcome == FailsEarly:
		return c.checkPrefix()
	}
	for i, result := range c.results {
		if got := bytesOf(result); !c.same(result.Type(), got, c.Results[i]) {
			return fmt.Errorf("result %d is %v, want %v", i, result, show(result.Type(), c.Results[i]))
		}
	}
	return c.checkArrays()
}

func (c *call) explainFault(address uintptr) error {
	for i, a := range c.arrays {
		if a == nil {
			continue
		}
		switch offset, ok := a.locate(address); {
		case ok && 0 <= offset && offset < len(a.data):
			return fmt.Errorf("it writes element %d of argument %d, which the source leaves alone", offset/int(a.elem.Size()), i)
		case ok:
			return fmt.Errorf("it reaches outside argument %d, at byte %d of %d", i, offset, len(a.data))
		}
	}
	return fmt.Errorf("it faults at address %#x", address)
}

func (c *call) digest() uint64 {
	hash := crc32.NewIEEE()
	fmt.Fprint(hash, c.failure != nil)
	for _, result := range c.results {
		hash.Write(c.canonical(result.Type(), bytes.Clone(bytesOf(result))))
	}
	for i, a := range c.arrays {
		if a != nil && c.Args[i].High > 0 {
			hash.Write(c.canonical(a.elem, bytes.Clone(a.data)))
		}
	}
	return uint64(hash.Sum32())
}
