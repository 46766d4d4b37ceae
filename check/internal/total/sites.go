package total

// This file finds the calls in a definition, and the sizes of their arguments.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A site is a call with its position.
type site struct {
	call
	at source.Span
}

// A size compares a value with one parameter.
type size struct {
	param int
	relation
}

type finder struct {
	def   *core.Def
	sizes map[*core.Var]size
	// aliases gives the variable that another is a second name for.
	aliases map[*core.Var]*core.Var
	// positive counts the enclosing tests that show a Nat not to be zero.
	positive map[*core.Var]int
	found    []site
	stack    limit.Stack
}

func sites(def *core.Def) []site {
	f := &finder{def: def, sizes: map[*core.Var]size{}, aliases: map[*core.Var]*core.Var{}, positive: map[*core.Var]int{}}
	params, body := parameters(def)
	for i, v := range params {
		f.sizes[v] = size{i, same}
	}
	f.visit(body)
	return f.found
}

func (f *finder) visit(t core.Term) {
	limit.Descend(&f.stack, func() struct{} {
		switch t := t.(type) {
		case *core.App, *core.TypeApp, *core.Global:
			f.application(t)
		case *core.Match:
			f.match(t)
		default:
			core.EachSubterm(t, f.visit)
		}
		return struct{}{}
	})
}

func (f *finder) application(t core.Term) {
	at := t.Pos()
	var args []core.Term
	for {
		if app, ok := t.(*core.App); ok {
			f.visit(app.Arg)
			t, args = app.Fun, append(args, app.Arg)
		} else if app, ok := t.(*core.TypeApp); ok {
			t = app.Fun
		} else {
			break
		}
	}
	callee, ok := t.(*core.Global)
	if !ok {
		f.visit(t)
		return
	}
	slices.Reverse(args)
	columns := arity(callee.Def)
	matrix := make([]relation, arity(f.def)*columns)
	for j, arg := range args[:min(len(args), columns)] {
		if s := f.sizeOf(arg); s.relation != unknown {
			matrix[s.param*columns+j] = s.relation
		}
	}
	f.found = append(f.found, site{call{f.def, callee.Def, string(matrix)}, at})
}

// bare returns t without the steps that only change its mode.
func bare(t core.Term) core.Term {
	switch u := t.(type) {
	case *core.Store:
		return bare(u.Body)
	case *core.Force:
		if lift, ok := u.Template.(*core.Builtin); ok && lift.Prim == core.Lift {
			return bare(lift.Args[0])
		}
	case *core.Builtin:
		if u.Prim == core.Share {
			return bare(u.Args[0])
		}
	}
	return t
}

// variable returns the first name of the variable that t is, or nil.
func (f *finder) variable(t core.Term) *core.Var {
	r, ok := bare(t).(*core.Ref)
	if !ok {
		return nil
	}
	if first := f.aliases[r.Var]; first != nil {
		return first
	}
	return r.Var
}

// natural returns the value of a Nat literal.
func natural(t core.Term) (uint64, bool) {
	lit, ok := t.(*core.Lit)
	if !ok || lit.Value.Kind != num.Nat {
		return 0, false
	}
	return lit.Value.Uint(), true
}

func (f *finder) sizeOf(t core.Term) size {
	if v := f.variable(t); v != nil {
		return f.sizes[v]
	}
	op, ok := bare(t).(*core.Arith)
	if !ok || op.Op != num.Sub && op.Op != num.Div || op.Type.Base.Kind != num.Nat {
		return size{}
	}
	s := f.sizeOf(op.Args[0])
	n, _ := natural(op.Args[1])
	if s.relation != unknown && f.positive[f.variable(op.Args[0])] > 0 && (n >= 2 || n == 1 && op.Op == num.Sub) {
		s.relation = smaller
	}
	return s
}

func (f *finder) match(m *core.Match) {
	f.visit(m.Scrutinee)
	// positive lists the variables known not to be zero, in every arm from here on.
	var positive []*core.Var
	for _, arm := range m.Arms {
		f.bind(arm.Pattern, m.Scrutinee, f.sizeOf(m.Scrutinee))
		here, later := f.tested(arm.Pattern, m.Scrutinee)
		here = append(here, positive...)
		for _, v := range here {
			f.positive[v]++
		}
		f.visit(arm.Body)
		for _, v := range here {
			f.positive[v]--
		}
		positive = append(positive, later...)
	}
}

// bind gives sizes to the variables of p, which matches t, of size s. The term
// is nil where only its size is known.
func (f *finder) bind(p core.Pattern, t core.Term, s size) {
	switch p := p.(type) {
	case *core.VarPattern:
		if v := f.variable(t); v != nil && v != p.Var {
			f.aliases[p.Var] = v
		}
		f.sizes[p.Var] = s
	case *core.LoadPattern:
		f.bind(p.Inner, t, s)
	case *core.TuplePattern:
		tuple, written := t.(*core.Tuple)
		for i, elem := range p.Elems {
			if written {
				f.bind(elem, tuple.Elems[i], f.sizeOf(tuple.Elems[i]))
			} else {
				f.bind(elem, nil, s)
			}
		}
	case *core.ConPattern:
		if s.relation != unknown {
			s.relation = smaller
		}
		for _, field := range p.Fields {
			f.bind(field, nil, s)
		}
	}
}

// tested returns the Nats that are not zero if t matches p, and if it does not.
func (f *finder) tested(p core.Pattern, t core.Term) (ifSo, ifNot []*core.Var) {
	switch p := p.(type) {
	case *core.LoadPattern:
		return f.tested(p.Inner, t)
	case *core.TuplePattern:
		tuple, written := t.(*core.Tuple)
		refutable := 0
		for i, elem := range p.Elems {
			if _, name := elem.(*core.VarPattern); written && !name {
				so, not := f.tested(elem, tuple.Elems[i])
				ifSo, ifNot, refutable = append(ifSo, so...), not, refutable+1
			}
		}
		if refutable != 1 {
			ifNot = nil
		}
	case *core.LitPattern:
		if n, ok := natural(p.Lit); ok && f.variable(t) != nil {
			if n == 0 {
				return nil, []*core.Var{f.variable(t)}
			}
			return []*core.Var{f.variable(t)}, nil
		}
		if p.Value.Kind == num.Bool {
			return f.implied(t, p.Value.Bool()), f.implied(t, !p.Value.Bool())
		}
	}
	return ifSo, ifNot
}

// implied returns the Nat that is not zero if a comparison with a literal has
// the given outcome: one that zero would have given the other outcome.
func (f *finder) implied(t core.Term, outcome bool) []*core.Var {
	op, ok := t.(*core.Arith)
	if !ok || !op.Op.IsComparison() {
		return nil
	}
	for side, operand := range op.Args {
		n, ok := natural(op.Args[1-side])
		if v := f.variable(operand); ok && v != nil {
			operands := [2]num.Value{num.OfUint(num.Nat, n), num.OfUint(num.Nat, n)}
			operands[side] = num.OfUint(num.Nat, 0)
			if atZero, _ := num.Apply(op.Op, num.Bool, operands[0], operands[1]); atZero.Bool() != outcome {
				return []*core.Var{v}
			}
		}
	}
	return nil
}
