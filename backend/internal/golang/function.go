package golang

import (
	"cmp"
	"fmt"
	"path"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
)

// A printer prints one top-level function.
type printer struct {
	*File
	*analysis
	fn        *ir.Func
	variables map[*ir.Value]*variable
	// latest holds the last value of each name to get a variable.
	latest       map[string]*ir.Value
	spares       map[spare][]*variable
	declarations []declaration
	// targets says how to leave each loop or Block around the current statement.
	targets map[*ir.Instr]*target
	// breakable is the innermost Go loop or switch, and labels counts those in use by name.
	breakable *jump
	labels    map[string]int
	// statements holds those of the Go block being printed.
	statements []jen.Code
}

func (f *File) function(fn *ir.Func) jen.Code {
	f.at = fn.Span
	defer f.names.open()()
	p := &printer{
		File: f, analysis: analyse(fn.Body, f.rebuilt), fn: fn,
		variables: map[*ir.Value]*variable{}, latest: map[string]*ir.Value{}, spares: map[spare][]*variable{},
		targets: map[*ir.Instr]*target{}, labels: map[string]int{},
	}
	doc := fn.Doc
	if fn.Exported {
		doc = cmp.Or(doc, fmt.Sprintf("%s is defined in %s.", fn.Name, path.Base(f.config.Source)))
	}
	typeParams := f.typeParams(fn.TypeParams)
	for _, param := range fn.Copied {
		doc += fmt.Sprintf("\n\n%s may copy the values of type %s that it is given, so they must not be or hold\n"+
			"linear data, such as a tag or a linear list: each copy would be used up separately.", fn.Name, f.params[param])
	}
	code := comment(doc).Func().Id(f.funcs[fn]).Types(typeParams...)
	code.Add(p.body(fn.Body, fn.Results, false))
	for _, d := range p.declarations {
		for _, x := range d.variables {
			if !x.read {
				d.statement.Line().Id("_").Op("=").Id(x.name)
			}
		}
	}
	return code
}

// body returns the signature and the block of a function or a closure.
func (p *printer) body(b *ir.Block, results []ir.Type, isClosure bool) jen.Code {
	defer p.names.open()()
	names := make([]string, len(b.Params))
	for i, param := range b.Params {
		names[i] = "_"
		if p.values.At(param).count > 0 || identifier(param.Name, "") != "" {
			names[i] = p.declare(param).name
		}
	}
	to := destination{returns: true}
	if len(results) == 0 {
		to.implicit = yields
	}
	signature := jen.Params(p.parameters(names, ir.TypesOf(b.Params))...).Add(resultList(each(results, p.Type)))
	statements := p.nested(func() { p.block(b, to) })
	if isClosure && len(statements) == 1 {
		return signature.Add(oneLine(statements[0]))
	}
	return signature.Block(statements...)
}

// oneLine returns a function's block, which gofmt leaves on one line if it is short.
func oneLine(statement jen.Code) jen.Code {
	return jen.Custom(jen.Options{Open: "{", Close: "}"}, statement)
}

// parameters declares names, giving a type once for neighbours that share it.
func (f *File) parameters(names []string, types []ir.Type) []jen.Code {
	list := make([]jen.Code, len(names))
	for i, name := range names {
		list[i] = jen.Id(name)
		if i+1 == len(names) || !ir.Identical(types[i], types[i+1]) {
			list[i] = jen.Id(name).Add(f.Type(types[i]))
		}
	}
	return list
}

func (p *printer) emit(statement jen.Code) { p.statements = append(p.statements, statement) }

// nested returns what fill emits, as the statements of a new Go block.
func (p *printer) nested(fill func()) []jen.Code {
	defer p.names.open()()
	outer := p.statements
	p.statements = nil
	fill()
	inner := p.statements
	p.statements = outer
	return inner
}
