package machine

// This file reads strings, views and lists.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// operands evaluates those of t. A list of literals that is indexed where it is
// written, as an untyped constant is, is built only once.
func (m *Machine) operands(t core.Term, s scope) []value {
	b, ok := t.(*core.Builtin)
	if !ok || b.Prim != core.At && b.Prim != core.Size {
		return m.evalAll(forms.Operands(t), s)
	}
	list, seen := m.constants[b.Args[0]]
	if list == nil {
		list = m.eval(b.Args[0], s)
	}
	if _, written := b.Args[0].(*core.Construct); written && !seen {
		m.constants[b.Args[0]] = nil
		if isConstant(b.Args[0]) {
			m.constants[b.Args[0]] = list
		}
	}
	return append([]value{list}, m.evalAll(b.Args[1:], s)...)
}

// isConstant reports whether t is data made of literals, with no variable in its type.
func isConstant(t core.Term) bool {
	constant := true
	core.Subst(func(*core.Var) core.Type {
		constant = false
		return nil
	}).Type(forms.TypeOf(t))
	for pending := []core.Term{t}; constant && len(pending) > 0; pending = pending[1:] {
		switch part := pending[0].(type) {
		case *core.Lit:
		case *core.Tuple, *core.Construct:
			pending = append(pending, forms.Operands(part)...)
		default:
			constant = false
		}
	}
	return constant
}

// sequencePrimitive returns the value of t, or nil if it is stuck.
func (m *Machine) sequencePrimitive(t *core.Builtin, args []value, s scope) value {
	if slices.ContainsFunc(args, isNeutral) {
		return nil
	}
	if list, ok := args[0].(*compound); ok {
		return m.listPrimitive(t, m.spine(t, list), args, s)
	}
	view, isView := args[0].(*array)
	switch {
	case t.Prim == core.Char:
		return m.result(t, num.OfString(string([]byte{byte(args[0].(*scalar).Value.Uint())})), s)
	case t.Prim == core.Size:
		return m.result(t, num.OfInt(num.Int, int64(length(args[0]))), s)
	case t.Prim == core.At && isView:
		return m.fromCell(t.Span, m.evalType(t.Type, s.types).typ, view.elems[m.position(t.Span, args[1].(*scalar), 1, len(view.elems))])
	}
	return m.word(t, args[0], args[1].(*scalar), s)
}

// length returns that of an array or a string.
func length(v value) int {
	if xs, ok := v.(*array); ok {
		return len(xs.elems)
	}
	return len(v.(*scalar).Value.Text())
}

// word returns what t reads from an array or a string, or nil if that is not known.
func (m *Machine) word(t *core.Builtin, from value, index *scalar, s scope) value {
	typ := m.scalarType(forms.WordType(t), s.types)
	if typ.Base.Var != nil {
		return nil
	}
	bytes := make([]byte, typ.Base.Kind.Bits()/8)
	start := m.position(t.Span, index, len(bytes), length(from))
	if xs, ok := from.(*array); ok {
		for i := range bytes {
			b, known := xs.elems[start+i].(*scalar)
			if !known {
				return nil
			}
			bytes[i] = byte(b.Value.Uint())
		}
	} else {
		copy(bytes, from.(*scalar).Value.Text()[start:])
	}
	return &scalar{Span: t.Span, Type: typ, Value: forms.Word(typ.Base.Kind, bytes, t.Prim.BigEndian())}
}

// A spine indexes a list. The cells of one list share its elements.
type spine struct {
	// reversed starts with the list's last element, and may go on past its first.
	reversed *[]value
	length   int
	// open says that the list goes on in a neutral value.
	open bool
}

// spine returns that of a list. It extends the spine of the longest tail that
// has one, so a list may grow while it is indexed.
func (m *Machine) spine(t core.Term, list *compound) *spine {
	var cells []*compound
	tail := list
	for tail != nil && tail.spine == nil && len(tail.parts) > 0 {
		m.step(t)
		cells = append(cells, tail)
		tail, _ = tail.parts[1].(*compound)
	}
	last := &spine{reversed: new([]value), open: tail == nil}
	if tail != nil && tail.spine != nil {
		last = tail.spine
	}
	reversed := last.reversed
	if len(cells) > 0 && len(*reversed) > last.length {
		m.reserve(t.Pos(), uint64(last.length), cellSize)
		reversed = new(slices.Clone((*reversed)[:last.length]))
	}
	for _, cell := range slices.Backward(cells) {
		*reversed = append(*reversed, cell.parts[0])
		last = &spine{reversed, len(*reversed), last.open}
		cell.spine = last
	}
	return last
}

func (m *Machine) listPrimitive(t *core.Builtin, list *spine, args []value, s scope) value {
	if t.Prim == core.At {
		if index := args[1].(*scalar).Value; index.Uint() < uint64(list.length) {
			return (*list.reversed)[list.length-1-int(index.Uint())]
		} else if !list.open {
			m.fail(source.Errorf(t.Span, "list index out of range: %s, for length %d", index, list.length))
		}
	}
	if list.open {
		return nil
	}
	return m.result(t, num.OfInt(num.Int, int64(list.length)), s)
}
