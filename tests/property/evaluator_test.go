package property

// This file ties the reference interpreter to the evaluator, which defines the language.

import (
	"fmt"
	"slices"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/stage"
	"example.com/elevator/tests/property/reference"
	"example.com/elevator/tests/property/trial"
)

// evaluate applies def to scalars and arrays, and returns the scalars in its value.
func evaluate(spec *core.Spec, def *core.Def, args ...[]num.Value) ([]num.Value, error) {
	call := &core.Def{Type: def.Type, Body: &core.Global{Def: def}}
	for _, values := range args {
		arrow := call.Type.(*core.Arrow)
		call.Type, call.Body = arrow.To, &core.App{Fun: call.Body, Arg: argument(arrow.From, values)}
	}
	export := &core.Export{Def: call}
	staged, err := stage.Run(&core.Program{Spec: spec, Exports: []*core.Export{export}}, stage.Config{})
	if err != nil {
		return nil, err
	}
	var values []num.Value
	var gather func(core.Term)
	gather = func(t core.Term) {
		if lit, ok := t.(*core.Lit); ok {
			values = append(values, lit.Value)
		}
		core.EachSubterm(t, gather)
	}
	gather(staged.Values[export])
	return values, nil
}

func argument(t core.Type, values []num.Value) core.Term {
	switch t := t.(type) {
	case *core.Down:
		return &core.Store{At: t.At, From: t.Body.Mode(), Body: argument(t.Body, values)}
	case *core.Array:
		array := &core.ArrayValue{Type: t}
		for i := range values {
			array.Elems = append(array.Elems, argument(t.Elem, values[i:]))
		}
		return array
	}
	return &core.Lit{Type: t.(*core.Scalar), Value: values[0]}
}

// libraryMath has the evaluator compute the functions of the library.
func libraryMath(checked *check.Result) reference.Math {
	defs := map[string]*core.Def{}
	return func(name string, args []num.Value) num.Value {
		text := fmt.Sprintf("fun (x : %s) (y : %[1]s) -> %s %s", args[0].Kind, name, []string{"x", "x y"}[len(args)-1])
		if defs[text] == nil {
			defs[text] = must(checked.Expr(must(frontend.ParseExpr(name, text, frontend.Config{}))))
		}
		return must(evaluate(checked.Core.Spec, defs[text], args[:1], args[len(args)-1:]))[0]
	}
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// The evaluator runs so many trials of each kernel too, on arrays of at most so many bytes.
const evaluated, evaluatedBytes = 3, 200

// askEvaluator checks the largest of the trials that are small enough for the evaluator.
func (p *planner) askEvaluator(spec *core.Spec, def *core.Def) error {
	if slices.ContainsFunc(p.params, func(param reference.Param) bool { return param.Type.Struct != nil }) {
		return nil // Go's types do not exist at generation time.
	}
	asked := 0
	for i, t := range slices.Backward(p.trials) {
		if slices.ContainsFunc(t.Args, func(arg trial.Arg) bool { return arg.Alias || len(arg.Data) > evaluatedBytes || arg.Copies > 1 }) {
			continue
		}
		args, wanted := p.scalars(t)
		got, err := evaluate(spec, def, args...)
		if (err == nil) != (t.Outcome == trial.Returns) {
			return fmt.Errorf("the evaluator and the reference differ on whether it fails, on %s: %v", p.labels[i], err)
		}
		for j, result := range t.Results {
			wanted = slices.Insert(wanted, j, reference.Scalar(got[j].Kind, result))
		}
		// Printing takes all NaNs for one.
		if err == nil && fmt.Sprint(got) != fmt.Sprint(wanted) {
			return fmt.Errorf("on %s, the evaluator gives\n%v\nand the reference\n%v", p.labels[i], got, wanted)
		}
		if asked++; asked == evaluated {
			break
		}
	}
	return nil
}

// scalars returns the arguments of a trial, and all that its arrays hold afterwards.
func (p *planner) scalars(t trial.Trial) (args [][]num.Value, after []num.Value) {
	for i, param := range p.params {
		decode := func(data []byte) (values []num.Value) {
			for element := range slices.Chunk(data, reference.Size(param.Type)) {
				values = append(values, reference.Scalar(param.Type.Kind, element))
			}
			return values
		}
		arg := t.Args[i]
		args = append(args, decode(arg.Data))
		switch {
		case param.String:
			args[i] = []num.Value{num.OfString(string(arg.Data))}
		case param.Array && arg.Want != nil:
			after = append(after, decode(arg.Want)...)
		case param.Array:
			after = append(after, args[i]...)
		}
	}
	return args, after
}
