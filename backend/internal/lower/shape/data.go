package shape

import (
	"slices"
	"strconv"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// A variant names a Go data type. A first-order family has one, whatever its
// modes. The layout of a function or a suspension depends on modes, and on
// which type arguments are Copyable.
type variant struct {
	family   *core.Family
	decl     *core.DataDecl
	copyable string
}

func (t *Table) data(typ *core.Data, c Convention) *Shape {
	decl, traits := typ.Decl, t.traitsOf(typ.Decl)
	if c == field {
		c = Local
	}
	s := Shape{Kind: Data, Source: typ, Copyable: decl.At.Contraction || !traits.cells, print: printOf(decl.Family.Name)}
	instance := &ir.Data{}
	for i, arg := range typ.Args {
		if traits.erased[i] {
			s.Parts = append(s.Parts, t.Of(arg, uniform))
			continue
		}
		part := t.Of(arg, c)
		if part.Kind == Packed {
			part = part.Inner()
		}
		s.Parts, instance.Args = append(s.Parts, part), append(instance.Args, part.Go)
	}
	instance.Decl, s.Go = t.goDecl(decl, s.Parts), instance
	return t.intern(s, label{decl: decl})
}

func (t *Table) goDecl(decl *core.DataDecl, args []*Shape) *ir.DataDecl {
	family, traits := decl.Family, t.traitsOf(decl)
	key := variant{family: family}
	if traits.higherOrder {
		key.decl = decl
		for _, arg := range args {
			key.copyable += strconv.FormatBool(arg.Copyable)
		}
	}
	if old := t.decls[key]; old != nil {
		return old
	}
	result := &ir.DataDecl{Name: family.Name, Span: family.Span, Doc: family.Doc}
	t.decls[key] = result
	t.Decls = append(t.Decls, result)

	generic := &core.Data{Decl: decl}
	for i, v := range decl.Params {
		var meaning standIn
		if !traits.erased[i] {
			param := &ir.TypeParam{Name: v.Name}
			result.TypeParams = append(result.TypeParams, param)
			meaning.shape = t.intern(Shape{Kind: Opaque, Go: param, Copyable: args[i].Copyable, print: variablePrint}, label{param: param})
		}
		generic.Args = append(generic.Args, t.stand(v, meaning))
	}
	for _, con := range decl.Cons {
		result.Cons = append(result.Cons, &ir.Con{Name: con.Name, Decl: result, Index: con.Index})
	}
	for i, con := range decl.Cons {
		for _, typ := range generic.Fields(con) {
			result.Cons[i].Fields = append(result.Cons[i].Fields, t.Of(typ, field).Go)
		}
	}
	return result
}

// Cons returns the constructors of the Data s.
func (s *Shape) Cons() []*ir.Con { return s.Go.(*ir.Data).Decl.Cons }

// Fields returns the shapes of the fields of one constructor of the Data s.
func (t *Table) Fields(s *Shape, con int) []*Shape {
	if s.fields == nil {
		source := s.Source.(*core.Data)
		instance := &core.Data{Decl: source.Decl}
		for i, v := range source.Decl.Params {
			meaning := standIn{actual: source.Args[i]}
			if !t.traitsOf(source.Decl).erased[i] {
				meaning.shape = t.intern(Shape{Kind: Packed, Parts: s.Parts[i : i+1], Copyable: s.Parts[i].Copyable, print: variablePrint}, label{})
			}
			instance.Args = append(instance.Args, t.stand(v, meaning))
		}
		s.fields = make([][]*Shape, len(source.Decl.Cons))
		for i, con := range source.Decl.Cons {
			for _, typ := range instance.Fields(con) {
				s.fields[i] = append(s.fields[i], t.Of(typ, field))
			}
		}
	}
	return s.fields[con]
}

// Irregular reports whether Go cannot spell the arguments of a data type: it is
// used at ever larger ones in its own declaration, or they are higher-kinded.
func (t *Table) Irregular(decl *core.DataDecl) bool {
	return slices.Contains(t.traitsOf(decl).erased, true)
}

// TiesKnots reports whether a value of a data type may hold a function that
// takes the value itself, which is recursion by other means.
func (t *Table) TiesKnots(decl *core.DataDecl) bool {
	traits := t.traitsOf(decl)
	return traits.recursive && traits.higherOrder
}

// traits describes a data type together with those that its fields mention.
type traits struct {
	cells, recursive, higherOrder bool
	// erased marks the parameters that are not Go type parameters.
	erased []bool
}

func (t *Table) traitsOf(decl *core.DataDecl) *traits {
	if old := t.traits[decl]; old != nil {
		return old
	}
	result := &traits{cells: slices.ContainsFunc(decl.Cons, func(con *core.Con) bool { return len(con.Fields) > 0 })}
	t.traits[decl] = result

	flows, seen := flows{}, map[*core.DataDecl]bool{decl: true}
	var visit func(core.Type)
	visitFields := func(decl *core.DataDecl) {
		for _, con := range decl.Cons {
			for _, typ := range con.Fields {
				visit(typ)
			}
		}
	}
	visit = func(typ core.Type) {
		switch typ := core.Resolve(typ).(type) {
		case *core.Arrow, *core.Forall, *core.Up, *core.With:
			result.higherOrder = true
		case *core.TypeForce:
			result.higherOrder = result.higherOrder || len(typ.Args) > 0
		case *core.Data:
			result.recursive = result.recursive || typ.Decl == decl
			for i, arg := range typ.Args {
				flows.add(arg, typ.Decl.Params[i], false)
			}
			if !seen[typ.Decl] {
				seen[typ.Decl] = true
				visitFields(typ.Decl)
			}
		}
		core.EachPart(typ, visit)
	}
	visitFields(decl)
	for _, v := range decl.Params {
		result.erased = append(result.erased, TakesTypeArguments(v.Kind) || flows.reach(flow{v, false}, flow{v, true}, map[flow]bool{}))
	}
	return result
}

// flows says which parameters of data types each parameter is passed on to. Go
// refuses a type whose parameter comes back to it grown.
type flows map[*core.Var][]flow

type flow struct {
	to    *core.Var
	grown bool
}

func (f flows) add(arg core.Type, to *core.Var, grown bool) {
	if v := variableOf(arg); v != nil {
		f[v] = append(f[v], flow{to, grown})
	}
	switch core.Resolve(arg).(type) {
	case *core.TypeSusp, *core.TypeForce, *core.Down:
	default:
		grown = true
	}
	core.EachPart(arg, func(part core.Type) { f.add(part, to, grown) })
}

func (f flows) reach(from, goal flow, seen map[flow]bool) bool {
	if seen[from] {
		return false
	}
	seen[from] = true
	return from == goal || slices.ContainsFunc(f[from.to], func(next flow) bool {
		return f.reach(flow{next.to, from.grown || next.grown}, goal, seen)
	})
}
