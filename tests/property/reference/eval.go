package reference

import (
	"math"
	"slices"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
)

type interpreter struct {
	*Program
	*Call
	// scope holds the names of the function that is running, the innermost last.
	scope []binding
	// jump is the exit that is under way, and returned the value of a return.
	jump     jump
	returned value
}

type binding struct {
	name  string
	value value
}

func (in *interpreter) lookup(name string) *value {
	for i := len(in.scope) - 1; i >= 0; i-- {
		if in.scope[i].name == name {
			return &in.scope[i].value
		}
	}
	return nil
}

func (in *interpreter) bind(pattern syntax.Pattern, v value) {
	if elems, ok := pattern.(*syntax.TuplePattern); ok {
		for i, elem := range elems.Elems {
			in.bind(elem, v.ref.(tuple)[i])
		}
		return
	}
	in.scope = append(in.scope, binding{pattern.(*syntax.NamePattern).Name, v})
}

func (in *interpreter) spend(steps int) {
	if in.Steps += steps; in.Steps > in.Fuel {
		panic(stop{ErrFuel})
	}
}

func (in *interpreter) eval(e syntax.Expr) value {
	in.spend(1)
	switch e := e.(type) {
	case *syntax.Ident:
		return in.name(e)
	case *syntax.Binary:
		return in.binary(e)
	case *syntax.Paren:
		return in.eval(e.X)
	case *syntax.Literal:
		v, ok := in.literals[e]
		if !ok {
			v = literal(e.Value)
			in.literals[e] = v
		}
		return v
	case *syntax.Index:
		return index(in.eval(e.X), position(in.eval(e.Index)))
	case *syntax.Field:
		return in.eval(e.X).ref.(*record).get(e.Name.Name)
	case *syntax.Annotated:
		return in.ascribe(in.eval(e.X), e.Type)
	case *syntax.Unary:
		if e.Op == "-" {
			return in.operate(num.Neg, in.eval(e.X))
		}
		return in.operate(num.Not, in.eval(e.X))
	case *syntax.Apply:
		return in.apply(e)
	case *syntax.Tuple:
		return value{ref: tuple(in.evalAll(e.Elems))}
	case *syntax.List:
		return value{ref: list(unify(in.evalAll(e.Elems)))}
	case *syntax.Struct:
		t := in.types[e.Type.Name]
		r := &record{t, make([]byte, Size(t))}
		for _, f := range e.Fields {
			r = r.with(f.Name.Name, in.eval(f.Value))
		}
		return value{ref: r}
	case *syntax.Fun:
		return value{ref: &function{params: e.Params, body: e.Body, captured: slices.Clone(in.scope)}}
	case *syntax.Borrow:
		return in.borrow(e)
	}
	return in.statement(e)
}

func (in *interpreter) evalAll(exprs []syntax.Expr) []value {
	values := make([]value, len(exprs))
	for i, e := range exprs {
		values[i] = in.eval(e)
	}
	return values
}

func (in *interpreter) name(id *syntax.Ident) value {
	if v := in.lookup(id.Name); v != nil {
		return *v
	}
	if def, ok := in.defs[id.Name]; ok {
		return in.call(functionOf(def), nil)
	}
	switch id.Name {
	case "True", "False":
		return boolean(id.Name == "True")
	case "inf":
		return value{num.OfFloat(num.Float64, math.Inf(1)), untyped{}}
	}
	panic(unsupported(id))
}

func index(x value, i int) value {
	elems, isList := x.ref.(list)
	if !isList {
		return viewOf(x).load(i)
	}
	if i < 0 || i >= len(elems) {
		panic(stop{ErrIndex})
	}
	return elems[i]
}

func (in *interpreter) borrow(e *syntax.Borrow) value {
	array := in.name(e.Name)
	if !e.Window {
		return array
	}
	xs, from := viewOf(array), 0
	if e.From != nil {
		from = position(in.eval(e.From))
	}
	if e.To == nil {
		return value{ref: xs.window(from, xs.len())}
	}
	return value{ref: xs.window(from, position(in.eval(e.To)))}
}

// ascribe gives the literals in v the kinds that typ names.
func (in *interpreter) ascribe(v value, typ syntax.Expr) value {
	if id, ok := typ.(*syntax.Ident); ok && v.isUntyped() && in.types[id.Name] != nil {
		return convert(v, in.types[id.Name].Kind)
	}
	if elems, ok := v.ref.(list); ok {
		if applied, ok := typ.(*syntax.Apply); ok && len(elems) > 0 {
			elems = slices.Clone(elems)
			elems[0] = in.ascribe(elems[0], applied.Fun)
			return value{ref: list(unify(elems))}
		}
	}
	return v
}

// unify gives the literals among values the kind of the others.
func unify(values []value) []value {
	for i := 1; i < len(values); i++ {
		values[0] = like(values[0], values[i])
	}
	for i := 1; i < len(values); i++ {
		values[i] = like(values[i], values[0])
	}
	return values
}

// operations holds the binary operators and the built-in functions, by spelling.
var operations = func() map[string]num.Op {
	byName := map[string]num.Op{}
	for _, op := range num.Ops() {
		if op != num.Neg {
			byName[op.String()] = op
		}
	}
	return byName
}()

func (in *interpreter) binary(e *syntax.Binary) value {
	x := in.eval(e.X)
	if e.Op != "&&" && e.Op != "||" {
		return in.operate(operations[e.Op], x, in.eval(e.Y))
	}
	if x.Bool() == (e.Op == "||") {
		return x
	}
	return in.eval(e.Y)
}

func (in *interpreter) operate(op num.Op, args ...value) value {
	if !op.TakesCount() {
		unify(args)
	}
	if args[0].isUntyped() && !op.Domain().Has(args[0].Kind) {
		args[0].Value = convert(args[0], op.Domain().Kinds()[0]).Value
		unify(args)
	}
	var operands [3]num.Value
	for i, arg := range args {
		operands[i] = arg.Value
	}
	kind, same := op.Result(args[0].Kind)
	result, err := num.Apply(op, kind, operands[:len(args)]...)
	if err != nil && in.Lenient {
		return args[0]
	} else if err != nil {
		panic(stop{err})
	}
	if same && args[0].isUntyped() {
		return value{result, untyped{}}
	}
	in.wantExact(result)
	return value{Value: result}
}

// wantExact stops a fast kernel unless v leaves bits to spare, so that every order
// of its arithmetic gives one result.
func (in *interpreter) wantExact(v num.Value) {
	if !in.Def.Fast || !num.Floats.Has(v.Kind) {
		return
	}
	limit := float64(1 << 14)
	if v.Kind == num.Float64 {
		limit = 1 << 40
	}
	if x := v.Float(); math.Abs(x) > limit || x*16 != math.Trunc(x*16) {
		panic(stop{ErrInexact})
	}
}
