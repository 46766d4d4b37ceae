package elab

// This file elaborates the fields and literals of Go structs.

import (
	"maps"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// structOf returns the fields of t, or nil if it is not a Go struct.
func structOf(t core.Type) *gotype.Struct {
	if s, ok := core.Resolve(t).(*core.Scalar); ok && s.Base.Go != nil {
		return s.Base.Go.Struct
	}
	return nil
}

func (e *elab) field(x *syntax.Field) value {
	var selectors []*syntax.Field
	base := syntax.Expr(x)
	for {
		inner, ok := syntax.Unparen(base).(*syntax.Field)
		if !ok {
			break
		}
		selectors, base = append(selectors, inner), inner.X
	}
	follow := func(t core.Type) (path []*gotype.Field, _ core.Type) {
		for _, selector := range slices.Backward(selectors) {
			var more []*gotype.Field
			more, t = e.fieldOf(selector.X.Pos(), t, selector.Name)
			path = append(path, more...)
		}
		return path, t
	}
	if element, ok := syntax.Unparen(base).(*syntax.Index); ok {
		if l, array := e.arrayNamed(element.X); l != nil {
			index := e.integer(element.Index, e.spec.Program, "an index")
			path, t := follow(array.Elem)
			return e.element(x.Span, l, index.term, path, t)
		}
	}
	whole := e.revealed(e.infer(base))
	path, t := follow(whole.typ)
	return selected(x.Span, whole, path, t)
}

// selected returns the field of whole at a path, which may be empty.
func selected(at source.Span, whole value, path []*gotype.Field, t core.Type) value {
	if len(path) == 0 {
		return whole
	}
	return value{&core.Builtin{Span: at, Prim: core.Field, Args: []core.Term{whole.term}, Path: path, Type: t}, t}
}

// replaced returns whole with another field at a path.
func replaced(at source.Span, whole value, path []*gotype.Field, field core.Term) value {
	return value{&core.Builtin{Span: at, Prim: core.WithField, Args: []core.Term{whole.term, field}, Path: path, Type: whole.typ}, whole.typ}
}

// fieldOf returns the path to the named field of a value of type t, which stands
// at a span, and the field's type.
func (e *elab) fieldOf(at source.Span, t core.Type, name *syntax.Ident) ([]*gotype.Field, core.Type) {
	if s, scalar := core.Resolve(t).(*core.Scalar); isHole(t) || scalar && s.Base.Hole != nil && s.Base.Hole.Default == num.Opaque {
		e.inferStruct(at, t, name)
	}
	fields := structOf(t)
	if fields == nil {
		panic(e.notAStruct(at, t, name))
	}
	e.noteField(name, fields, t.Mode())
	path := fields.Paths[name.Name]
	if path == nil {
		panic(e.noSuchField(t, name))
	}
	return path, fieldType(path, t.Mode())
}

func fieldType(path []*gotype.Field, m *core.Mode) core.Type {
	return &core.Scalar{Base: core.BaseOf(path[len(path)-1].Type), At: m}
}

// inferStruct makes the unknown type t the one struct in sight with the named field.
func (e *elab) inferStruct(at source.Span, t core.Type, name *syntax.Ident) {
	owners := map[core.Base]bool{}
	for _, m := range slices.Concat(e.module.layers...) {
		for _, named := range m.types {
			if goType := named.base.Go; goType != nil && goType.Struct != nil && goType.Struct.Paths[name.Name] != nil {
				owners[named.base] = true
			}
		}
	}
	for base := range owners {
		if len(owners) == 1 && e.unify(t, &core.Scalar{Base: base, At: t.Mode()}) {
			return
		}
	}
	if e.module.incomplete {
		panic(echo)
	}
	panic(source.Errorf(at, "cannot infer which struct %s is, to find its field %s", brief(at), name.Name).
		Hintf("give it a type, as in (%s : T)", brief(at)))
}

func (e *elab) structLiteral(x *syntax.Struct, want core.Type) value {
	named := e.module.typeNamed(x.Type)
	if named == nil {
		panic(e.undefinedType(x.Type))
	}
	e.noteType(x.Type, named)
	t := &core.Scalar{Base: named.base, At: e.scalarMode(want)}
	if structOf(t) == nil {
		d := source.Errorf(x.Type.Span, "%s is not a Go struct, so it cannot be made with { }", x.Type.Name)
		if named.data != nil {
			d.Hintf("a constructor takes its fields in order, as in Con (a, b)")
		}
		panic(d)
	}
	paths, operands := make([][]*gotype.Field, len(x.Fields)), make([]operand, len(x.Fields))
	for i, field := range x.Fields {
		path, want := e.fieldOf(x.Type.Span, t, field.Name)
		for j, earlier := range paths[:i] {
			if n := min(len(earlier), len(path)); slices.Equal(earlier[:n], path[:n]) {
				panic(source.Errorf(field.Name.Span, "field %s is given twice", field.Name.Name).Notef(x.Fields[j].Name.Span, "first given here"))
			}
		}
		paths[i], operands[i] = path, e.placed(e.value(field.Value, want))
	}
	v := builtin(x.Span, core.Zero, t)
	for i, term := range e.inOrder(operands...) {
		v = replaced(x.Span, v, paths[i], term)
	}
	return v
}

func (e *elab) notAStruct(at source.Span, t core.Type, name *syntax.Ident) *source.Diagnostic {
	d := source.Errorf(name.Span, "%s has no field %s: its type %s is not a Go struct", brief(at), name.Name, e.text(t))
	d.Hint = opaqueHint(t)
	switch t := core.Resolve(t).(type) {
	case *core.Array:
		if structOf(t.Elem) != nil {
			return d.Hintf("take an element first: %s[i].%s", brief(at), name.Name)
		}
		return d.Hintf("the length of an array is len %s", brief(at))
	case *core.Product, *core.Data:
		return d.Hintf("take it apart with a pattern, in let or match")
	}
	return d
}

// opaqueHint says how to look into t, if it is a Go type that has no fields here.
func opaqueHint(t core.Type) string {
	if s, ok := core.Resolve(t).(*core.Scalar); ok && s.Base.Go != nil && s.Base.Kind == num.Opaque && structOf(t) == nil {
		return "Go's pointers, arrays, slices and maps are opaque here; look into one with an extern function"
	}
	return ""
}

func (e *elab) noSuchField(t core.Type, name *syntax.Ident) *source.Diagnostic {
	fields := structOf(t)
	switch {
	case !slices.Contains(fields.Hidden, name.Name):
		d := source.Errorf(name.Span, "%s has no field %s", e.text(t), name.Name)
		return e.suggest(d, name.Name, func() []string { return slices.Sorted(maps.Keys(fields.Paths)) })
	case name.IsUpper():
		return source.Errorf(name.Span, "field %s of %s has a type that generated code cannot name", name.Name, e.text(t))
	}
	return source.Errorf(name.Span, "field %s of %s is unexported, so this package cannot see it", name.Name, e.text(t))
}
