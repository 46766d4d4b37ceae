package reference

import (
	"slices"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/syntax"
)

// A jump is a break, a continue or a return.
type jump uint8

const (
	noJump jump = iota
	breaking
	continuing
	returning
)

func (in *interpreter) statement(e syntax.Expr) value {
	outer, result := len(in.scope), unit
	switch e := e.(type) {
	case *syntax.Assign:
		v := in.eval(e.Value)
		if e.Op != "" {
			v = in.operate(operations[e.Op], in.eval(e.Target), v)
		}
		in.assign(e.Target, v)
	case *syntax.Var:
		in.scope = append(in.scope, binding{e.Name.Name, in.ascribe(in.eval(e.Value), e.Type)})
		return unit
	case *syntax.Seq:
		for i := 0; i < len(e.Steps) && in.jump == noJump; i++ {
			result = in.eval(e.Steps[i])
		}
	case *syntax.Let:
		if v := in.eval(e.Value); in.jump == noJump {
			in.bind(e.Pattern, in.ascribe(v, e.Type))
			result = in.eval(e.Body)
		}
	case *syntax.If:
		if in.eval(e.Cond).Bool() {
			result = in.eval(e.Then)
		} else if e.Else != nil {
			result = in.eval(e.Else)
		}
	case *syntax.For:
		in.loop(e)
	case *syntax.While:
		for in.eval(e.Cond).Bool() && in.iterate(e.Body, outer) {
		}
	case *syntax.Break:
		in.jump = breaking
	case *syntax.Continue:
		in.jump = continuing
	case *syntax.Return:
		if e.Value != nil {
			result = in.eval(e.Value)
		}
		in.returned, in.jump = result, returning
	default:
		panic(unsupported(e))
	}
	in.scope = in.scope[:outer]
	return result
}

func (in *interpreter) loop(e *syntax.For) {
	outer, from := len(in.scope), in.eval(e.From)
	if e.To == nil {
		for _, elem := range from.ref.(list) {
			in.bind(e.Pattern, elem)
			if !in.iterate(e.Body, outer) {
				return
			}
		}
		return
	}
	to, step := in.eval(e.To), int64(1)
	if e.Step != nil {
		step = in.eval(e.Step).Int()
	}
	if step == 0 {
		in.fail()
	}
	for i := from.Int(); step > 0 && i < to.Int() || step < 0 && i > to.Int(); i += step {
		in.bind(e.Pattern, convert(integer(int(i)), like(from, to).Kind))
		wraps := i+step > i != (step > 0)
		if !in.iterate(e.Body, outer) || wraps {
			return
		}
	}
}

// iterate runs the body of a loop, drops the names beyond outer, and reports whether to go on.
func (in *interpreter) iterate(body syntax.Expr, outer int) bool {
	in.eval(body)
	in.scope = in.scope[:outer]
	goOn := in.jump == noJump || in.jump == continuing
	if in.jump != returning {
		in.jump = noJump
	}
	return goOn
}

func (in *interpreter) fail() {
	if !in.Lenient {
		panic(stop{ErrFail})
	}
}

func (in *interpreter) assign(target syntax.Expr, v value) {
	if xs, t, offset := in.locate(target); xs != nil {
		in.write(xs.Memory, offset, encode(t, v))
		return
	}
	switch target := target.(type) {
	case *syntax.Ident:
		variable := in.lookup(target.Name)
		*variable = like(v, *variable)
	case *syntax.Tuple:
		for i, elem := range target.Elems {
			in.assign(elem, v.ref.(tuple)[i])
		}
	case *syntax.Index:
		elems, i := slices.Clone(in.eval(target.X).ref.(list)), position(in.eval(target.Index))
		elems[i] = like(v, index(value{ref: elems}, i))
		in.assign(target.X, value{ref: elems})
	case *syntax.Field:
		in.assign(target.X, value{ref: in.eval(target.X).ref.(*record).with(target.Name.Name, v)})
	default:
		panic(unsupported(target))
	}
}

// locate returns the place of an element of an array, or of a field of one. The
// array is nil for any other target.
func (in *interpreter) locate(target syntax.Expr) (xs *view, t *gotype.Type, offset int) {
	switch target := target.(type) {
	case *syntax.Index:
		if xs, ok := in.eval(target.X).ref.(*view); ok {
			i := position(in.eval(target.Index))
			return xs, xs.Elem, xs.reach(i, i+1)
		}
	case *syntax.Field:
		if xs, t, offset := in.locate(target.X); xs != nil {
			t, within := field(t, target.Name.Name)
			return xs, t, offset + within
		}
	}
	return nil, nil, 0
}
