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
		return tuple(t.Span, t.Type.Mode())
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
	return tuple(t.Span, pair.At, pointer(t.Span, pair.Elems[0].(*core.Down), v), xs)
}

func (m *Machine) position(at source.Span, index *scalar, width, length int) int {
	i, failure := forms.Position(at, index.Value, width, length)
	if failure != nil {
		m.fail(failure)
	}
	return i
}

func (m *Machine) get(t *core.Builtin, elem core.Type, tag, index value) value {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	xs := tag.(*array)
	v := field(m.fromCell(t.Span, elem, xs.elems[m.position(t.Span, index.(*scalar), 1, len(xs.elems))]), t.Path)
	if v == nil {
		return nil
	}
	return withArray(t, v, xs)
}

// fromCell is the inverse of cell.
func (m *Machine) fromCell(at source.Span, elem core.Type, v value) value {
	inner, suspended := core.SuspendedScalar(elem)
	if !suspended {
		return v
	}
	v = moved(v, inner.At)
	if v == nil {
		return nil
	}
	return closedTemplate(&core.Susp{Span: at, At: elem.Mode(), Body: m.quote(v, nil), Result: inner})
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
		return moved(m.eval(code.susp.Body, code.scope()), elem.Mode())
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
	i := m.position(t.Span, index.(*scalar), 1, len(xs.elems))
	v = withField(xs.elems[i], t.Path, v)
	if v == nil {
		return nil
	}
	xs = m.writable(t.Span, xs)
	xs.elems[i] = v
	return xs
}

func (m *Machine) writable(at source.Span, xs *array) *array {
	if xs.window != nil && xs.window.Overlaps {
		m.fail(source.Errorf(at, forms.WrittenOverlap))
	}
	return m.owned(at, xs)
}

// owned returns xs, or a copy if this epoch may not change it.
func (m *Machine) owned(at source.Span, xs *array) *array {
	if xs.epoch == m.epoch {
		return xs
	}
	return &array{xs.at, xs.typ, xs.types, m.copyOf(at, xs.elems), m.epoch, xs.window}
}

func (m *Machine) copyOf(at source.Span, elems []value) []value {
	m.reserve(at, uint64(len(elems)), cellSize)
	return slices.Clone(elems)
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
	return &array{t.Span, arrayType(t), s.types, slices.Repeat([]value{v}, int(n.Value.Uint())), m.epoch, nil}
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

// arrayType returns the type of the array that t makes.
func arrayType(t *core.Builtin) *core.Array { return core.NewArray(t.Type.Mode(), forms.Element(t)) }
