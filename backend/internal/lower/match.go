package lower

// This file lowers a match to a chain of branches, one for each arm. No arm is
// repeated, and a test is left out when the earlier ones have settled it.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

const noCaseMatches = "no case matches"

type matching struct {
	*lowerer
	match     *core.Match
	scrutinee value
	// ruledOut holds, for a value that earlier arms have tested, the indexes of
	// the constructors that did not make it. False is 0, and True is 1.
	ruledOut map[*ir.Value]map[int]bool
}

// from takes a step in the match, given that the arms before first do not fit.
func (m *matching) from(first int, j *job) value {
	for i := first; i < len(m.match.Arms); i++ {
		if pattern := m.match.Arms[i].Pattern; refutable(pattern) {
			switch fits := m.fits([]probe{{pattern, m.scrutinee}}, j.env).(type) {
			case constant:
				if !fits.Bool() {
					continue
				}
			case *dynamic:
				if i < len(m.match.Arms)-1 {
					return m.split(i, fits, *j)
				}
				m.require(fits.held, noCaseMatches)
			}
		}
		*j = m.enter(i, *j)
		return nil
	}
	return m.failWith(noCaseMatches)
}

// enter returns the job that j comes to if arm i fits.
func (m *matching) enter(i int, j job) job {
	arm := m.match.Arms[i]
	return job{arm.Body, m.destructure(j.env, arm.Pattern, m.scrutinee), j.args}
}

// split returns the value of j, by a branch between arm i and the later ones.
func (m *matching) split(i int, fits *dynamic, j job) value {
	later := func() value {
		m.ruleOut(fits.held)
		rest := j
		if v := descend(m.budget, func() value { return m.from(i+1, &rest) }); v != nil {
			return v
		}
		return m.run(rest)
	}
	return m.branch(fits, func() value { return m.run(m.enter(i, j)) }, later, func() *shape.Shape {
		return m.shapeOf(applied(typeIn{m.match.Type, j.env}.closed(), j.args), nil)
	})
}

// applied returns the type of a function of type t after args.
func applied(t core.Type, args []value) core.Type {
	for _, arg := range args {
		switch f := withoutDowns(t).(type) {
		case *core.Arrow:
			t = f.To
		case *core.Up:
			t = f.Body
		case *core.Forall:
			t = core.Subst(core.Identity).With(f.Var, arg.(typeArg).Type).Type(f.Body)
		}
	}
	return t
}

// ruleOut records that the test is false.
func (m *matching) ruleOut(test *ir.Value) {
	record := func(v *ir.Value, index int) {
		if m.ruledOut == nil {
			m.ruledOut = map[*ir.Value]map[int]bool{}
		}
		if m.ruledOut[v] == nil {
			m.ruledOut[v] = map[int]bool{}
		}
		m.ruledOut[v][index] = true
	}
	record(test, 1)
	if not := test.FromArith(num.Not); not != nil {
		record(not.Args[0], 0)
	} else if is := test.From(ir.OpIs); is != nil {
		record(is.Args[0], is.Con.Index)
	}
}

// unlessSettled returns whether v is case index out of count, by test if need be.
func (m *matching) unlessSettled(v *dynamic, index, count int, test func() value) value {
	if ruledOut := m.ruledOut[v.held]; ruledOut[index] || len(ruledOut) == count-1 {
		return m.truth(!ruledOut[index])
	}
	return test()
}

// A probe is a pattern with the value that it should fit.
type probe struct {
	pattern core.Pattern
	value   value
}

