package smallstep

// This file holds the axioms of strings, views, lists, words and windows. Each
// function returns nil if it is stuck.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func (s *Stepper) sequencePrimitive(t *core.Builtin) core.Term {
	if slices.ContainsFunc(t.Args, isNeutral) {
		return nil
	}
	if t.Prim == core.Char {
		return result(t, num.OfString(string([]byte{byte(scalarOf(t.Args[0]).Uint())})))
	}
	elems, complete := elements(t.Args[0])
	switch {
	case t.Prim == core.Size && complete:
		return result(t, num.OfInt(num.Int, int64(len(elems))))
	case t.Prim == core.Size, !complete && scalarOf(t.Args[1]).Uint() >= uint64(len(elems)):
		return nil
	case t.Prim != core.At:
		return word(t, elems)
	}
	v := elems[position(t.Span, t.Args[1], 1, len(elems))]
	if _, isView := t.Args[0].(*core.ArrayValue); isView {
		return s.fromCell(t.Span, t.Type, v)
	}
	return v
}

// elements returns those of a string, a view or a list, as far as it is known.
func elements(v core.Term) (elems []core.Term, complete bool) {
	switch v := v.(type) {
	case *core.ArrayValue:
		return v.Elems, true
	case *core.Lit:
		return byteTerms(v.Span, []byte(v.Value.Text()), v.Type.At), true
	}
	for !isNeutral(v) {
		cell := v.(*core.Construct)
		if len(cell.Args) == 0 {
			return elems, true
		}
		elems, v = append(elems, cell.Args[0]), cell.Args[1]
	}
	return elems, false
}

func byteTerms(at source.Span, bytes []byte, m *core.Mode) []core.Term {
	terms, typ := make([]core.Term, len(bytes)), core.NewScalar(num.Uint8, m)
	for i, b := range bytes {
		terms[i] = &core.Lit{Span: at, Type: typ, Value: num.OfUint(num.Uint8, uint64(b))}
	}
	return terms
}

func word(t *core.Builtin, elems []core.Term) core.Term {
	typ := forms.WordType(t)
	if typ.Base.Var != nil {
		return nil
	}
	bytes := make([]byte, typ.Base.Kind.Bits()/8)
	elems = elems[position(t.Span, t.Args[1], len(bytes), len(elems)):][:len(bytes)]
	if slices.ContainsFunc(elems, isNeutral) {
		return nil
	}
	for i, b := range elems {
		bytes[i] = byte(scalarOf(b).Uint())
	}
	return &core.Lit{Span: t.Span, Type: typ, Value: forms.Word(typ.Base.Kind, bytes, t.Prim.BigEndian())}
}

func slicePrimitive(t *core.Builtin) core.Term {
	if slices.ContainsFunc(t.Args, isNeutral) {
		return nil
	}
	if t.Prim == core.Rejoin {
		return rejoin(t)
	}
	xs := t.Args[0].(*core.ArrayValue)
	switch t.Prim {
	case core.Split:
		return split(t, xs)
	case core.Thaw:
		return &core.ArrayValue{Span: t.Span, Elems: xs.Elems, Type: t.Type.(*core.Array)}
	case core.View:
		return withArray(t, &core.ArrayValue{Span: t.Span, Elems: xs.Elems, Type: core.NewArray(xs.Type.Elem.Mode(), xs.Type.Elem)}, xs)
	case core.StoreLE, core.StoreBE:
		bytes := byteTerms(t.Span, forms.Bytes(scalarOf(t.Args[2]), t.Prim.BigEndian()), xs.Type.Elem.Mode())
		return written(t.Span, xs, position(t.Span, t.Args[1], len(bytes), len(xs.Elems)), bytes...)
	}
	if v := word(t, xs.Elems); v != nil {
		return withArray(t, v, xs)
	}
	return nil
}

func split(t *core.Builtin, xs *core.ArrayValue) core.Term {
	windows, failure := forms.Windows(t, scalarsOf(t.Args[1:]), len(xs.Elems), xs.Window)
	if failure != nil {
		panic(failure)
	}
	var parts []core.Term
	for _, w := range windows {
		parts = append(parts, &core.ArrayValue{Span: t.Span, Elems: xs.Elems[w.From:w.To], Type: xs.Type, Window: w})
	}
	loan := &core.LoanValue{Span: t.Span, Array: xs, Windows: windows, Type: core.NewLoan(xs.Type, len(windows))}
	return &core.Tuple{Span: t.Span, At: xs.Type.At, Elems: append(parts, loan)}
}

func rejoin(t *core.Builtin) core.Term {
	loan := t.Args[0].(*core.LoanValue)
	xs := loan.Array.(*core.ArrayValue)
	for i, w := range loan.Windows {
		part := t.Args[1+i].(*core.ArrayValue)
		if part.Window != w {
			panic(source.Errorf(t.Span, forms.NotGivenBack))
		}
		if !w.Overlaps {
			xs = written(t.Span, xs, w.From, part.Elems...)
		}
	}
	return xs
}
