package frontend

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// inFolder makes a folder that holds files the working directory.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for path, text := range files {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func userFiles(program *syntax.Program) []string {
	var paths []string
	for _, file := range program.Files {
		if !file.Source.Library {
			paths = append(paths, filepath.ToSlash(file.Source.Path))
		}
	}
	return paths
}

func TestRequire(t *testing.T) {
	inFolder(t, map[string]string{
		"main.elev":       "require Dsp/Filter;; require Dsp/Window;; require Util;;",
		"Dsp/Filter.elev": "require Window;; require Util;;",
		"Dsp/Window.elev": "require Prelude;;",
		"Window.elev":     "not this one",
		"Util.elev":       "",
	})
	program, err := Load("main.elev", Config{})
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"Dsp/Window.elev", "Util.elev", "Dsp/Filter.elev", "main.elev"}
	if got := userFiles(program); !slices.Equal(got, want) {
		t.Errorf("loaded %v, want %v", got, want)
	}
	window := program.Main.Decls[1].(*syntax.Require).File
	if window.Decls[0].(*syntax.Require).File != program.Prelude {
		t.Error("the prelude was loaded twice")
	}
}

func TestRequiredNamesShadowKeywords(t *testing.T) {
	const main = "require Near;;\nf = g return - 1;;\nh = for i in 0 .. 9 by 3 do break end;;\n"
	inFolder(t, map[string]string{"main.elev": main, "Near.elev": "require Far;;", "Far.elev": "return = 1;;"})
	program, err := Load("main.elev", Config{Defines: map[string]string{"h": "g return"}})
	if err != nil {
		t.Fatal(err)
	}
	if program.Main.Decls[0].(*syntax.Require).File == nil {
		t.Error("the require lost its module")
	}
	if loop := program.Main.Decls[2].(*syntax.Def).Body.(*syntax.For); loop.Step == nil {
		t.Error("by is a name, though nothing declares it")
	}
	if got, err := Format("main.elev", []byte(main), Limits{}); string(got) != main {
		t.Errorf("formatting gave %q and %v", got, err)
	}
	if _, err := ParseExprIn(program, "expr", "for i in 0 .. return by 2 do f return end", Config{}); err != nil {
		t.Error(err)
	}
	if _, err := ParseExpr("expr", "f by return", Config{}); err != nil {
		t.Error(err)
	}
}

func TestFormatDoesNotGarbleOtherCodePages(t *testing.T) {
	if got, err := Format("x", []byte("-- Gr\xf6\xdfe, caf\xe9\n"), Limits{}); string(got) != "-- Größe, café\n" {
		t.Errorf("Windows-1252: got %q and %v", got, err)
	}
	if _, err := Format("x", []byte("-- \xf1\xf3\xec\xec\xe0\n"), Limits{}); err == nil || !strings.HasPrefix(err.Error(), "x:1:4: ") {
		t.Errorf("Windows-1251: got %v", err)
	}
}

func TestModuleNamedLikeTheLibrarys(t *testing.T) {
	inFolder(t, map[string]string{"main.elev": "require Prelude;;", "Prelude.elev": "require Prelude;;"})
	program, err := Load("main.elev", Config{})
	if err != nil {
		t.Fatal(err)
	}
	own := program.Main.Decls[0].(*syntax.Require).File
	if own.Source.Library || own.Decls[0].(*syntax.Require).File != program.Prelude {
		t.Error("want the user's module first, and the library's from there")
	}
}

func TestIncompletePrograms(t *testing.T) {
	inFolder(t, map[string]string{
		"A.elev":     "require B;;",
		"B.elev":     "\nrequire A;;",
		"Self.elev":  "require Self;;",
		"typo.elev":  "require Slef;;",
		"large.elev": strings.Repeat(" ", 101),
	})
	cases := map[string]string{
		"A.elev":     "B.elev:2:9: require cycle: A.elev -> B.elev -> A.elev",
		"Self.elev":  "Self.elev:1:9: require cycle: Self.elev -> Self.elev",
		"typo.elev":  "typo.elev:1:9: cannot find module Slef: there is no Slef.elev",
		"large.elev": "large.elev:1:1: the source is too large: the source limit is 100",
		"none.elev":  "cannot read none.elev: ",
		".":          "cannot read .: ",
	}
	if runtime.GOOS != "windows" {
		cases["/dev/zero"] = "/dev/zero:1:1: the source is too large"
	}
	for path, want := range cases {
		program, err := Load(path, Config{Limits: Limits{Source: 100}})
		if ds := source.From(err); program != nil || len(ds) != 1 || !strings.HasPrefix(ds[0].Error(), want) {
			t.Errorf("%s: got %v, want no program and %q", path, err, want)
		}
	}
}

func TestSyntaxErrorLeavesTheRest(t *testing.T) {
	program, err := Load("x.elev", Config{Overlay: map[string][]byte{"x.elev": []byte("a = (;; b = 1;;")}})
	if err == nil || program == nil || len(program.Main.Decls) != 2 {
		t.Fatalf("got %v and %v, want two declarations and an error", program, err)
	}
}

func TestOverlay(t *testing.T) {
	inFolder(t, map[string]string{"main.elev": "stale"})
	abs, err := filepath.Abs("main.elev")
	if err != nil {
		t.Fatal(err)
	}
	program, err := Load("main.elev", Config{Overlay: map[string][]byte{abs: []byte("require New;;"), "New.elev": nil}})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := userFiles(program), []string{"New.elev", "main.elev"}; !slices.Equal(got, want) {
		t.Errorf("loaded %v, want %v", got, want)
	}
}

func TestDefines(t *testing.T) {
	program, err := Load("x.elev", Config{
		Overlay: map[string][]byte{"x.elev": []byte("width = 1;; taps = [];;")},
		Defines: map[string]string{"width": "2 * 4", "taps": "[1,", "widht": "3"},
	})
	if got := program.Defines["width"].Pos().Text(); got != "2 * 4" || len(program.Defines) != 1 {
		t.Errorf("got the defines %v", program.Defines)
	}
	want := "-D taps:1:4: expected an expression after `,`\n-D widht: x.elev does not define widht"
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
