package property

import (
	"context"
	"testing"
	"time"

	"example.com/elevator/tests/elevtest"
)

// Each of these would run for days.
const endless = `
export Outer (&a : Float32 Array) (&b : Float32 Array) (m : Int) =
  for i in 0 .. len a do
    var t = b[i];
    for _ in 0 .. m do for _ in 0 .. m do t := t * 0.5 + b[i] end end;
    a[i] := t
  end;;

export Inner (&a : Float32 Array) (&b : Float32 Array) (m : Int) =
  for _ in 0 .. m do for _ in 0 .. m do
    for i in 0 .. len a do a[i] := a[i] * 0.5 + b[i] end
  end end;;

export Long (&a : Float32 Array) (&b : Float32 Array) (m : Int) =
  for i in 0 .. len a do
    var t = b[i];
    for _ in 0 .. m * m do t := t * 0.5 + b[i] end;
    a[i] := t
  end;;
`

const collectMain = `package main

import (
	"runtime"
	"time"
)

func main() {
	for _, kernel := range []func(a, b []float32, m int){Outer, Inner, Long} {
		go func() {
			kernel(make([]float32, 256), make([]float32, 256), 1<<24)
			panic("the kernel returned")
		}()
	}
	for range 5 {
		time.Sleep(time.Millisecond)
		runtime.GC()
	}
}
`

// A collection stops every goroutine, and assembly cannot be preempted. So the
// program ends only if the kernels pause inside their innermost loops.
func TestLongLoopsLetTheCollectorRun(t *testing.T) {
	t.Parallel()
	module := elevtest.NewModule(t)
	module.Write("main.go", collectMain)
	for _, f := range module.Gen("endless.elev", endless).Funcs {
		if !f.Vectorised {
			t.Errorf("%s has no assembly, so it tests nothing", f.Name)
		}
	}
	program := module.Program(".")
	for _, path := range elevtest.Paths(t) {
		if _, err := program.Build(path); err != nil {
			t.Fatal(err)
		}
		// The deadline only turns a hang into a failure.
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		if _, err := program.Run(ctx, path, nil); err != nil {
			t.Errorf("the collector does not finish %v", err)
		}
		cancel()
	}
}
