package core

import "slices"

// A Subst is a simultaneous substitution of types for type variables. It is
// hereditary: where a type template meets a force, the force is reduced, so
// normal types stay normal. It fills in solved holes on the way, renames the
// type variables that it passes the binders of, and shares what it leaves
// unchanged.
//
// The function returns nil for a variable that stays as it is.
type Subst func(*Var) Type

// Identity changes no variable.
func Identity(*Var) Type { return nil }

// Bind returns the substitution of args for vars. A nil argument binds nothing.
func Bind(vars []*Var, args []Type) Subst {
	return func(v *Var) Type {
		if i := slices.Index(vars, v); i >= 0 && i < len(args) {
			return args[i]
		}
		return nil
	}
}

// With returns s extended with t for v.
func (s Subst) With(v *Var, t Type) Subst {
	return func(u *Var) Type {
		if u == v {
			return t
		}
		return s(u)
	}
}

// Type applies s to t.
func (s Subst) Type(t Type) Type {
	t = Resolve(t)
	switch t := t.(type) {
	case *Scalar:
		if t.Base.Var != nil {
			if given := s(t.Base.Var); given != nil {
				return &Scalar{Resolve(given).(*Scalar).Base, t.At}
			}
		}
	case *TypeVar:
		if given := s(t.Var); given != nil {
			return given
		}
	case *TypeForce:
		head, args := s.Type(t.Template), s.Types(t.Args)
		if head != t.Template || !slices.Equal(args, t.Args) {
			return ForceType(t.At, head, args)
		}
	case *TypeSusp:
		params, inner := s.Context(t.Params)
		if body := inner.Type(t.Body); body != t.Body || !slices.Equal(params, t.Params) {
			return &TypeSusp{t.At, params, body}
		}
	case *Up:
		context, inner := s.Context(t.Context)
		if body := inner.Type(t.Body); body != t.Body || !slices.Equal(context, t.Context) {
			return &Up{t.At, context, body, t.Implicit}
		}
	case *Down:
		if body := s.Type(t.Body); body != t.Body {
			return &Down{t.At, body, t.Implicit}
		}
	case *Forall:
		vars, inner := s.Context([]*Var{t.Var})
		return &Forall{vars[0], inner.Type(t.Body), t.Implicit}
	case *Arrow:
		if from, to := s.Type(t.From), s.Type(t.To); from != t.From || to != t.To {
			return &Arrow{t.At, from, to}
		}
	case *Product:
		if elems := s.Types(t.Elems); !slices.Equal(elems, t.Elems) {
			return &Product{t.At, elems}
		}
	case *With:
		if left, right := s.Type(t.Left), s.Type(t.Right); left != t.Left || right != t.Right {
			return &With{left, right}
		}
	case *Array:
		if elem := s.Type(t.Elem); elem != t.Elem {
			return NewArray(t.At, elem)
		}
	case *Loan:
		if elem := s.Type(t.Elem); elem != t.Elem {
			return NewLoan(NewArray(t.At, elem), t.Windows)
		}
	case *Exit:
		if value := s.Type(t.Value); value != t.Value {
			return &Exit{t.At, value}
		}
	case *Data:
		if args := s.Types(t.Args); !slices.Equal(args, t.Args) {
			return &Data{t.Decl, args}
		}
	}
	return t
}

// Types applies s to each of ts. Nil entries stay nil.
func (s Subst) Types(ts []Type) []Type {
	var changed []Type
	for i, t := range ts {
		if u := s.Type(t); u != t {
			if changed == nil {
				changed = slices.Clone(ts)
			}
			changed[i] = u
		}
	}
	if changed == nil {
		return ts
	}
	return changed
}

// Kind applies s to k.
func (s Subst) Kind(k Kind) Kind {
	up, ok := k.(*UpKind)
	if !ok {
		return k
	}
	context, inner := s.Context(up.Context)
	if body := inner.Kind(up.Body); body != up.Body || !slices.Equal(context, up.Context) {
		return &UpKind{up.At, context, body}
	}
	return k
}

// Context applies s to the binders of a type or kind, and returns the
// substitution to use under them.
func (s Subst) Context(vars []*Var) ([]*Var, Subst) {
	if len(vars) == 0 {
		return vars, s
	}
	result := slices.Clone(vars)
	for i, v := range vars {
		if v.Kind != nil {
			fresh := *v
			fresh.Kind = s.Kind(v.Kind)
			result[i] = &fresh
			s = s.With(v, TypeOfVar(&fresh))
		} else if t := s.Type(v.Type); t != v.Type {
			fresh := *v
			fresh.Type = t
			result[i] = &fresh
		}
	}
	return result, s
}

// ForceType returns the normal form of "force template @ (args)", a type at
// the given mode.
func ForceType(at *Mode, template Type, args []Type) Type {
	susp, ok := Resolve(template).(*TypeSusp)
	switch {
	case !ok:
		return &TypeForce{at, template, args}
	case len(susp.Params) == 0:
		return susp.Body
	}
	return Bind(susp.Params, args).Type(susp.Body)
}
