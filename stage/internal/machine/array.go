package machine

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// cellSize is the number of bytes that one element of an array takes.
const cellSize = 16

// arrayPrimitive returns the value of t, or nil if it is stuck.
func (m *Machine) arrayPrimitive(t *core.Builtin, args []value, s scope) value {
	elem := m.evalType(forms.Element(t), s.types).typ
	switch t.Prim {
	case core.Read:
		return m.get(t, elem, args[1], args[0])
	case core.Get:
		return m.get(t, elem, args[0], args[1])
	case core.Write:
		return m.set(t, elem, args[2], args[0], pointee(args[1]))
	case core.Set:
		return m.set(t, elem, args[0], args[1], args[2])
	case core.Alloc:
		return m.alloc(t, elem, args[0], args[1], s)
	case core.WithAlloc:
		return m.withAlloc(t, elem, args, s)
	}
	xs, ok := args[0].(*array)
	switch {
	case !ok:
		return nil
	case t.Prim == core.Free:
		return &compound{form: &core.Tuple{Span: t.Span, At: t.Type.Mode()}}
	}
	length := num.OfInt(num.Int, int64(len(xs.elems)))
	return withArray(t, &scalar{Span: t.Span, Type: core.NewScalar(num.Int, elem.Mode()), Value: length}, xs)
}

// pointee returns what a pointer points to, or nil if it is neutral.
func pointee(p value) value {
	if stored, ok := p.(*compound); ok {
		return stored.parts[0]
	}
	return nil
}

// withArray returns the pair of a pointer to v and the array.
func withArray(t *core.Builtin, v value, xs *array) value {
	pair := t.Type.(*core.Product)
	return &compound{
		form:  &core.Tuple{Span: t.Span, At: pair.At},
		parts: []value{pointer(t.Span, pair.Elems[0].(*core.Down), v), xs},
	}
}

func (m *Machine) position(at source.Span, index *scalar, length int) int {
	i, ok := forms.Position(index.Value, length)
	if !ok {
		m.fail(source.Errorf(at, "index %s is out of range for length %d", index.Value, length))
	}
	return i
}

func (m *Machine) get(t *core.Builtin, elem core.Type, tag, index value) value {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	xs := tag.(*array)
	v := xs.elems[m.position(t.Span, index.(*scalar), len(xs.elems))]
	if inner, ok := core.SuspendedScalar(elem); ok {
		x, ok := v.(*scalar)
		if !ok {
			return nil
		}
		v = closedTemplate(&core.Susp{Span: t.Span, At: elem.Mode(), Body: (*core.Lit)(x.at(inner.At)), Result: inner})
	}
	return withArray(t, v, xs)
}

// cell returns v as an array holds it, or nil if that is not known.
func (m *Machine) cell(elem core.Type, v value) value {
	if forms.Undecided(elem) {
		return nil
	}
	if _, ok := core.SuspendedScalar(elem); !ok {
		return v
	}
	if code, ok := v.(*template); ok {
		if x, ok := m.eval(code.susp.Body, code.scope()).(*scalar); ok {
			return x.at(elem.Mode())
		}
	}
	return nil
}

func (m *Machine) set(t *core.Builtin, elem core.Type, tag, index, v value) value {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	if v = m.cell(elem, v); v == nil {
		return nil
	}
	xs := tag.(*array)
	if xs.epoch != m.epoch {
		m.reserve(t.Span, uint64(len(xs.elems)), cellSize)
		xs = &array{xs.form, xs.types, slices.Clone(xs.elems), m.epoch}
	}
	xs.elems[m.position(t.Span, index.(*scalar), len(xs.elems))] = v
	return xs
}

func (m *Machine) alloc(t *core.Builtin, elem core.Type, length, v value, s scope) value {
	n, ok := length.(*scalar)
	if !ok {
		return nil
	}
	if v = m.cell(elem, v); v == nil {
		return nil
	}
	if num.Signed.Has(n.Value.Kind) && n.Value.Int() < 0 {
		m.fail(source.Errorf(t.Span, "an array cannot have length %s", n.Value))
	}
	m.reserve(t.Span, n.Value.Uint(), cellSize)
	return &array{t, s.types, slices.Repeat([]value{v}, int(n.Value.Uint())), m.epoch}
}

func (m *Machine) withAlloc(t *core.Builtin, elem core.Type, args []value, s scope) value {
	xs := m.alloc(t, elem, args[0], pointee(args[1]), s)
	if xs == nil {
		return nil
	}
	user, scratch := &core.Ref{Span: t.Span, Var: &core.Var{}}, &core.Ref{Span: t.Span, Var: &core.Var{}}
	rest := forms.AfterScratch(t, arrayType(t), &core.App{Span: t.Span, Fun: user, Arg: scratch})
	return m.eval(rest, s.bind(user.Var, args[2]).bind(scratch.Var, xs))
}

// arrayType returns the type of the array that form makes.
func arrayType(form core.Term) *core.Array {
	if t, ok := form.(*core.Builtin); ok {
		return core.NewArray(t.Type.Mode(), forms.Element(t))
	}
	return form.(*core.ArrayValue).Type
}
