package verify

// This file words the errors of usage and visibility.

import (
	"fmt"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

func isArray(v *core.Var) bool {
	array, ok := v.Type.(*core.Array)
	return ok && !array.At.Contraction
}

func isScalar(v *core.Var) bool {
	_, ok := v.Type.(*core.Scalar)
	return ok
}

// isWritten reports whether the name of v is the user's. The elaborator's own
// variables have the place of the expression that they hold.
func isWritten(v *core.Var) bool { return v.Span.File == nil || v.Span.Text() == v.Name }

func name(v *core.Var) string {
	if isWritten(v) {
		return v.Name
	}
	return "this value"
}

// describe names v with the reason that its uses are counted.
func describe(v *core.Var) string {
	discipline := "linear"
	switch m := v.Mode(); {
	case isArray(v) && isWritten(v):
		return "array " + v.Name
	case isArray(v):
		return "this array"
	case m.Weakening:
		discipline = "affine"
	case m.Contraction:
		discipline = "strict"
	}
	if isWritten(v) {
		return discipline + " variable " + v.Name
	}
	return "this " + discipline + " value"
}

// declared adds to d the place of v, if the user named it there.
func declared(d *source.Diagnostic, v *core.Var) *source.Diagnostic {
	if v.Kind != nil || isWritten(v) {
		return d.Notef(v.Span, "%s is declared here", v.Name)
	}
	return d
}

func usedTwice(first, second *core.Ref) *source.Diagnostic {
	v := second.Var
	switch {
	case second.Use == core.GivenBack:
		return source.Errorf(first.Span, "%s is only borrowed, so it cannot be given away", describe(v)).
			Notef(second.Span, "borrowed here, and due back when the function ends").
			Hintf("it goes back to the caller by itself; to lend it on, write &%s", v.Name)
	case first.Use == core.Captured || second.Use == core.Captured:
		return source.Errorf(second.Span, "%s goes to two places in this pattern", describe(v)).
			Notef(first.Span, "the first is here").
			Hintf("say which hole has it, as in ?a @ (%s) and ?b @ ()", v.Name)
	case !isArray(v) || !isWritten(v):
		d := source.Errorf(second.Span, "%s is used twice", describe(v)).Notef(first.Span, "first used here")
		if isScalar(v) && isWritten(v) {
			return d.Hintf("a value at mode %s cannot be used again; \"let (a, b) = dup %s in\" copies a scalar", v.Mode(), v.Name)
		}
		return d.Hintf("a value at mode %s cannot be used again", v.Mode())
	}
	given, again := first, second
	if first.Use != core.Named {
		given, again = second, first
	}
	return source.Errorf(again.Span, "%s is used after it was given away", describe(v)).
		Notef(given.Span, "given away here").
		Hintf("an array has one owner; to keep it, lend it with &%s, or go on with the array that comes back", v.Name)
}

func usedInLoop(ref *core.Ref) *source.Diagnostic {
	return source.Errorf(ref.Span, "%s is used up inside a loop, which may run more than once", describe(ref.Var))
}

func unused(v *core.Var, somewhere *core.Ref) *source.Diagnostic {
	switch {
	case v.Name == "_":
		return source.Errorf(v.Span, "_ drops a value of type %s, which must be used", text(v.Type)).Hintf("%s", disposal(v))
	case somewhere != nil:
		return source.Errorf(v.Span, "%s is not used on every path", describe(v)).Notef(somewhere.Span, "used here")
	case isArray(v):
		return source.Errorf(v.Span, "%s is dropped", describe(v)).Hintf("%s", disposal(v))
	}
	return source.Errorf(v.Span, "%s is never used", describe(v)).Hintf("%s", disposal(v))
}

func disposal(v *core.Var) string {
	switch {
	case isArray(v) && isWritten(v) && v.Name != "_":
		return fmt.Sprintf("return it, end it with \"free %s\", or borrow it: (&%s : %s)", v.Name, v.Name, core.TypeFormat{Plain: true}.Type(v.Type))
	case isScalar(v):
		return fmt.Sprintf("a value at mode %s must be used; \"drop\" discards a scalar", v.Mode())
	}
	return fmt.Sprintf("a value at mode %s must be used: return it, pass it on or take it apart", v.Mode())
}

func lostAtExit(at source.Span, v, label *core.Var) *source.Diagnostic {
	if !isWritten(v) {
		return source.Errorf(at, "this %s loses a value of type %s", label.Name, text(v.Type)).Notef(v.Span, "made here")
	}
	d := declared(source.Errorf(at, "this %s loses %s", label.Name, describe(v)), v)
	if isArray(v) {
		return d.Hintf("end it first, with \"free %s\"", v.Name)
	}
	return d.Hintf("%s", disposal(v))
}

func unusedInBranch(branch source.Span, use *core.Ref) *source.Diagnostic {
	return source.Errorf(branch, "%s is used in another branch but not in this one", describe(use.Var)).
		Notef(use.Span, "used here").
		Hintf("whichever branch runs must use it exactly once")
}

func (c *checker) outOfSight(at source.Span, v *core.Var, subterm *core.Mode) *source.Diagnostic {
	var d *source.Diagnostic
	switch {
	case v.Kind != nil:
		d = source.Errorf(at, "type variable %s is at mode %s, and a type at mode %s cannot depend on it", v.Name, v.Mode(), subterm).
			Hintf("give %s the kind Type<%s> Up<%s>, and write \"force %s\"", v.Name, v.Mode(), subterm, v.Name)
	case subterm == c.spec.Code:
		d = source.Errorf(at, "%s is a run-time value, but it is needed at generation time", name(v)).
			Hintf("make %s static, or make it a parameter of the code that uses it", name(v))
	case isArray(v):
		d = source.Errorf(at, "%s cannot be captured by a value that may be used many times", describe(v)).
			Hintf("pass it as a parameter instead")
	default:
		d = source.Errorf(at, "%s is at mode %s, and code at mode %s cannot depend on it", name(v), v.Mode(), subterm)
	}
	return declared(d, v)
}
