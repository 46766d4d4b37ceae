package shape

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// A standIn is what a type variable means once the lowering has passed its binder.
type standIn struct {
	// shape is nil where the value is held in an any.
	shape *Shape
	// actual is the type that was given for the variable, if it is known.
	actual core.Type
	// binder numbers a variable of the type that is being laid out.
	binder int
}

func (t *Table) stand(v *core.Var, meaning standIn) core.Type {
	fresh := new(*v)
	t.standIns[fresh] = meaning
	return core.TypeOfVar(fresh)
}

// Unknown returns a stand-in for v in code that serves every type at once.
func (t *Table) Unknown(v *core.Var) core.Type { return t.stand(v, standIn{}) }

// Erased returns a stand-in for v in the caller of such code, which knows the
// actual type.
func (t *Table) Erased(v *core.Var, actual core.Type) core.Type {
	return t.stand(v, standIn{actual: actual})
}

// Param returns a stand-in for v that is a type parameter of an export. Its
// values are never looked into, so they may be copied whatever their mode.
func (t *Table) Param(v *core.Var, param *ir.TypeParam) core.Type {
	return t.stand(v, standIn{shape: t.intern(Shape{Kind: Opaque, Go: param, Copyable: true, print: printOf("param")}, label{param: param})})
}

func (t *Table) bound(v *core.Var) core.Type {
	t.binders++
	return t.stand(v, standIn{binder: t.binders})
}

// variable lays out a stand-in, or a force of one.
func (t *Table) variable(typ core.Type, c Convention) *Shape {
	meaning := t.meaning(typ)
	switch {
	case meaning.actual != nil && (meaning.shape == nil || c == uniform):
		return t.Of(meaning.actual, uniform)
	case meaning.shape != nil:
		return meaning.shape
	}
	s, own := Shape{Kind: Opaque, Go: ir.Any{}, Copyable: typ.Mode().Contraction, print: variablePrint}, label{binder: meaning.binder}
	// How a bound variable is forced tells the types around it apart.
	for force, ok := typ.(*core.TypeForce); ok && own.binder > 0; force, ok = force.Template.(*core.TypeForce) {
		own.takes += "@"
		for _, arg := range force.Args {
			if arg != nil {
				s.Parts = append(s.Parts, t.Of(arg, c))
			}
		}
	}
	return t.intern(s, own)
}

func (t *Table) meaning(typ core.Type) standIn {
	if force, ok := core.Resolve(typ).(*core.TypeForce); ok {
		meaning := t.meaning(force.Template)
		if meaning.actual != nil {
			meaning.actual = core.ForceType(force.At, meaning.actual, force.Args)
		}
		return meaning
	}
	return t.standIns[variableOf(typ)]
}

// variableOf returns the variable that typ consists of, or nil.
func variableOf(typ core.Type) *core.Var {
	switch typ := core.Resolve(typ).(type) {
	case *core.TypeVar:
		return typ.Var
	case *core.Scalar:
		return typ.Base.Var
	}
	return nil
}

// TakesTypeArguments reports whether k classifies type templates that have type
// entries. Go has no such type parameters.
func TakesTypeArguments(k core.Kind) bool {
	up, ok := k.(*core.UpKind)
	return ok && (TakesTypeArguments(up.Body) || slices.ContainsFunc(up.Context, func(v *core.Var) bool { return v.Kind != nil }))
}
