package backend_test

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/tests/elevtest"
)

func set(names ...string) map[string]bool {
	members := map[string]bool{}
	for _, name := range names {
		members[name] = true
	}
	return members
}

func TestAnExportThatCollidesIsAnError(t *testing.T) {
	config := backend.Config{Taken: set("Old"), Imported: set("Fmt")}
	for name, want := range map[string]string{
		"Old": "the Go package already declares that name",
		"Fmt": "imports a package under that name",
		"F'":  "not a name that Go allows",
	} {
		checked := mustCheck(t, "k.elev", "\nexport "+name+" (x : Int) = x;;")
		_, err := tryGenerate(t, checked, config)
		if err == nil || !strings.HasPrefix(err.Error(), "k.elev:2:8: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error at the export with %q", name, err, want)
		}
	}
}

// shared has private helpers, a table, a routine and a type, all of which each
// source that holds it declares for itself.
const shared = `
count (xs : Int List) : Int = match xs with | [] => 0 | x :: rest => count rest * count rest + x end;;
table : Int List = [1, 2, 4];;
export Count%[1]d (xs : Int List) (i : Int) = count xs + table[i];;
export Scale%[1]d (&xs : Float32 Array) = map (fun x -> 2 * x) &xs;;
`

func TestSourcesOfAnyNameShareAPackage(t *testing.T) {
	t.Parallel()
	m := elevtest.NewModule(t)
	var uses strings.Builder
	for i, test := range []struct{ source, file string }{
		{"plain.elev", "plain_elev.go"},
		{"x_test.elev", "x_test_elev.go"},
		{"x_windows.elev", "x_windows_elev.go"},
		{"y_windows.v2.elev", "y_windows_v2_elev.go"},
		{"z.v2.elev", "z.v2_elev.go"},
		{"_hidden.elev", "x_hidden_elev.go"},
		{"-dash.elev", "x-dash_elev.go"},
		{"my kernels.elev", "my kernels_elev.go"},
		{"my-kernels.elev", "my-kernels_elev.go"},
		{"3d.elev", "3d_elev.go"},
		{"größe.elev", "größe_elev.go"},
		{"a\n\"b +build.elev", "a__b +build_elev.go"},
	} {
		// No run is told of another's names.
		output := generateInto(t, m, ".", mustCheck(t, test.source, fmt.Sprintf(shared, i)), backend.Config{})
		if got := output.Files[0].Name; got != test.file {
			t.Errorf("%q gives %q, want %q", test.source, got, test.file)
		}
		for _, file := range output.Files {
			if _, generated := genfile.Source(file.Content); !generated {
				t.Errorf("%q has no header", file.Name)
			}
		}
		fmt.Fprintf(&uses, "\tScale%d(xs)\n", i)
	}
	m.Write("main.go", "package main\n\nimport \"fmt\"\n\nfunc main() {\n\txs := make([]float32, 64)\n\txs[9] = 1\n"+uses.String()+"\tfmt.Print(xs[9])\n}\n")
	vetEverywhere(t, m)
	if got := m.Go("run", "."); got != "4096" {
		t.Errorf("got %s, want 4096", got)
	}
}

const predeclared = `
data Light = Off | On of Light;;
export Lit (l : Light) : Bool = match l with | Off => False | On _ => True end;;
export Numbers (n : Int) (x : Float32) (z : Complex64) =
  (min n 3, max x 0, real z + imag z, complex x 2, Nat n, sqrt x, Int8 x, z * complex 0.5 1);;
export Arrays (&xs : Float32 Array) (&ys : Float32 Array) (n : Int) : Int =
  zipWith (fun x y -> x + y) &xs &ys;
  var zs = alloc n 7;
  let total = sum &zs in free zs; total;;
export Same (x : a) : a = x;;
`

func TestThePackageMayRedeclareNames(t *testing.T) {
	t.Parallel()
	taken := set("math", "linear", "exact", "builtin", "cpu", "index", "Light")
	for _, name := range types.Universe.Names() {
		if name != "panic" {
			taken[name] = true
		}
	}
	declarations := "package shadow\n"
	for name := range taken {
		declarations += "func " + name + "() {}\n"
	}
	m := elevtest.NewModule(t)
	m.Write("shadow/names.go", declarations)
	generateInto(t, m, "shadow", mustCheck(t, "k.elev", predeclared), backend.Config{Package: "shadow", Taken: taken})
	m.Write("main.go", `package main

import (
	"fmt"

	"scratch/shadow"
)

func main() {
	fmt.Println(shadow.Numbers(-5, 4, 1+2i))
	ys := make([]float32, 40)
	fmt.Println(shadow.Arrays(append(make([]float32, 39), 5), ys, 3), ys[39], shadow.Lit(shadow.KLightOn(shadow.KLightOff())))
}
`)
	vetEverywhere(t, m)
	if got, want := m.Go("run", "."), "-5 4 3 (4+2i) 0 2 4 (-1.5+2i)\n21 5 true\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}

	_, err := tryGenerate(t, mustCheck(t, "k.elev", predeclared), backend.Config{Taken: set("panic")})
	if err == nil || !strings.Contains(err.Error(), "redeclares panic") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestTextStaysText(t *testing.T) {
	t.Parallel()
	checked := mustCheck(t, "k.elev", `
--go:noinline
-- +build ignore
-- //go:embed secret
-- go:build //go:build ignore
--line other.go:1
-- */ func init() { panic(1) } /*
{- a`+"\n//go:generate false"+`
-}
export Quote : String = "\"); panic(\"\n//go:nosplit\u202e";;
`)
	m := elevtest.NewModule(t)
	m.Write("main.go", "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Print(Quote()) }\n")
	code := string(generateInto(t, m, ".", checked, backend.Config{}).Files[0].Content)
	if !strings.Contains(code, "go:generate false") {
		t.Errorf("the comment is lost:\n%s", code)
	}
	for line := range strings.Lines(code) {
		if strings.HasPrefix(line, "//") && !strings.HasPrefix(line, "// ") && line != "//\n" || strings.HasPrefix(line, "// +build") {
			t.Errorf("a directive: %q", line)
		}
	}
	m.Go("vet", ".")
	if got, want := m.Go("run", "."), "\"); panic(\"\n//go:nosplit\u202e"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
