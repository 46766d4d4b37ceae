// Package comparison writes the tests and benchmarks that set kernels against
// the user's own Go. They only bind functions to runtime/kerneltest, and leave
// all types to inference, so they need no imports but that and testing.
package comparison

import (
	"bytes"
	_ "embed"
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"text/template"

	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/source"
)

// A Kernel is a generated function.
type Kernel struct {
	Name                  string
	Span                  source.Span
	Type                  *ast.FuncType
	Fast, Tagged, InPlace bool
	// Targets lists its vector paths.
	Targets []string
}

// A Comparison is the test and the benchmark of one kernel.
type Comparison struct {
	Kernel
	// The names of the generated functions.
	Test, Benchmark, Build, Bind string
	// Instance is the expression for the kernel, and SetUp the name of its
	// set-up function, if any.
	Instance, SetUp string
	Baselines       []Baseline
}

// A Baseline is a handwritten function, and the expression for it.
type Baseline struct {
	Name, Instance string
}

//go:embed tests.go.tmpl
var testsText string

var testsTemplate = template.Must(template.New("").Funcs(template.FuncMap{
	"join": func(lists ...[]string) string { return strings.Join(slices.Concat(lists...), ", ") },
	"numbered": func(prefix string, fields *ast.FieldList) (names []string) {
		for i := range fields.NumFields() {
			names = append(names, fmt.Sprint(prefix, i+1))
		}
		return names
	},
}).Parse(testsText))

// Tests returns the test file for the kernels of a source, and what it holds.
func (p *Package) Tests(sourceName string, kernels []Kernel) ([]byte, []Comparison, error) {
	file := struct {
		Header, Package, Testing, Kerneltest string
		Comparisons                          []Comparison
	}{Header: genfile.Header(sourceName), Package: p.name, Testing: p.free("testing"), Kerneltest: p.free("kerneltest")}
	var failures source.Diagnostics
	for _, kernel := range kernels {
		failures = append(failures, p.misfits(kernel)...)
		if !kernel.Tagged {
			file.Comparisons = append(file.Comparisons, p.comparison(kernel, file.Kerneltest))
		}
	}
	if len(failures) > 0 {
		return nil, nil, failures
	}
	var text bytes.Buffer
	if err := testsTemplate.Execute(&text, file); err != nil {
		return nil, nil, err
	}
	content, err := format.Source(text.Bytes())
	return content, file.Comparisons, err
}

// misfits reports the marks that the test would not compile with. Types are
// compared when it runs.
func (p *Package) misfits(kernel Kernel) (failures source.Diagnostics) {
	params, results := kernel.Type.Params.NumFields(), kernel.Type.Results.NumFields()
	for _, m := range p.baselines[kernel.Name] {
		if kernel.Tagged {
			failures = append(failures, source.Errorf(m.at, "%s is tagged, and a tag serves for one call only", kernel.Name).
				Hintf("export the same definition without tagged, and compare that"))
		} else if m.Type.Params.NumFields() != params || m.Type.Results.NumFields() != results {
			failures = append(failures, source.Errorf(m.at, "the baseline %s must have the signature of %s", m.Name.Name, kernel.Name).
				Hintf("%s is a %s", kernel.Name, types.ExprString(kernel.Type)))
		}
	}
	for _, m := range p.setUps[kernel.Name] {
		if m.Type.TypeParams != nil || m.Type.Params.NumFields() != 1 || m.Type.Results.NumFields() != params {
			failures = append(failures, source.Errorf(m.at, "the set-up function %s must take a size and return the arguments of %s", m.Name.Name, kernel.Name).
				Hintf("%s is a %s", kernel.Name, types.ExprString(kernel.Type)))
		}
	}
	return failures
}

func (p *Package) comparison(kernel Kernel, kerneltest string) Comparison {
	declare := func(prefix string) string {
		if !token.IsExported(kernel.Name) {
			prefix += "_"
		}
		name := p.free(prefix + kernel.Name)
		p.taken[name] = true
		return name
	}
	c := Comparison{
		Kernel: kernel, Instance: kernel.Name,
		Test: declare("TestElevator"), Benchmark: declare("BenchmarkElevator"),
		Build: declare("elevatorCompare"), Bind: declare("elevatorBind"),
	}
	like := func(model, f string) string { return fmt.Sprintf("%s.Like(%s, %s)", kerneltest, model, f) }
	baselines := p.baselines[kernel.Name]
	if n := kernel.Type.TypeParams.NumFields(); n > 0 {
		if i := slices.IndexFunc(baselines, func(m mark) bool { return m.Type.TypeParams == nil }); i >= 0 {
			c.Instance = like(baselines[i].Name.Name, kernel.Name)
		} else {
			c.Instance += "[" + strings.Repeat("int, ", n) + "]"
		}
	}
	for _, m := range baselines {
		baseline := Baseline{Name: m.Name.Name, Instance: m.Name.Name}
		if m.Type.TypeParams != nil {
			baseline.Instance = like(c.Instance, baseline.Name)
		}
		c.Baselines = append(c.Baselines, baseline)
	}
	for _, m := range p.setUps[kernel.Name] {
		c.SetUp = m.Name.Name
	}
	return c
}

// free returns a name like the given one that the package does not declare.
func (p *Package) free(name string) string {
	for p.taken[name] {
		name += "_"
	}
	return name
}
