package verify

// This file checks that data cannot make code at a total mode loop. A type that
// occurs in an argument of one of its own fields lets a function be applied to
// itself, with no recursive definition in sight.
//
// An argument is what an arrow takes, an entry of a template's context, what a
// type template of unknown shape is given, and what another data type is given
// for a parameter that it uses in one of those ways. The data need not be at the
// total mode itself: code at that mode can load data from any mode above it.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

func (c *checker) positive(decl *core.DataDecl) {
	totals := slices.DeleteFunc(slices.Clone(c.spec.Modes), func(m *core.Mode) bool { return !m.Total || !decl.At.AtLeast(m) })
	if len(totals) == 0 {
		return
	}
	for _, con := range decl.Cons {
		for _, field := range con.Fields {
			total := totalCodeIn(field, decl, totals)
			if total != nil && reach(argumentsIn(field), nil, func(t core.Type) bool { return isInstance(t, decl) }) {
				panic(source.Errorf(con.Span, "%s takes a function of its own type, which would let code at total mode %s loop", con.Name, total).
					Hintf("%s may not occur left of an arrow in its own fields, even by way of another type or of a type template", decl.Family.Name))
			}
		}
	}
}

func isInstance(t core.Type, decl *core.DataDecl) bool {
	data, ok := t.(*core.Data)
	return ok && data.Decl == decl
}

// reach reports whether found holds for a part of the roots, or of the fields of
// the data types among them other than skip.
func reach(roots []core.Type, skip *core.DataDecl, found func(core.Type) bool) bool {
	pending, seen := slices.Clone(roots), map[*core.DataDecl]bool{skip: true}
	for len(pending) > 0 {
		t := core.Resolve(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if found(t) {
			return true
		}
		core.EachPart(t, func(part core.Type) { pending = append(pending, part) })
		if data, ok := t.(*core.Data); ok && !seen[data.Decl] {
			seen[data.Decl] = true
			for _, con := range data.Decl.Cons {
				pending = append(pending, con.Fields...)
			}
		}
	}
	return false
}

// totalCodeIn returns one of totals that a field of decl may hold code at, or nil.
func totalCodeIn(field core.Type, decl *core.DataDecl, totals []*core.Mode) (total *core.Mode) {
	reach([]core.Type{field}, decl, func(t core.Type) bool {
		force, unknown := t.(*core.TypeForce)
		unknown = unknown && len(force.Args) > 0
		if i := slices.IndexFunc(totals, func(m *core.Mode) bool { return t.Mode() == m || unknown && t.Mode().AtLeast(m) }); i >= 0 {
			total = totals[i]
		}
		return total != nil
	})
	return total
}

// argumentsIn returns the arguments in field and in the data that it leads to.
func argumentsIn(field core.Type) []core.Type {
	// consumed holds the type variables that occur in arguments. Each that is
	// found may show more arguments.
	consumed := map[*core.Var]bool{}
	var consume func(core.Type)
	consume = func(t core.Type) {
		if v, ok := core.Resolve(t).(*core.TypeVar); ok {
			consumed[v.Var] = true
		}
		core.EachPart(t, consume)
	}
	for {
		var arguments []core.Type
		reach([]core.Type{field}, nil, func(t core.Type) bool {
			arguments = appendArguments(arguments, t, consumed)
			return false
		})
		known := len(consumed)
		for _, t := range arguments {
			consume(t)
		}
		if len(consumed) == known {
			return arguments
		}
	}
}

// appendArguments adds the arguments among the parts of t.
func appendArguments(arguments []core.Type, t core.Type, consumed map[*core.Var]bool) []core.Type {
	add := func(t core.Type) {
		if t != nil {
			arguments = append(arguments, t)
		}
	}
	switch t := t.(type) {
	case *core.Arrow:
		add(t.From)
	case *core.Up:
		for _, entry := range t.Context {
			add(entry.Type)
		}
	case *core.TypeForce:
		for _, arg := range t.Args {
			add(arg)
		}
	case *core.Data:
		for i, param := range t.Decl.Params {
			if consumed[param] {
				add(t.Args[i])
			}
		}
	}
	return arguments
}
