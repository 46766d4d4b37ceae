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

func position(at source.Span, index core.Term, width, length int) int {
	i, failure := forms.Position(at, scalarOf(index), width, length)
	if failure != nil {
		panic(failure)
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
	v := field(s.fromCell(t.Span, forms.Element(t), elems[position(t.Span, index, 1, len(elems))]), t.Path)
	if v == nil {
		return nil
	}
	return withArray(t, v, tag)
}

// fromCell is the inverse of cell.
func (s *Stepper) fromCell(at source.Span, elem core.Type, v core.Term) core.Term {
	inner, suspended := core.SuspendedScalar(elem)
	if !suspended {
		return v
	}
	v = s.lift(v, inner)
	if v == nil {
		return nil
	}
	return &core.Susp{Span: at, At: elem.Mode(), Body: v, Result: inner}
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
	return s.lift(s.run(v.(*core.Susp).Body), &core.Scalar{Base: inner.Base, At: elem.Mode()})
}

// run takes all the steps of t, as the premise of a rule.
func (s *Stepper) run(t core.Term) core.Term {
	for step := s.evaluate(t); step != nil; step = s.evaluate(t) {
		t = step.Term
	}
	return t
}

func (s *Stepper) set(t *core.Builtin, tag, index, v core.Term) core.Term {
	if isNeutral(tag) || isNeutral(index) {
		return nil
	}
	if v = s.cell(t, v); v == nil {
		return nil
	}
	xs := tag.(*core.ArrayValue)
	i := position(t.Span, index, 1, len(xs.Elems))
	v = withField(xs.Elems[i], t.Path, v)
	if v == nil {
		return nil
	}
	return written(t.Span, xs, i, v)
}

// written returns xs with other elements from start on.
func written(at source.Span, xs *core.ArrayValue, start int, elems ...core.Term) *core.ArrayValue {
	if xs.Window != nil && xs.Window.Overlaps {
		panic(source.Errorf(at, forms.WrittenOverlap))
	}
	xs = new(*xs)
	xs.Elems = slices.Clone(xs.Elems)
	copy(xs.Elems[start:], elems)
	return xs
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
