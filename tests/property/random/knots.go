package random

// This file makes recursive data types for a total mode. Each holds, under random
// wrappings, a function that takes the type itself or one that gives it.

import "example.com/elevator/internal/core"

// A Knot is a recursive data type, with the types that it is made of.
type Knot struct {
	Spec  *core.Spec
	Decls []*core.DataDecl
	// Spin, an Int at the total mode, applies the function to a value that holds it.
	// It is nil if the function does not take the type.
	Spin core.Term
	// Total is that mode.
	Total *core.Mode
	// Templates says whether the type goes through a type template.
	Templates bool
}

// A wrapping is a type built around another, with the ways in and out.
type wrapping struct {
	typ          func(subject core.Type) core.Type
	wrap, unwrap func(subject core.Type, t core.Term) core.Term
}

// NewKnot returns a random one.
func NewKnot(choose Chooser) *Knot {
	k := &Knot{Spec: core.NewSpec(), Total: &core.Mode{Name: "T", Weakening: true, Contraction: true, Total: true}}
	k.Spec.Add(k.Total)
	k.Spec.Order(k.Spec.Program, k.Total)
	m, negative := k.Total, choose(3) > 0

	inner := k.wrapped(choose, func(subject core.Type) core.Type { return subject })
	outer := k.wrapped(choose, func(subject core.Type) core.Type {
		if negative {
			return &core.Arrow{At: m, From: inner.typ(subject), To: Int(m)}
		}
		return &core.Arrow{At: m, From: Int(m), To: inner.typ(subject)}
	})
	subject, tie, untie := k.recursive(choose, outer.typ)
	if negative {
		self := &core.Var{Name: "self", Type: subject}
		apply := &core.Lam{Param: self, Body: &core.App{Fun: outer.unwrap(subject, untie(ref(self))), Arg: inner.wrap(subject, ref(self))}}
		held := &core.Var{Name: "held", Type: inner.typ(subject)}
		function := &core.Lam{Param: held, Body: &core.App{Fun: apply, Arg: inner.unwrap(subject, ref(held))}}
		k.Spin = &core.App{Fun: apply, Arg: tie(outer.wrap(subject, function))}
	}
	return k
}

func (k *Knot) declare(m *core.Mode, params ...*core.Var) *core.DataDecl {
	k.Decls = append(k.Decls, &core.DataDecl{Family: &core.Family{Name: "D"}, At: m, Params: params})
	return k.Decls[len(k.Decls)-1]
}

func (k *Knot) parameter() *core.Var { return &core.Var{Name: "a", Kind: &core.TypeKind{At: k.Total}} }

// template returns a parameter for type templates, and the template of typ.
func (k *Knot) template(typ func(core.Type) core.Type) (*core.Var, core.Type) {
	k.Templates = true
	x, p := k.parameter(), k.Spec.Program
	kind := &core.UpKind{At: p, Context: []*core.Var{x}, Body: x.Kind}
	return &core.Var{Name: "f", Kind: kind}, &core.TypeSusp{At: p, Params: kind.Context, Body: typ(core.TypeOfVar(x))}
}

func construct(t *core.Data, field core.Term) core.Term {
	return &core.Construct{Con: t.Decl.Cons[0], Args: []core.Term{field}, Type: t}
}

// fieldOf returns the pattern for the one field of t, and its variable.
func fieldOf(t *core.Data) (core.Pattern, *core.Var) {
	v := &core.Var{Name: "field", Type: t.Fields(t.Decl.Cons[0])[0]}
	return &core.ConPattern{Con: t.Decl.Cons[0], Fields: []core.Pattern{binds(v)}}, v
}

func open(t *core.Data, value core.Term) core.Term {
	p, v := fieldOf(t)
	return let(p, t, value, ref(v), v.Type)
}

