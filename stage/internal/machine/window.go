package machine

// This file evaluates what reaches several elements of an array at once: words,
// windows and views.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// shared is the epoch of an array whose elements a view holds too.
const shared = -1

// slicePrimitive returns the value of t, or nil if it is stuck.
func (m *Machine) slicePrimitive(t *core.Builtin, args []value, s scope) value {
	if slices.ContainsFunc(args, isNeutral) {
		return nil
	}
	if t.Prim == core.Rejoin {
		return m.rejoin(t, args[0].(*loan), args[1:])
	}
	xs := args[0].(*array)
	switch t.Prim {
	case core.Split:
		return m.split(t, xs, args[1:])
	case core.Thaw:
		return xs.sharedAt(t.Type.Mode())
	case core.View:
		view := xs.sharedAt(xs.typ.Elem.Mode())
		if xs.window != nil {
			// The array that lent the window will write these elements in place.
			view.elems = m.copyOf(t.Span, xs.elems)
		} else {
			xs.epoch = shared
		}
		return withArray(t, view, xs)
	case core.StoreLE, core.StoreBE:
		return m.storeWord(t, xs, args[1].(*scalar), args[2].(*scalar))
	}
	if word := m.word(t, xs, args[1].(*scalar), s); word != nil {
		return withArray(t, word, xs)
	}
	return nil
}

func (xs *array) sharedAt(mode *core.Mode) *array {
	return &array{at: xs.at, typ: core.NewArray(mode, xs.typ.Elem), types: xs.types, elems: xs.elems, epoch: shared}
}

func (m *Machine) storeWord(t *core.Builtin, xs *array, index, word *scalar) value {
	bytes := forms.Bytes(word.Value, t.Prim.BigEndian())
	start := m.position(t.Span, index, len(bytes), len(xs.elems))
	xs = m.writable(t.Span, xs)
	typ := core.NewScalar(num.Uint8, word.Type.At)
	for i, b := range bytes {
		xs.elems[start+i] = &scalar{Span: t.Span, Type: typ, Value: num.OfUint(num.Uint8, uint64(b))}
	}
	return xs
}

func (m *Machine) split(t *core.Builtin, xs *array, bounds []value) value {
	values := make([]num.Value, len(bounds))
	for i, bound := range bounds {
		values[i] = bound.(*scalar).Value
	}
	windows, failure := forms.Windows(t, values, len(xs.elems), xs.window)
	if failure != nil {
		m.fail(failure)
	}
	xs = m.owned(t.Span, xs)
	var parts []value
	for _, w := range windows {
		parts = append(parts, &array{t.Span, xs.typ, xs.types, xs.elems[w.From:w.To], xs.epoch, w})
	}
	return tuple(t.Span, xs.typ.At, append(parts, &loan{xs, windows})...)
}

func (m *Machine) rejoin(t *core.Builtin, lent *loan, parts []value) value {
	xs := m.owned(t.Span, lent.array)
	for i, w := range lent.windows {
		part := parts[i].(*array)
		if part.window != w {
			m.fail(source.Errorf(t.Span, forms.NotGivenBack))
		}
		if len(part.elems) > 0 && &part.elems[0] != &xs.elems[w.From] && !w.Overlaps {
			copy(xs.elems[w.From:], part.elems)
		}
	}
	return xs
}
