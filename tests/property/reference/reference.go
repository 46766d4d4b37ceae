// Package reference interprets kernels straight from their syntax, and records
// what they touch.
//
// It shares only the parser and the scalar operations with the compiler, and is
// much faster than the evaluator. It knows no types: a literal takes the kind of
// the first typed value that it meets, so arithmetic on literals alone must be
// annotated unless it is meant in Int or Float64.
package reference

import (
	"errors"
	"fmt"
	"path"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/tests/property/trial"
)

// A Program holds the definitions of one source file, which must be well typed.
type Program struct {
	defs, arrayLibrary map[string]*syntax.Def
	types              map[string]*gotype.Type
	literals           map[*syntax.Literal]value
	math               Math
}

// Math computes a function of the library, such as exp.
type Math func(name string, args []num.Value) num.Value

// New returns the program of a main file.
func New(program *syntax.Program, math Math) *Program {
	p := &Program{
		defs: definitions(program.Main), math: math,
		types: map[string]*gotype.Type{}, literals: map[*syntax.Literal]value{},
	}
	for _, file := range program.Files {
		if file.Source.Library && path.Base(file.Source.Path) == "Array.elev" {
			p.arrayLibrary = definitions(file)
		}
	}
	for _, k := range (num.Numbers | num.Only(num.Bool)).Kinds() {
		p.types[k.String()] = &gotype.Type{Kind: k}
	}
	for _, decl := range program.Main.Decls {
		if extern, ok := decl.(*syntax.Extern); ok && extern.Type != nil {
			p.types[extern.Name.Name] = extern.Type
		}
	}
	return p
}

func definitions(file *syntax.File) map[string]*syntax.Def {
	defs := map[string]*syntax.Def{}
	for _, decl := range file.Decls {
		if def, ok := decl.(*syntax.Def); ok {
			defs[def.Name.Name] = def
		}
	}
	return defs
}

// A Param is a parameter of a kernel.
type Param struct {
	Name string
	// Type is that of the elements if the parameter is an array or a string.
	Type          *gotype.Type
	Array, String bool
}

// Params lists the parameters of a definition.
func (p *Program) Params(def *syntax.Def) ([]Param, error) {
	var params []Param
	for _, param := range def.Params {
		name, named := param.Pattern.(*syntax.NamePattern)
		typ := param.Type
		array, isArray := typ.(*syntax.Apply)
		if isArray {
			typ = array.Fun
		}
		id, plain := typ.(*syntax.Ident)
		switch {
		case named && plain && !isArray && id.Name == "String":
			params = append(params, Param{name.Name, p.types["Uint8"], true, true})
		case named && plain && p.types[id.Name] != nil:
			params = append(params, Param{name.Name, p.types[id.Name], isArray, false})
		default:
			return nil, errors.New("each parameter must be a named scalar, struct, string or array")
		}
	}
	return params, nil
}

// A Call runs a kernel once.
type Call struct {
	Def *syntax.Def
	// Args holds the memory of each parameter. That of a scalar has one element.
	Args []*Memory
	// Fuel bounds the number of Steps.
	Fuel int
	// Lenient goes on after every failure but a bad index.
	Lenient bool

	Steps   int
	Results [][]byte
	Writes  []trial.Write
}

// The ways in which a call ends without results.
var (
	ErrFuel = errors.New("the call takes too long")
	// ErrInexact means that a fast kernel could round differently in another order.
	ErrInexact = errors.New("a float is not a small multiple of 1/16")
	ErrIndex   = errors.New("index out of range")
	ErrFail    = errors.New("fail")
	// ErrUnsupported is wrapped by errors about forms that this package lacks.
	ErrUnsupported = errors.New("the reference interpreter cannot run")
)

// A stop is the value of a panic that ends a call.
type stop struct{ error }

func unsupported(e syntax.Expr) stop {
	at := e.Pos()
	return stop{fmt.Errorf("%w: %s", ErrUnsupported, at.File.Text[at.Start:at.End])}
}

// Run makes a call. The error is one of those above, or that of a scalar operation.
func (p *Program) Run(c *Call) (err error) {
	params, err := p.Params(c.Def)
	if err != nil {
		return err
	}
	defer func() {
		failure := recover()
		if s, ok := failure.(stop); ok {
			err = s.error
		} else if failure != nil {
			err = fmt.Errorf("%w %s: %v", ErrUnsupported, c.Def.Name.Name, failure)
		}
	}()
	var args []value
	for i, param := range params {
		if param.Array {
			args = append(args, value{ref: &view{Memory: c.Args[i], length: whole}})
		} else {
			args = append(args, decode(param.Type, c.Args[i].Data))
		}
	}
	in := &interpreter{Program: p, Call: c}
	result := in.call(&function{params: c.Def.Params, result: c.Def.Type, body: c.Def.Body}, args)
	c.Results = appendResults(nil, result)
	return nil
}

func appendResults(results [][]byte, v value) [][]byte {
	switch ref := v.ref.(type) {
	case tuple:
		for _, elem := range ref {
			results = appendResults(results, elem)
		}
		return results
	case *record:
		return append(results, ref.data)
	}
	return append(results, Append(nil, v.Value))
}
