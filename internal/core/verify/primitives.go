package verify

// This file types what the core adds to the calculus: scalars, arrays and loops.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

func (c *checker) primitive(t core.Term, m *core.Mode) core.Type {
	switch t := t.(type) {
	case *core.Lit:
		return c.literal(t)
	case *core.Arith:
		c.same(t.Span, t.Type, c.arith(t, m))
		return t.Type
	case *core.Builtin:
		c.same(t.Span, t.Type, c.builtin(t, m))
		return t.Type
	case *core.Lookup:
		c.scalar(t.Index, m, m, num.Integers)
		for _, v := range t.Values {
			c.require(v.Kind == t.Type.Base.Kind, t.Span, "a table does not fit its type")
		}
		return t.Type
	case *core.GoCall:
		c.goCall(t, m)
		return t.Type
	case *core.For:
		c.forLoop(t, m)
		return t.Type
	case *core.While:
		c.whileLoop(t, m)
		return t.Type
	case *core.ArrayValue:
		for _, elem := range t.Elems {
			c.checkRaised(elem, t.Type.Elem, m)
		}
		return t.Type
	case *core.LoanValue:
		c.same(t.Span, t.Type, core.NewLoan(as[*core.Array](t.Span, c.term(t.Array, m), "an array"), len(t.Windows)))
		return t.Type
	}
	panic(source.Errorf(t.Pos(), "no rule for %T", t))
}

func (c *checker) literal(t *core.Lit) core.Type {
	c.properType(t.Span, t.Type)
	fits := num.Only(t.Value.Kind)
	if t.Exact != nil && t.Type.Base.Var != nil {
		fits = num.Fits(t.Exact)
	}
	c.require(t.Type.Base.Kinds()&^fits == 0, t.Span, "a literal does not fit its type")
	return t.Type
}

// scalar returns the type of an operand at mode high in a term at mode low,
// which must be among the allowed scalars.
func (c *checker) scalar(t core.Term, high, low *core.Mode, allowed num.Set) *core.Scalar {
	s := as[*core.Scalar](t.Pos(), c.raised(t, high, low), "a scalar")
	if s.Base.Kinds()&^allowed != 0 {
		panic(source.Errorf(t.Pos(), "this operation is not defined on %s", text(s)))
	}
	return s
}

func (c *checker) arith(t *core.Arith, m *core.Mode) core.Type {
	c.require(len(t.Args) == t.Op.Arity(), t.Span, "wrong number of operands")
	x := c.scalar(t.Args[0], m, m, t.Op.Domain())
	for _, arg := range t.Args[1:] {
		if t.Op.TakesCount() {
			c.scalar(arg, m, m, num.Integers)
		} else {
			c.check(arg, x)
		}
	}
	if t.Op == num.Convert {
		c.properType(t.Span, t.Type)
		to := t.Type.Base.Kinds()
		c.require(to&^num.Numbers == 0 && (x.Base.Kinds()&num.Complexes == 0 || to&num.Reals == 0), t.Span, "there is no such conversion")
		return t.Type
	}
	if t.Op == num.Real || t.Op == num.Imag || t.Op == num.Complex {
		c.require(x.Base.Var == nil, t.Span, "the type of the parts is not known")
	}
	if result, same := t.Op.Result(x.Base.Kind); !same {
		return core.NewScalar(result, m)
	}
	return x
}

func (c *checker) goCall(t *core.GoCall, m *core.Mode) {
	scalar := func(t *gotype.Type) core.Type { return &core.Scalar{Base: core.BaseOf(t), At: m} }
	c.require(len(t.Args) == len(t.Func.Params), t.Span, "wrong number of arguments")
	for i, param := range t.Func.Params {
		c.check(t.Args[i], scalar(param))
	}
	results := &core.Product{At: m}
	for _, result := range t.Func.Results {
		results.Elems = append(results.Elems, scalar(result))
	}
	if len(results.Elems) == 1 {
		c.same(t.Span, t.Type, results.Elems[0])
	} else {
		c.same(t.Span, t.Type, results)
	}
}

func (c *checker) forLoop(t *core.For, m *core.Mode) {
	counter := t.Index.Mode()
	c.require(counter.Unrestricted(), t.Span, "a loop's counter must be at an unrestricted mode")
	c.same(t.Span, c.scalar(t.From, counter, m, num.Integers), t.Index.Type)
	c.checkRaised(t.To, t.Index.Type, m)
	if t.Step != nil {
		c.checkRaised(t.Step, t.Index.Type, m)
	}
	c.checkStep(t.Init, t.Type)
	c.repeated(t.Span, func() {
		outer := len(c.bindings)
		c.bind(t.Index)
		c.pattern(t.State, t.Type, m)
		c.checkStep(t.Body, t.Type)
		c.leave(outer)
	})
}

func (c *checker) whileLoop(t *core.While, m *core.Mode) {
	c.require(!m.Total, t.Span, "mode %s is total, and a while loop may never end", m)
	c.checkStep(t.Init, t.Type)
	c.repeated(t.Span, func() {
		outer := len(c.bindings)
		c.pattern(t.State, t.Type, m)
		pair := as[*core.Product](t.Span, c.step(t.Cond, m), "a pair")
		c.leave(outer)
		c.require(len(pair.Elems) == 2, t.Span, "a loop's condition gives a pair")
		flag := pair.Elems[0]
		if down, ok := flag.(*core.Down); ok {
			flag = down.Body
		}
		c.same(t.Span, flag, core.NewScalar(num.Bool, flag.Mode()))
		c.same(t.Span, pair.Elems[1], t.Type)

		c.pattern(t.State, t.Type, m)
		c.checkStep(t.Body, t.Type)
		c.leave(outer)
	})
}
