package total

// This file finds the calls in a definition, and the sizes of their arguments.

import (
	"cmp"
	"maps"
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
	// values gives the term that a variable names, where there is one.
	values   map[*core.Var]core.Term
	outcomes map[core.Term]outcome
	// changing holds the places where the names of findChanging are declared.
	changing map[source.Span]bool
	found    []site
	stack    limit.Stack
}

func sites(def *core.Def) []site {
	f := &finder{
		def: def, sizes: map[*core.Var]size{}, aliases: map[*core.Var]*core.Var{}, positive: map[*core.Var]int{},
		values: map[*core.Var]core.Term{}, outcomes: map[core.Term]outcome{}, changing: map[source.Span]bool{},
	}
	params, body := parameters(def)
	for i, v := range params {
		f.sizes[v] = size{i, same}
	}
	f.findChanging(body, map[source.Span]*core.Var{})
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
		case *core.Susp:
			f.template(t)
		default:
			core.EachSubterm(t, f.visit)
		}
		return struct{}{}
	})
}

// findChanging finds the names that a template takes and passes on with another
// value, as a turn of a static for does. All the variables of one name have its place.
func (f *finder) findChanging(t core.Term, params map[source.Span]*core.Var) {
	switch t := t.(type) {
	case *core.Susp:
		params = maps.Clone(params)
		for _, v := range t.Params {
			params[v.Span] = v
		}
	case *core.Force:
		for _, arg := range t.Args {
			if ref, ok := arg.Term.(*core.Ref); ok && cmp.Or(params[ref.Var.Span], ref.Var) != ref.Var {
				f.changing[ref.Var.Span] = true
			}
		}
	}
	limit.Descend(&f.stack, func() struct{} {
		core.EachSubterm(t, func(sub core.Term) { f.findChanging(sub, params) })
		return struct{}{}
	})
}

// template visits one that may have come from a static form. Its parameters are
// then the very variables around it, and what is known of those holds inside,
// unless they change.
func (f *finder) template(t *core.Susp) {
	for _, v := range t.Params {
		if f.changing[v.Span] {
			alias, value := f.aliases[v], f.values[v]
			defer func() { f.aliases[v], f.values[v] = alias, value }()
			// It becomes a second name for a variable of which nothing is known.
			f.aliases[v], f.values[v] = new(*v), nil
		}
	}
	f.visit(t.Body)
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

func (f *finder) sizeOf(t core.Term) size {
	if v := f.variable(t); v != nil {
		return f.sizes[v]
	}
	op, ok := bare(t).(*core.Arith)
	if !ok || op.Type.Base.Kind != num.Nat || len(op.Args) != 2 {
		return size{}
	}
	x, y := op.Args[0], op.Args[1]
	left := limit.Descend(&f.stack, func() size { return f.sizeOf(x) })
	right := limit.Descend(&f.stack, func() size { return f.sizeOf(y) })
	switch {
	case op.Op == num.Rem && right.relation != unknown:
		return right.shrunk()
	case op.Op == num.Min || op.Op == num.And:
		if right.relation > left.relation {
			return right
		}
		return left
	case op.Op == num.Sub || op.Op == num.Shr:
		return f.shrunkIf(left, x, f.atLeast(y) >= 1)
	case op.Op == num.Div:
		return f.shrunkIf(left, x, f.atLeast(y) >= 2)
	case op.Op == num.Rem || op.Op == num.AndNot:
		return left
	}
	return size{}
}

func (s size) shrunk() size {
	if s.relation != unknown {
		s.relation = smaller
	}
	return s
}

// shrunkIf returns the size of an operation that never grows x, of size s, and
// that makes it smaller if it is not zero and the other operand is large enough.
func (f *finder) shrunkIf(s size, x core.Term, largeEnough bool) size {
	if largeEnough && f.atLeast(x) >= 1 {
		return s.shrunk()
	}
	return s
}

// atLeast returns a lower bound on an integer that is not negative.
func (f *finder) atLeast(t core.Term) uint64 {
	if lit, ok := bare(t).(*core.Lit); ok {
		return lit.Value.Uint()
	}
	return uint64(min(f.positive[f.variable(t)], 1))
}

func (f *finder) match(m *core.Match) {
	f.visit(m.Scrutinee)
	for i, known := range f.guards(m) {
		for _, v := range known.positive {
			f.positive[v]++
		}
		f.bind(m.Arms[i].Pattern, m.Scrutinee, f.sizeOf(m.Scrutinee))
		f.visit(m.Arms[i].Body)
		for _, v := range known.positive {
			f.positive[v]--
		}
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
		f.sizes[p.Var], f.values[p.Var] = s, t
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
		for _, field := range p.Fields {
			f.bind(field, nil, s.shrunk())
		}
	}
}