// fits returns whether all of probes fit. It tries the last one first.
func (m *matching) fits(probes []probe, e *env) value {
	for len(probes) > 0 {
		next := probes[len(probes)-1]
		probes = probes[:len(probes)-1]
		var inner []core.Pattern
		var part func(int) value
		var test value = m.truth(true)
		switch p := next.pattern.(type) {
		case *core.LoadPattern:
			inner, part = []core.Pattern{p.Inner}, func(int) value { return next.value }
		case *core.TuplePattern:
			inner, part = p.Elems, func(i int) value { return m.elems(next.value)[i] }
		case *core.LitPattern:
			test = m.equals(m.open(next.value), m.literal(p.Lit, e))
		case *core.ConPattern:
			data := m.open(next.value)
			inner, part = p.Fields, func(i int) value { return m.field(data, p.Con.Index, i) }
			test = m.madeBy(data, p.Con.Index)
		}
		push := func() {
			for i, p := range slices.Backward(inner) {
				if refutable(p) {
					probes = append(probes, probe{p, part(i)})
				}
			}
		}
		if known, ok := test.(constant); ok && known.Bool() {
			push()
			continue
		} else if ok || len(probes) == 0 && !slices.ContainsFunc(inner, refutable) {
			return test
		}
		rest := func() value {
			push()
			return descend(m.budget, func() value { return m.fits(probes, e) })
		}
		return m.branch(test, rest, func() value { return m.truth(false) }, func() *shape.Shape { return m.scalarShape(num.Bool) })
	}
	return m.truth(true)
}

func refutable(p core.Pattern) bool {
	switch p := p.(type) {
	case *core.VarPattern:
		return false
	case *core.LoadPattern:
		return refutable(p.Inner)
	case *core.TuplePattern:
		return slices.ContainsFunc(p.Elems, refutable)
	}
	return true
}

func (m *matching) equals(v value, lit constant) value {
	boolean := m.scalarShape(num.Bool)
	d, ok := v.(*dynamic)
	switch {
	case !ok || lit.shape != boolean:
		return m.arith(num.Eq, boolean, v, lit)
	case lit.Bool():
		return m.unlessSettled(d, 1, 2, func() value { return d })
	}
	return m.unlessSettled(d, 0, 2, func() value { return m.arith(num.Not, boolean, d) })
}

func (m *matching) madeBy(data value, con int) value {
	d, ok := data.(*dynamic)
	if !ok {
		return m.truth(data.(*construct).con == con)
	}
	return m.unlessSettled(d, con, len(d.shape.Cons()), func() value { return m.is(d, con) })
}

func (l *lowerer) truth(b bool) constant { return l.constantOf(num.OfBool(b)) }

func (l *lowerer) is(data *dynamic, con int) value {
	boolean := l.scalarShape(num.Bool)
	in := l.instr(ir.OpIs, []*ir.Value{data.held}, boolean.Go)
	in.Con = data.shape.Cons()[con]
	return &dynamic{held: l.emit(in)[0], shape: boolean}
}

// field returns field i of data, which constructor con made.
func (l *lowerer) field(data value, con, i int) value {
	d, ok := data.(*dynamic)
	if !ok {
		return data.(*construct).fields[i]
	}
	s := l.shapes.Fields(d.shape, con)[i]
	in := l.instr(ir.OpField, []*ir.Value{d.held}, s.Go)
	in.Con, in.Field = d.shape.Cons()[con], i
	return &dynamic{held: l.emit(in)[0], shape: s}
}

// destructure binds the variables of a pattern that fits v. The cells of linear
// data are spare once their fields are read.
func (l *lowerer) destructure(e *env, p core.Pattern, v value) *env {
	switch p := p.(type) {
	case *core.VarPattern:
		return l.bind(e, p.Var, v)
	case *core.LoadPattern:
		return l.destructure(e, p.Inner, v)
	case *core.TuplePattern:
		for i, elem := range l.elems(v) {
			e = l.destructure(e, p.Elems[i], elem)
		}
	case *core.ConPattern:
		data := l.open(v)
		if d, ok := data.(*dynamic); ok && !d.shape.Copyable && len(p.Fields) > 0 {
			l.release(d.held)
		}
		for i, field := range p.Fields {
			e = l.destructure(e, field, l.field(data, p.Con.Index, i))
		}
	}
	return e
}
