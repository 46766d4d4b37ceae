package smallstep

// This file holds the axioms of arrays. A write makes a new array here: that
// the machine may change one in place is a consequence of linearity.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// cellSize is the number of bytes that one element of an array takes.
const cellSize = 16

func (s *Stepper) arrayPrimitive(t *core.Builtin) core.Term {
	args := t.Args
	switch t.Prim {
	case core.Read:
		return s.get(t, args[1], args[0])
	case core.Get:
		return s.get(t, args[0], args[1])
	case core.Write:
		if stored, ok := args[1].(*core.Store); ok {
			return s.set(t, args[2], args[0], stored.Body)
		}
	case core.Set:
		return s.set(t, args[0], args[1], args[2])
	case core.Alloc:
		if xs := s.alloc(t, args[1]); xs != nil {
			return xs
		}
	case core.WithAlloc:
		if stored, ok := args[1].(*core.Store); ok {
			if xs := s.alloc(t, stored.Body); xs != nil {
				return forms.AfterScratch(t, xs.Type, &core.App{Span: t.Span, Fun: args[2], Arg: xs})
			}
		}
	case core.Len:
		xs := args[0].(*core.ArrayValue)
		length := num.OfInt(num.Int, int64(len(xs.Elems)))
		return withArray(t, &core.Lit{Span: t.Span, Type: core.NewScalar(num.Int, xs.Type.Elem.Mode()), Value: length}, xs)
	case core.Free:
		return &core.Tuple{Span: t.Span, At: t.Type.Mode()}
	}
	return nil
}

func position(at source.Span, index core.Term, length int) int {
	i, ok := forms.Position(scalarOf(index), length)
	if !ok {
		panic(source.Errorf(at, "index %s is out of range for length %d", scalarOf(index), length))
	}
	return i
}

func withArray(t *core.Builtin, v, xs core.Term) core.Term {
	pair := t.Type.(*core.Product)
	return &core.Tuple{Span: t.Span, At: pair.At, Elems: []core.Term{pointer(t.Span, pair.Elems[0].(*core.Down), v), xs}}
}

func (s *Stepper) get(t *core.Builtin, tag, index core.Term) core.Term {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	elems := tag.(*core.ArrayValue).Elems
	v, elem := elems[position(t.Span, index, len(elems))], forms.Element(t)
	if inner, ok := core.SuspendedScalar(elem); ok {
		if isNeutral(v) {
			return nil
		}
		v = &core.Susp{Span: t.Span, At: elem.Mode(), Body: s.lift(v, inner), Result: inner}
	}
	return withArray(t, v, tag)
}

// cell returns v as an array holds it, or nil if that is not known. Running a
// suspended scalar is a premise of the rule, not a step of its own.
func (s *Stepper) cell(t *core.Builtin, v core.Term) core.Term {
	elem := forms.Element(t)
	inner, suspended := core.SuspendedScalar(elem)
	switch {
	case forms.Undecided(elem), suspended && isNeutral(v):
		return nil
	case !suspended:
		return v
	}
	v = v.(*core.Susp).Body
	for step := s.evaluate(v); step != nil; step = s.evaluate(v) {
		v = step.Term
	}
	return s.lift(v, &core.Scalar{Base: inner.Base, At: elem.Mode()})
}

func (s *Stepper) set(t *core.Builtin, tag, index, v core.Term) core.Term {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	if v = s.cell(t, v); v == nil {
		return nil
	}
	xs := *tag.(*core.ArrayValue)
	xs.Elems = slices.Clone(xs.Elems)
	xs.Elems[position(t.Span, index, len(xs.Elems))] = v
	return &xs
}

func (s *Stepper) alloc(t *core.Builtin, v core.Term) *core.ArrayValue {
	if v = s.cell(t, v); v == nil {
		return nil
	}
	n := scalarOf(t.Args[0])
	if num.Signed.Has(n.Kind) && n.Int() < 0 {
		panic(source.Errorf(t.Span, "an array cannot have length %s", n))
	}
	if n.Uint() > uint64(s.limits.Memory/cellSize) {
		panic(limit.Exceeded(t.Span, "memory", s.limits.Memory, "evaluation holds too much"))
	}
	return &core.ArrayValue{
		Span: t.Span, Elems: slices.Repeat([]core.Term{v}, int(n.Uint())),
		Type: core.NewArray(t.Type.Mode(), forms.Element(t)),
	}
}
