package core

import "slices"

// Equal reports whether two types are the same up to the names of binders.
func Equal(a, b Type) bool { return (&Comparison{}).Types(a, b) }

// EqualKinds reports whether two kinds are the same up to the names of binders.
func EqualKinds(a, b Kind) bool { return (&Comparison{}).Kinds(a, b) }

// A Comparison compares types. Since they are normal, it is structural.
type Comparison struct {
	// Solve, if set, is asked to make two types of one mode equal, of which at
	// least one is a Hole or a Scalar.
	Solve func(a, b Type) bool

	left, right []*Var
}

// Types reports whether a and b are the same.
func (c *Comparison) Types(a, b Type) bool {
	a, b = Resolve(a), Resolve(b)
	if a == nil || b == nil || a == b && len(c.left) == 0 {
		return a == b
	}
	if a.Mode() != b.Mode() {
		return false
	}
	if c.sameShape(a, b) {
		return true
	}
	return c.Solve != nil && (solvable(a) || solvable(b)) && c.Solve(a, b)
}

func solvable(t Type) bool {
	switch t.(type) {
	case *Hole, *Scalar:
		return true
	}
	return false
}

func (c *Comparison) sameShape(a, b Type) bool {
	switch a := a.(type) {
	case *Scalar:
		b, ok := b.(*Scalar)
		if ok && a.Base.Var != nil {
			return c.sameVar(a.Base.Var, b.Base.Var)
		}
		return ok && a.Base == b.Base
	case *TypeVar:
		b, ok := b.(*TypeVar)
		return ok && c.sameVar(a.Var, b.Var)
	case *TypeForce:
		b, ok := b.(*TypeForce)
		return ok && c.Types(a.Template, b.Template) && c.all(a.Args, b.Args)
	case *TypeSusp:
		b, ok := b.(*TypeSusp)
		return ok && c.under(a.Params, b.Params, func() bool { return c.Types(a.Body, b.Body) })
	case *Up:
		b, ok := b.(*Up)
		return ok && c.under(a.Context, b.Context, func() bool { return c.Types(a.Body, b.Body) })
	case *Down:
		b, ok := b.(*Down)
		return ok && c.Types(a.Body, b.Body)
	case *Forall:
		b, ok := b.(*Forall)
		return ok && c.under([]*Var{a.Var}, []*Var{b.Var}, func() bool { return c.Types(a.Body, b.Body) })
	case *Arrow:
		b, ok := b.(*Arrow)
		return ok && c.Types(a.From, b.From) && c.Types(a.To, b.To)
	case *Product:
		b, ok := b.(*Product)
		return ok && c.all(a.Elems, b.Elems)
	case *With:
		b, ok := b.(*With)
		return ok && c.Types(a.Left, b.Left) && c.Types(a.Right, b.Right)
	case *Array:
		b, ok := b.(*Array)
		return ok && c.Types(NewArray(a.At, a.Elem).Elem, NewArray(b.At, b.Elem).Elem)
	case *Loan:
		b, ok := b.(*Loan)
		return ok && a.Windows == b.Windows && c.Types(NewArray(a.At, a.Elem), NewArray(b.At, b.Elem))
	case *Exit:
		b, ok := b.(*Exit)
		return ok && c.Types(a.Value, b.Value)
	case *Data:
		b, ok := b.(*Data)
		return ok && a.Decl == b.Decl && c.arguments(a, b)
	}
	return a == b
}

func (c *Comparison) all(as, bs []Type) bool { return slices.EqualFunc(as, bs, c.Types) }

// arguments compares those of one data type. The mode of a number argument
// does not matter.
func (c *Comparison) arguments(a, b *Data) bool {
	for i, param := range a.Decl.Params {
		x, y := a.Args[i], b.Args[i]
		if _, ok := param.Kind.(*NumberKind); ok {
			y = &Scalar{Resolve(y).(*Scalar).Base, x.Mode()}
		}
		if !c.Types(x, y) {
			return false
		}
	}
	return true
}

// Kinds reports whether a and b are the same.
func (c *Comparison) Kinds(a, b Kind) bool {
	if a.Mode() != b.Mode() {
		return false
	}
	switch a := a.(type) {
	case *NumberKind:
		b, ok := b.(*NumberKind)
		return ok && a.Set == b.Set
	case *UpKind:
		b, ok := b.(*UpKind)
		return ok && c.under(a.Context, b.Context, func() bool { return c.Kinds(a.Body, b.Body) })
	}
	_, ok := b.(*TypeKind)
	return ok
}

func (c *Comparison) sameVar(a, b *Var) bool {
	for i := len(c.left) - 1; i >= 0; i-- {
		if c.left[i] == a || c.right[i] == b {
			return c.left[i] == a && c.right[i] == b
		}
	}
	return a == b
}

// under compares two contexts, and then what is in their scope.
func (c *Comparison) under(as, bs []*Var, inside func() bool) bool {
	if len(as) != len(bs) {
		return false
	}
	depth := len(c.left)
	defer func() { c.left, c.right = c.left[:depth], c.right[:depth] }()
	for i, a := range as {
		b := bs[i]
		switch {
		case a.Kind == nil && b.Kind == nil && c.Types(a.Type, b.Type):
		case a.Kind != nil && b.Kind != nil && c.Kinds(a.Kind, b.Kind):
			c.left, c.right = append(c.left, a), append(c.right, b)
		default:
			return false
		}
	}
	return inside()
}
