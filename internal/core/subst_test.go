package core

import (
	"testing"

	"example.com/elevator/internal/num"
)

var spec = NewSpec()

func typeVar(name string) *Var { return &Var{Name: name, Kind: &TypeKind{spec.Program}} }

func arrow(from, to Type) Type { return &Arrow{spec.Program, from, to} }

func TestSubstitutionIsHereditary(t *testing.T) {
	a, integer := typeVar("a"), NewScalar(num.Int, spec.Program)
	f := &Var{Name: "f", Kind: &UpKind{spec.Code, []*Var{a}, a.Kind}}
	force := func(arg Type) Type { return &TypeForce{spec.Program, TypeOfVar(f), []Type{arg}} }
	endo := &TypeSusp{spec.Code, []*Var{a}, arrow(TypeOfVar(a), TypeOfVar(a))}

	got := Bind([]*Var{f}, []Type{endo}).Type(force(force(integer)))
	if want := "(Int<P> -> Int<P>) -> Int<P> -> Int<P>"; (TypeFormat{}).Type(got) != want {
		t.Errorf("got %s, want %s", TypeFormat{}.Type(got), want)
	}
}

func TestSubstitutionDoesNotCapture(t *testing.T) {
	a, b, c := typeVar("a"), typeVar("b"), typeVar("c")
	forall := func(v *Var, from, to *Var) Type { return &Forall{Var: v, Body: arrow(TypeOfVar(from), TypeOfVar(to))} }

	got := Bind([]*Var{b}, []Type{TypeOfVar(a)}).Type(forall(a, a, b))
	if !Equal(got, forall(c, c, a)) || Equal(got, forall(c, c, c)) {
		t.Errorf("got %s", TypeFormat{}.Type(got))
	}
}

func TestAnArrayOfASuspendedScalarHoldsTheScalar(t *testing.T) {
	a := &Var{Name: "a", Kind: &UpKind{At: spec.Program, Body: &TypeKind{spec.Linear}}}
	paper := NewArray(spec.Linear, &Up{At: spec.Program, Body: ForceType(spec.Linear, TypeOfVar(a), nil)})
	integer := &TypeSusp{At: spec.Program, Body: NewScalar(num.Int, spec.Linear)}

	got := Bind([]*Var{a}, []Type{integer}).Type(paper).(*Array)
	if !Equal(got.Elem, NewScalar(num.Int, spec.Program)) {
		t.Errorf("the elements are %s", TypeFormat{}.Type(got.Elem))
	}
}
