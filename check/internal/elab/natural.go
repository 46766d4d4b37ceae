package elab

// This file estimates the mode of a term from its syntax, for when no expected
// type tells it. A wrong estimate can only make a program fail to check.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/syntax"
)

// naturalOf returns the lowest natural mode of xs.
func (e *elab) naturalOf(xs []syntax.Expr) (m *core.Mode) {
	for _, x := range xs {
		m = lower(m, e.natural(x))
	}
	return m
}

// natural returns the mode that x has of itself, or nil if it can be at any.
func (e *elab) natural(x syntax.Expr) *core.Mode {
	x = syntax.Unparen(x)
	call, ok := x.(*syntax.Apply)
	if m, known := e.naturals[call]; known {
		return m
	}
	m := limit.Descend(&e.stack, func() *core.Mode { return e.naturalForm(x) })
	if ok {
		if e.naturals == nil {
			e.naturals = map[*syntax.Apply]*core.Mode{}
		}
		e.naturals[call] = m
	}
	return m
}

func (e *elab) naturalForm(x syntax.Expr) *core.Mode {
	switch x := x.(type) {
	case *syntax.Literal, *syntax.Susp, *syntax.Store, *syntax.Arrow, *syntax.Contextual:
		return nil
	case *syntax.Ident, *syntax.Apply:
		head, args := spine(x)
		if id, ok := head.(*syntax.Ident); ok {
			return e.naturalCall(id, args)
		}
		return e.natural(head)
	case *prepared:
		return x.mode
	case *syntax.Field:
		return e.natural(x.X)
	case *syntax.Struct:
		var m *core.Mode
		for _, field := range x.Fields {
			m = lower(m, e.natural(field.Value))
		}
		return m
	case *syntax.Unary:
		return e.natural(x.X)
	case *syntax.Binary:
		return lower(e.natural(x.X), e.natural(x.Y))
	case *syntax.Tuple:
		return e.naturalOf(x.Elems)
	case *syntax.List:
		return e.naturalOf(x.Elems)
	case *syntax.Borrow:
		return e.plain()
	case *syntax.Index:
		return lower(e.naturalElement(x.X), e.natural(x.Index))
	case *syntax.Annotated:
		if m := e.demands(x.Type).mode; m != nil {
			return m
		}
		return e.natural(x.X)
	case *syntax.Force:
		head, args := spine(x.X)
		if id, ok := head.(*syntax.Ident); ok {
			if up, ok := afterArguments(e.fixedType(id, args), len(args)).(*core.Up); ok {
				return up.Body.Mode()
			}
		}
		return lower(e.naturalOf(x.Args), e.plain())
	}
	var m *core.Mode
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		if how == read {
			m = lower(m, e.naturalCall(id, nil))
		} else {
			m = lower(m, e.naturalElement(id))
		}
	}}
	scan.scan(x)
	return m
}

// naturalElement returns the mode of an element of x, or of its length.
func (e *elab) naturalElement(x syntax.Expr) *core.Mode {
	if m := e.natural(x); m != e.spec.Linear {
		return m
	}
	return e.spec.Program
}

func (e *elab) naturalCall(id *syntax.Ident, args []syntax.Expr) *core.Mode {
	if lends(args) {
		return e.plain()
	}
	if t := e.fixedType(id, args); t != nil {
		if halves, both := twins(t); both {
			t = halves[0]
		}
		m := visible(afterArguments(t, len(args))).Mode()
		if e.notation && isFunction(t) && e.lookup(id) != nil {
			// A static function may yet turn out to be a template.
			return lower(m, e.naturalOf(args))
		}
		return m
	}
	if e.lookup(id) != nil {
		return e.naturalOf(args)
	}
	if id.IsUpper() {
		if owners := e.module.constructorOwners(id); len(owners) == 1 && e.dataDemand(owners[0], nil).mode != nil {
			return e.dataDemand(owners[0], nil).mode
		}
	}
	if g := e.module.value(id, false); g != nil {
		if g.extern != nil && g.extern.Func != nil {
			return lower(e.spec.Program, e.naturalOf(args))
		}
		return e.naturalOf(args)
	}
	switch id.Name {
	case "read", "write", "withAlloc", "alloc":
		return e.spec.Linear
	case "lift":
		return e.plain()
	case "len":
		if len(args) > 0 {
			return e.naturalElement(args[0])
		}
	}
	return e.naturalOf(args)
}

// fixedType returns the type of a variable, or of a definition that serves one
// mode only, and otherwise nil.
func (e *elab) fixedType(id *syntax.Ident, args []syntax.Expr) core.Type {
	if l := e.lookup(id); l != nil {
		if l.v == nil {
			return nil
		}
		return l.v.Type
	}
	if g := e.module.value(id, lends(args)); g != nil && g.def != nil && !g.isUntypedConstant() {
		if inst := e.shifted(g, &site{args: args}); inst != nil && !inst.failed() {
			return inst.def.Type
		}
		if home := e.home(g); !home.flexible || home.mode != e.spec.Program {
			return home.def.Type
		}
	}
	return nil
}

// afterArguments returns the type that is left of t, which may be nil, after n arguments.
func afterArguments(t core.Type, n int) core.Type {
	for t != nil && n > 0 {
		switch f := visible(t).(type) {
		case *core.Forall:
			if t = f.Body; !f.Implicit {
				n--
			}
		case *core.Arrow:
			t, n = f.To, n-1
		case *core.Up:
			return f.Body
		default:
			return t
		}
	}
	return core.Resolve(t)
}

// mentionsStaticData reports whether xs mention a static value that is not a
// scalar, and so does not reach run time by itself.
func (e *elab) mentionsStaticData(xs []syntax.Expr) (found bool) {
	scan := scanner{found: func(id *syntax.Ident, _ mention) {
		if t := e.fixedType(id, nil); t != nil && e.static(visible(t).Mode()) && !isScalar(t) {
			found = true
		}
	}}
	scan.under(nil, xs...)
	return found
}
