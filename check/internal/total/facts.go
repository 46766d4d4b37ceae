package total

// This file finds the Nats that a test shows not to be zero.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
)

// facts says what holds at a point in a run.
type facts struct {
	positive []*core.Var
	// impossible says that no run gets there.
	impossible bool
}

// maxFacts keeps the work on a long test linear. Forgetting is always safe.
const maxFacts = 64

var impossible = facts{impossible: true}

func notZero(v *core.Var) facts {
	if v == nil {
		return facts{}
	}
	return facts{positive: []*core.Var{v}}
}

func (a facts) and(b facts) facts {
	a.impossible = a.impossible || b.impossible
	for _, v := range b.positive {
		if len(a.positive) < maxFacts && !slices.Contains(a.positive, v) {
			a.positive = append(slices.Clip(a.positive), v)
		}
	}
	return a
}

func (a facts) or(b facts) facts {
	switch {
	case a.impossible:
		return b
	case b.impossible:
		return a
	}
	return facts{positive: slices.DeleteFunc(slices.Clone(a.positive), func(v *core.Var) bool { return !slices.Contains(b.positive, v) })}
}

// An outcome says what holds after a test that passes, and after one that does
// not. For a term that is no test the two are the same.
type outcome struct{ yes, no facts }

func (o outcome) negated() outcome { return outcome{o.no, o.yes} }

func (o outcome) and(p outcome) outcome { return outcome{o.yes.and(p.yes), o.no.or(p.no)} }

// guards returns what holds in each arm of m.
func (f *finder) guards(m *core.Match) []facts {
	scrutinee := f.outcome(m.Scrutinee)
	before := scrutinee.yes.or(scrutinee.no)
	guards := make([]facts, len(m.Arms))
	for i, arm := range m.Arms {
		fit := f.fit(arm.Pattern, m.Scrutinee)
		guards[i], before = before.and(fit.yes), before.and(fit.no)
	}
	return guards
}

// fit returns the outcome of matching t against p.
func (f *finder) fit(p core.Pattern, t core.Term) outcome {
	switch p := p.(type) {
	case *core.VarPattern:
		return outcome{no: impossible}
	case *core.LoadPattern:
		return f.fit(p.Inner, t)
	case *core.TuplePattern:
		if tuple, written := t.(*core.Tuple); written {
			all := outcome{no: impossible}
			for i, elem := range p.Elems {
				all = all.and(f.fit(elem, tuple.Elems[i]))
			}
			return all
		}
	case *core.LitPattern:
		switch {
		case p.Value.Kind != num.Bool:
			return f.comparison(num.Eq, t, p.Lit)
		case p.Value.Bool():
			return f.outcome(t)
		}
		return f.outcome(t).negated()
	}
	return outcome{}
}

func (f *finder) outcome(t core.Term) outcome {
	o, known := f.outcomes[t]
	if !known {
		o = limit.Descend(&f.stack, func() outcome { return f.test(bare(t)) })
		f.outcomes[t] = o
	}
	return o
}

func (f *finder) test(t core.Term) outcome {
	switch t := t.(type) {
	case *core.Ref:
		if value := f.values[t.Var]; value != nil {
			return f.outcomes[value]
		}
	case *core.Lit:
		if t.Value == num.OfBool(true) {
			return outcome{no: impossible}
		} else if t.Value == num.OfBool(false) {
			return outcome{yes: impossible}
		}
	case *core.Leave:
		return outcome{impossible, impossible}
	case *core.Builtin:
		if t.Prim == core.Fail {
			return outcome{impossible, impossible}
		}
	case *core.Arith:
		return f.operation(t)
	case *core.Match:
		o := outcome{impossible, impossible}
		for i, guard := range f.guards(t) {
			arm := f.outcome(t.Arms[i].Body)
			o = outcome{o.yes.or(guard.and(arm.yes)), o.no.or(guard.and(arm.no))}
		}
		return o
	}
	return outcome{}
}

func (f *finder) operation(t *core.Arith) outcome {
	switch {
	case t.Op.IsComparison():
		return f.comparison(t.Op, t.Args[0], t.Args[1])
	case t.Type.Base.Kind != num.Bool:
	case t.Op == num.Not:
		return f.outcome(t.Args[0]).negated()
	case t.Op == num.And:
		return f.outcome(t.Args[0]).and(f.outcome(t.Args[1]))
	case t.Op == num.Or:
		return f.outcome(t.Args[0]).negated().and(f.outcome(t.Args[1]).negated()).negated()
	}
	return outcome{}
}

// comparison finds the Nats that are not zero after each result, because zero
// would have given the other.
func (f *finder) comparison(op num.Op, x, y core.Term) (o outcome) {
	for side, operand := range [...]core.Term{x, y} {
		v := f.vanishesWith(operand)
		if v == nil {
			continue
		}
		// If the other operand is unknown, the least and the greatest Nat stand for all.
		others := []num.Value{zero, num.OfInt(num.Nat, -1)}
		if lit, ok := bare([...]core.Term{y, x}[side]).(*core.Lit); ok {
			others = []num.Value{lit.Value}
		}
		passes := 0
		for _, other := range others {
			operands := [...]num.Value{other, other}
			operands[side] = zero
			if result, _ := num.Apply(op, num.Bool, operands[:]...); result.Bool() {
				passes++
			}
		}
		switch passes {
		case 0:
			o.yes = o.yes.and(notZero(v))
		case len(others):
			o.no = o.no.and(notZero(v))
		}
	}
	return o
}

var zero = num.OfUint(num.Nat, 0)

// vanishesWith returns a Nat that makes t zero if it is, such as n in n % 2, or nil.
func (f *finder) vanishesWith(t core.Term) *core.Var {
	op, ok := bare(t).(*core.Arith)
	if ok && len(op.Args) == 2 && op.Type.Base.Kind == num.Nat {
		if lit, ok := bare(op.Args[1]).(*core.Lit); ok {
			if result, err := num.Apply(op.Op, num.Nat, zero, lit.Value); err == nil && result == zero {
				return f.variable(op.Args[0])
			}
		}
	}
	if v := f.variable(t); v != nil && isNat(v.Type) {
		return v
	}
	return nil
}

func isNat(t core.Type) bool {
	if down, ok := t.(*core.Down); ok {
		return isNat(down.Body)
	}
	s, ok := t.(*core.Scalar)
	return ok && s.Base.Kind == num.Nat
}
