package machine_test

import (
	"testing"

	"example.com/elevator/runtime/cpu"
	"example.com/elevator/tests/elevtest"
)

func TestNamedTypesAndAwkwardNames(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Write("p/main.go", `package main

import "time"

type Level uint8

func main() {
	levels, waits := make([]Level, 40), make([]time.Duration, 40)
	if Größe(levels, waits, 3, 4, 5) != 40*time.Second+7 || levels[39] != 12 || waits[39] != time.Second {
		panic("wrong")
	}
}
`)
	out := m.Gen("p/k.elev", `
extern Level = Level;;
extern Duration = "time".Duration;;
export Größe (&g : Level Array) (&ret : Duration Array) (g_len : Level) (to : Level) (é : Level) : Duration =
  var from = 7;
  for i in 0 .. len g do g[i] := g[i] + g_len + to + é; ret[i] := ret[i] + 1000000000; from := from + ret[i] end;
  from;;`)
	if !out.Funcs[0].Vectorised {
		t.Error("named types are not vectorised")
	}
	m.Go("vet", "./p")
	m.Go("run", "./p")
	m.Go("vet", "-tags=purego", "./p")
}

// With one thread, a watcher sees a loop half done only if the loop pauses.
func TestLongLoopsLetOthersRun(t *testing.T) {
	if !cpu.AVX2 {
		t.Skip("this processor cannot run the assembly")
	}
	m := elevtest.NewModule(t)
	m.Write("p/main.go", `package main

import "runtime"

func main() {
	runtime.GOMAXPROCS(1)
	for range 20 {
		xs := make([]float32, 1<<20)
		go Slow(xs, 2000)
		for xs[0] == 0 {
			runtime.Gosched()
		}
		if xs[len(xs)-1] == 0 {
			return
		}
	}
	panic("the loop never paused")
}
`)
	out := m.Gen("p/k.elev", `
export Slow (&xs : Float32 Array) (n : Int) =
  for i in 0 .. len xs do var x = xs[i]; for _ in 0 .. n do x := sqrt (x + 2) end; xs[i] := x end;;`)
	if !out.Funcs[0].Vectorised {
		t.Error("the loop is not vectorised")
	}
	m.Go("run", "./p")
}
