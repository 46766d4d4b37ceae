package views

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

const passIt = "read the elements first, or give the function the array as a parameter: fun (&%s) -> ..."

// late reports the use of a variable after the array that it reads has changed.
func late(ref *core.Ref, v *view, end *core.Ref) *source.Diagnostic {
	if ref.Var.Temporary || end.Use == core.GivenBack {
		return inFlight(v, end)
	}
	name, what := v.array.Name, "may have changed"
	if end.Use == core.Named {
		what = "has been given away"
	}
	return source.Errorf(ref.Span, "%s reads array %s, which %s since the function was made", ref.Var.Name, name, what).
		Notef(v.Span, "made here").
		Notef(end.Span, "%s is used here", name).
		Hintf(passIt, name)
}

// inFlight reports a function that is still held when its array changes.
func inFlight(v *view, end *core.Ref) *source.Diagnostic {
	name := v.array.Name
	if end.Use == core.GivenBack {
		return source.Errorf(v.Span, "this function reads array %s, so it cannot outlive the borrow", name).
			Notef(end.Span, "%s is borrowed here, and goes back at the end", name).
			Hintf(passIt, name)
	}
	what := "may be changed"
	if end.Use == core.Named {
		what = "is given away"
	}
	return source.Errorf(v.Span, "this function reads array %s, which %s while the function can still run", name, what).
		Notef(end.Span, "%s is used here", name).
		Hintf(passIt, name)
}

func carried(ref *core.Ref, v *view) *source.Diagnostic {
	return source.Errorf(v.Span, "this function reads array %s, so var %s cannot keep it inside a loop", v.array.Name, ref.Var.Name).
		Hintf("bind it with let")
}