// recursive returns a type that is the same as typ of itself, and the ways between.
func (k *Knot) recursive(choose Chooser, typ func(core.Type) core.Type) (subject core.Type, tie, untie func(core.Term) core.Term) {
	m, data := k.Total, &core.Data{}
	switch choose(3) {
	case 0:
		data.Decl = k.declare(m)
		addCon(data.Decl, "Knot", typ(data))
	case 1:
		f, template := k.template(typ)
		data.Decl, data.Args = k.declare(m, f), []core.Type{template}
		self := &core.Data{Decl: data.Decl, Args: []core.Type{core.TypeOfVar(f)}}
		addCon(data.Decl, "Fix", core.ForceType(m, core.TypeOfVar(f), []core.Type{self}))
	default:
		high := pick(choose, k.Spec.Program, k.Spec.Code)
		data.Decl = k.declare(high)
		pointer := &core.Down{At: m, Body: data}
		code := typ(pointer)
		addCon(data.Decl, "Knot", &core.Up{At: high, Body: code})
		tie = func(t core.Term) core.Term {
			return &core.Store{At: m, From: high, Body: construct(data, &core.Susp{At: high, Body: t, Result: code})}
		}
		return pointer, tie, func(t core.Term) core.Term {
			p, v := fieldOf(data)
			return let(&core.LoadPattern{Inner: p}, pointer, t, &core.Force{From: high, Template: ref(v)}, code)
		}
	}
	return data, func(t core.Term) core.Term { return construct(data, t) }, func(t core.Term) core.Term { return open(data, t) }
}

// wrapped puts up to three wrappings around typ.
func (k *Knot) wrapped(choose Chooser, typ func(core.Type) core.Type) wrapping {
	same := func(_ core.Type, t core.Term) core.Term { return t }
	w := wrapping{typ, same, same}
	for range choose(4) {
		inside, next := w, k.wrapping(choose, w.typ)
		w = wrapping{
			next.typ,
			func(s core.Type, t core.Term) core.Term { return next.wrap(s, inside.wrap(s, t)) },
			func(s core.Type, t core.Term) core.Term { return inside.unwrap(s, next.unwrap(s, t)) },
		}
	}
	return w
}

func (k *Knot) wrapping(choose Chooser, typ func(core.Type) core.Type) wrapping {
	m, a := k.Total, k.parameter()
	var data func(s core.Type) *core.Data
	switch choose(6) {
	case 0:
		return wrapping{
			func(s core.Type) core.Type { return &core.Up{At: m, Body: typ(s)} },
			func(s core.Type, t core.Term) core.Term { return &core.Susp{At: m, Body: t, Result: typ(s)} },
			func(_ core.Type, t core.Term) core.Term { return &core.Force{From: m, Template: t} },
		}
	case 1:
		pair := func(s core.Type) *core.With { return &core.With{Left: typ(s), Right: Int(m)} }
		return wrapping{
			func(s core.Type) core.Type { return pair(s) },
			func(s core.Type, t core.Term) core.Term {
				return &core.Offer{Left: t, Right: Literal(m, 0), Type: pair(s)}
			},
			func(_ core.Type, t core.Term) core.Term { return &core.Choose{Pair: t} },
		}
	case 2: // All of typ is the argument.
		box := k.declare(m, a)
		addCon(box, "Box", core.TypeOfVar(a))
		data = func(s core.Type) *core.Data { return &core.Data{Decl: box, Args: []core.Type{typ(s)}} }
	case 3:
		f, template := k.template(typ)
		apply := k.declare(m, f, a)
		addCon(apply, "Apply", core.ForceType(m, core.TypeOfVar(f), []core.Type{core.TypeOfVar(a)}))
		data = func(s core.Type) *core.Data { return &core.Data{Decl: apply, Args: []core.Type{template, s}} }
	default: // Only the subject is.
		decl := k.declare(m, a)
		addCon(decl, "Wrap", typ(core.TypeOfVar(a)))
		data = func(s core.Type) *core.Data { return &core.Data{Decl: decl, Args: []core.Type{s}} }
	}
	return wrapping{
		func(s core.Type) core.Type { return data(s) },
		func(s core.Type, t core.Term) core.Term { return construct(data(s), t) },
		func(s core.Type, t core.Term) core.Term { return open(data(s), t) },
	}
}
