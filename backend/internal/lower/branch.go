package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
)

// An arm is one side of a branch. Its value is nil if it is dead.
type arm struct {
	*scope
	value value
}

func (l *lowerer) arm(f func() value) arm {
	a := arm{scope: l.scope.child()}
	a.spare = l.scope.spare
	l.inside(a.scope, func() { a.value = f() })
	return a
}

// branch returns what yes gives if cond holds, and else what no gives. If either
// always fails, the other goes on in the current scope and its value stays known.
func (l *lowerer) branch(cond value, yes, no func() value, result func() *shape.Shape) value {
	in := l.instr(ir.OpIf, []*ir.Value{l.scalar(cond)})
	a := l.arm(yes)
	if a.dead() {
		l.emit(in, a.scope, l.scope.child())
		return no()
	}
	b := l.arm(no)
	if b.dead() {
		l.emit(in, l.scope.child(), b.scope)
		l.scope.spare = a.spare
		l.scope.absorb(a.scope)
		return a.value
	}

	v := a.value
	if a.value != b.value {
		j := join{branch: in}
		v = j.merge(a.value, b.value, result())
		for i, side := range []arm{a, b} {
			l.inside(side.scope, func() {
				var results []*ir.Value
				for _, d := range j.differences {
					results = l.spread(results, d.values[i], d.shape, shape.Slices)
				}
				l.yield(results)
			})
		}
	}
	l.hoistCommonForces(a.scope, b.scope)
	l.scope.spare = slices.DeleteFunc(slices.Clone(a.spare), func(v *ir.Value) bool {
		return !slices.Contains(b.spare, v) || !slices.Contains(l.scope.spare, v)
	})
	l.emit(in, a.scope, b.scope)
	return v
}

// require emits a panic unless cond holds.
func (l *lowerer) require(cond *ir.Value, message string) {
	failure := l.arm(func() value { return l.failWith(message) })
	l.emit(l.instr(ir.OpIf, []*ir.Value{cond}), l.scope.child(), failure.scope)
}

// A join gives a branch a result for each part in which its arms differ.
type join struct {
	branch      *ir.Instr
	differences []difference
}

type difference struct {
	values [2]value
	shape  *shape.Shape
}

func (j *join) merge(a, b value, s *shape.Shape) value {
	if a == b {
		return a
	}
	as, aIsTuple := a.(*tuple)
	bs, bIsTuple := b.(*tuple)
	if aIsTuple && bIsTuple && s.Kind == shape.Tuple {
		elems := make([]value, len(s.Parts))
		for i, part := range s.Parts {
			elems[i] = j.merge(as.elems[i], bs.elems[i], part)
		}
		return tupleOf(elems...)
	}
	var results []*ir.Value
	for _, t := range s.Leaves(nil, shape.Slices) {
		results = append(results, &ir.Value{Type: t, Def: j.branch})
	}
	j.branch.Results = append(j.branch.Results, results...)
	j.differences = append(j.differences, difference{[2]value{a, b}, s})
	return gather(&results, s)
}
