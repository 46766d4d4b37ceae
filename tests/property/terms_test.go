package property

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
	"example.com/elevator/tests/property/random"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the random programs")
	scale = flag.Int("scale", 1, "how many times the usual number of programs to try")
	fuel  = flag.Int("fuel", 80, "a bound on the size of random terms")
)

// A function is a random term of type Int -> Int, and what the evaluator says it gives.
type function struct {
	*random.World
	def  *core.Def
	want string
}

var arguments = []int{0, 1, 6}

func newFunction(t *testing.T, g *random.Generator, name string) function {
	m := g.Spec.Modes[g.Choose(len(g.Spec.Modes))]
	typ := &core.Arrow{At: m, From: random.Int(m), To: random.Int(m)}
	f := function{World: g.World, def: &core.Def{Name: name, Type: typ, Body: g.Term(typ, g.Choose(*fuel))}}
	var results []string
	for _, x := range arguments {
		call := &core.App{Fun: f.def.Body, Arg: random.Literal(m, x)}
		result, err := stage.Eval(nil, &core.Def{Type: typ.To, Body: call}, stage.Config{})
		if err != nil {
			t.Fatalf("%v\n%s", err, f)
		}
		results = append(results, result)
	}
	f.want = strings.Join(results, " ")
	return f
}

func (f function) String() string {
	text, _ := pretty.Term(f.def.Body, source.Span{}, limit.Set{})
	return fmt.Sprintf("%s%s : %s =\n%s", f.World, f.def.Name, core.TypeFormat{}.Type(f.def.Type), text)
}

// compile returns the Go for functions of one world.
func compile(pkg string, functions ...function) (output *backend.Output, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("panic: %v", failure)
		}
	}()
	program := &core.Program{File: &source.File{Path: "random.elev"}, Spec: functions[0].Spec, Defs: functions[0].Defs}
	for _, f := range functions {
		program.Exports = append(program.Exports, &core.Export{Def: f.def})
	}
	staged, err := stage.Run(program, stage.Config{})
	if err != nil {
		return nil, err
	}
	return backend.Generate(staged, backend.Config{Package: pkg})
}

func TestGeneratedGoAgreesWithTheMachine(t *testing.T) {
	t.Parallel()
	const worlds, perWorld = 6, 40
	choose := rand.New(rand.NewPCG(*seed, 0)).IntN
	module := elevtest.NewModule(t)
	var all []function
	var imports, calls strings.Builder
	for w := range worlds * *scale {
		pkg, g := fmt.Sprint("world", w), &random.Generator{World: random.NewWorld(choose), Choose: choose}
		var functions []function
		for i := range perWorld {
			f := newFunction(t, g, fmt.Sprint("F", i))
			if _, err := compile(pkg, f); err != nil {
				t.Errorf("%v\n%s", err, f)
				continue
			}
			functions = append(functions, f)
			fmt.Fprintf(&calls, "\ttry(%s.%s)\n", pkg, f.def.Name)
		}
		output, err := compile(pkg, functions...)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range output.Files {
			module.Write(path.Join(pkg, file.Name), string(file.Content))
		}
		fmt.Fprintf(&imports, "\t%q\n", path.Join(elevtest.ModulePath, pkg))
		all = append(all, functions...)
	}
	module.Write("main.go", fmt.Sprintf(termsMain, &imports, arguments, &calls))

	results := strings.Split(module.Go("run", "."), "\n")
	for i, f := range all {
		if results[i] != f.want {
			t.Errorf("on %v, Go gives %s and the machine %s:\n%s", arguments, results[i], f.want, f)
		}
	}
}

const termsMain = `package main

import (
	"fmt"

%s)

func try(f func(int) int) {
	var results []any
	defer func() {
		if failure := recover(); failure != nil {
			results = append(results, failure)
		}
		fmt.Println(results...)
	}()
	for _, x := range %#v {
		results = append(results, f(x))
	}
}

func main() {
%s}
`
