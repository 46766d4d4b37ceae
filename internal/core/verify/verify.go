// Package verify is the core checker: the statics of the calculus, for any
// mode spec, over explicitly typed terms. It infers nothing and shares no logic
// with the elaborator, so whatever the notation does, a program that passes
// here has the guarantees of the calculus.
//
// The rules split the context at each subterm, and ask that the part given to
// a subterm at mode m hold only variables at modes ≥ m. The checker does not
// guess splits. It counts the uses of each variable as it goes (usage.go), and
// on the way into a subterm it hides the variables that the subterm's mode may
// not see (scope.go). An early exit is one more path through its block, which
// must use what the others do (exits.go).
//
// The elaborator leaves usage and visibility to this package, so those errors
// are worded for users.
package verify

import (
	"sync"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

type checker struct {
	spec *core.Spec
	scope
	// trail records changes of usage, so that a branch can be undone.
	trail []change
	// loopStart is the number of bindings made outside the innermost loop.
	loopStart int
	// firstLabel is the number of bindings whose labels are out of sight.
	firstLabel int
	// dead is set after a Leave, where code never runs and so uses nothing.
	dead   bool
	blamed map[string]bool
	errors source.Diagnostics
	stack  limit.Stack
}

// Def checks a definition against its type.
func Def(spec *core.Spec, def *core.Def) source.Diagnostics {
	return run(spec, func(c *checker) {
		c.properType(def.Span, def.Type)
		c.check(def.Body, def.Type)
	})
}

// Term checks that a closed term has the type want.
func Term(spec *core.Spec, t core.Term, want core.Type) error {
	return Def(spec, &core.Def{Span: t.Pos(), Type: want, Body: t}).Err()
}

// Data checks the parameters and fields of a data type.
func Data(spec *core.Spec, decl *core.DataDecl) source.Diagnostics {
	return run(spec, func(c *checker) {
		for _, param := range decl.Params {
			c.require(param.Kind != nil && param.Mode().AtLeast(decl.At), param.Span,
				"parameter %s is at mode %s, which %s at mode %s cannot depend on", param.Name, param.Mode(), decl.Family.Name, decl.At)
			c.entry(param.Span, param)
		}
		for _, con := range decl.Cons {
			for _, field := range con.Fields {
				c.typeAt(con.Span, field, decl.At)
			}
		}
		c.positive(decl)
	})
}

// checkers holds idle ones, whose tables are worth keeping: a program has many
// small definitions.
var checkers = sync.Pool{New: func() any { return &checker{scope: scope{visible: map[*core.Var]*binding{}}} }}

func run(spec *core.Spec, f func(*checker)) source.Diagnostics {
	c := checkers.Get().(*checker)
	c.spec, c.trail = spec, c.trail[:0]
	c.fences = append(c.fences[:0], make([]fence, len(spec.Modes))...)
	if failure := source.Catch(func() { f(c) }); failure != nil {
		return append(c.errors, failure)
	}
	errors := c.errors
	if len(errors) == 0 {
		c.unbind(0)
		checkers.Put(c)
	}
	return errors
}

// require gives up on the definition unless a premise holds.
func (c *checker) require(premise bool, at source.Span, format string, args ...any) {
	if !premise {
		panic(source.Errorf(at, format, args...))
	}
}

func (c *checker) same(at source.Span, got, want core.Type) {
	if !core.Equal(got, want) {
		panic(source.Errorf(at, "expected %s, found %s", text(want), text(got)))
	}
}

// as returns t as a type of the form T, which a rule calls for.
func as[T core.Type](at source.Span, t core.Type, form string) T {
	result, ok := t.(T)
	if !ok {
		panic(source.Errorf(at, "expected %s, found %s", form, text(t)))
	}
	return result
}

func text(t core.Type) string { return core.TypeFormat{}.Type(t) }
