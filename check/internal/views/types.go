package views

// This file says which types have room for a view.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
)

// MayHold reports whether a value of type t may have room for a view.
func MayHold(t core.Type) bool { return contains(t, isCode) || mentionsVariable(t) }

// mayHold is MayHold within the definition. A value whose type is a variable was
// made outside, so it holds a view only if something from outside was given one.
func (c *checker) mayHold(t core.Type) bool {
	return contains(t, isCode) || c.leaky && mentionsVariable(t)
}

// hasLeakyParameter reports whether a parameter in t could turn code into a value
// whose type is a variable.
func (c *checker) hasLeakyParameter(t core.Term) (found bool) {
	var params []*core.Var
	switch t := t.(type) {
	case *core.Lam:
		params = []*core.Var{t.Param}
	case *core.Susp:
		params = t.Params
	}
	for _, v := range params {
		found = found || v.Type != nil && mentionsVariable(v.Type) && contains(v.Type, takesCode)
	}
	core.EachSubterm(t, func(part core.Term) {
		found = found || limit.Descend(&c.stack, func() bool { return c.hasLeakyParameter(part) })
	})
	return found
}

func isCode(t core.Type) bool {
	switch t := t.(type) {
	case *core.Arrow, *core.Forall, *core.Up, *core.With, *core.Hole:
		return true
	case *core.Array:
		return t.At.Contraction
	}
	return false
}

func takesCode(t core.Type) bool {
	switch t := t.(type) {
	case *core.Arrow:
		return contains(t.From, isCode)
	case *core.Up:
		// The arguments of a template are code.
		return len(t.Context) > 0
	case *core.Forall:
		return true
	case *core.Data:
		// Its fields may take its arguments.
		return slices.ContainsFunc(t.Args, func(arg core.Type) bool { return contains(arg, isCode) }) && !t.Decl.Family.List
	}
	return false
}

func mentionsVariable(t core.Type) bool {
	_, found := core.Resolve(t).(*core.TypeVar)
	core.EachPart(t, func(part core.Type) { found = found || mentionsVariable(part) })
	return found
}

// contains reports whether t, a part of it or a field of its data passes a test.
func contains(t core.Type, test func(core.Type) bool) bool {
	seen := map[*core.DataDecl]bool{}
	var visit func(core.Type) bool
	visit = func(t core.Type) bool {
		t = core.Resolve(t)
		found := test(t)
		if data, ok := t.(*core.Data); ok && !seen[data.Decl] {
			seen[data.Decl] = true
			for _, con := range data.Decl.Cons {
				found = found || slices.ContainsFunc(con.Fields, visit)
			}
		}
		core.EachPart(t, func(part core.Type) { found = found || visit(part) })
		return found
	}
	return visit(t)
}
