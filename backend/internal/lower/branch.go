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
	a := arm{scope: l.sideScope()}
	l.inside(a.scope, func() { a.value = f() })
	return a
}

// branch returns what yes gives if cond holds, and else what no gives. If either
// always fails or leaves, the other goes on in the current scope and its value stays known.
func (l *lowerer) branch(cond value, yes, no func() value, result func() *shape.Shape) value {
	if known, ok := cond.(constant); ok && known.Bool() {
		return yes()
	} else if ok {
		return no()
	}
	in := l.instr(ir.OpIf, []*ir.Value{l.scalar(cond)})
	a := l.arm(yes)
	if a.dead() {
		l.emit(in, a.scope, l.scope.child())
		return no()
	}
	b := l.arm(no)
	if b.dead() {
		l.emit(in, l.scope.child(), b.scope)
		l.adopt(a.scope)
		return a.value
	}

	v := a.value
	if a.value != b.value {
		j := join{lowerer: l, branch: in}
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

// insist is require for a condition that may be known.
func (l *lowerer) insist(cond value, message string) {
	if known, ok := cond.(constant); !ok {
		l.require(l.scalar(cond), message)
	} else if !known.Bool() {
		l.failWith(message)
	}
}

// A join gives a branch a result for each part in which its arms differ.
type join struct {
	*lowerer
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
	as, aKnown := knownParts(a, s)
	bs, bKnown := knownParts(b, s)
	shapeAt := func(i int) *shape.Shape { return partShape(s, i) }
	if x, ok := a.(*record); ok {
		if y, ok := b.(*record); ok && s == x.shape {
			as, bs, aKnown, bKnown = x.fields, y.fields, true, true
			shapeAt = func(i int) *shape.Shape { return j.fieldShape(structOf(s).Fields[i]) }
		}
	}
	if aKnown && bKnown && len(as) == len(bs) {
		parts := make([]value, len(as))
		for i := range parts {
			parts[i] = j.merge(as[i], bs[i], shapeAt(i))
		}
		return j.assemble(parts, s)
	}
	var results []*ir.Value
	for _, t := range s.Leaves(nil, shape.Slices) {
		results = append(results, &ir.Value{Type: t, Def: j.branch})
	}
	j.branch.Results = append(j.branch.Results, results...)
	j.differences = append(j.differences, difference{[2]value{a, b}, s})
	return gather(&results, s)
}
