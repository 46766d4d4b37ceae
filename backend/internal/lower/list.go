package lower

// This file works on lists whose length is known, though their elements may not
// be. A recursive function that walks down such a list is unfolded, so that map,
// fold and the rest leave only the work on the elements.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/num"
)

// The constructors of the library's list.
const (
	nilCon = iota
	consCon
)

const (
	// maxKnownList is the length of the longest list that is kept as its elements.
	maxKnownList = 1024
	// maxUnfoldedSteps bounds the work of one unfolding with all that is inside it,
	// and maxUnfoldings how many may be inside each other.
	maxUnfoldedSteps = 500_000
	maxUnfoldings    = 8
)

// knownLength returns the length of v if it is a list whose cells are all known, or else -1.
func knownLength(v value) int {
	if c, ok := v.(*construct); ok {
		return c.cells - 1
	}
	return -1
}

func knownList(v value) (elems []value, known bool) {
	for knownLength(v) > 0 {
		cell := v.(*construct)
		elems, v = append(elems, cell.fields[0]), cell.fields[1]
	}
	return elems, knownLength(v) == 0
}

// listCell returns Nil, or Cons of two fields.
func (l *lowerer) listCell(fields ...value) *construct {
	if len(fields) == 0 {
		return &construct{origin: l.here(), con: nilCon, cells: 1}
	}
	cell := &construct{origin: l.here(), con: consCon, fields: fields}
	if rest := knownLength(fields[1]); rest >= 0 {
		cell.cells = rest + 2
	}
	return cell
}

func (l *lowerer) listOf(elems []value) value {
	list := l.listCell()
	for _, elem := range slices.Backward(elems) {
		list = l.listCell(elem, list)
	}
	return list
}

// An unfolding is the inlining of a recursive function, call after call.
type unfolding struct {
	callee *callee
	// outer is the unfolding that this one is inside, and depth counts those.
	outer *unfolding
	depth int
	// deadline is the step at which to give up.
	deadline int64
	// lengths holds, for each argument that has been a shorter list in every call
	// so far, its length in the last. The others have -1.
	lengths []int
	// failed is set by a call that cannot be unfolded. A part is worth nothing.
	failed bool
}

// unfold returns the recursive c applied to args if that can be inlined to the
// end, and otherwise nil.
func (l *lowerer) unfold(c *callee, args []value) value {
	lengths := make([]int, c.arity)
	for i := range lengths {
		lengths[i] = knownLength(settled(args[i]))
		if lengths[i] > maxKnownList {
			lengths[i] = -1
		}
	}
	if u := l.unfolding; u != nil && u.callee == c && l.running == c {
		return l.unfoldAgain(u, args, lengths)
	}
	if c.tooCostly || !hasLength(lengths) {
		return nil
	}
	u := &unfolding{callee: c, outer: l.unfolding, deadline: l.budget.steps + maxUnfoldedSteps, lengths: lengths}
	if u.outer != nil {
		u.depth, u.deadline = u.outer.depth+1, u.outer.deadline
	}
	if u.depth == maxUnfoldings || l.budget.steps > u.deadline {
		for ; u != nil; u = u.outer {
			u.failed = true
		}
		return nil
	}
	var v value
	side := l.sideScope()
	l.unfolding = u
	l.inside(side, func() { v = l.inline(c, args) })
	l.unfolding = u.outer
	if u.failed {
		c.tooCostly = u.outer == nil && l.budget.steps > u.deadline
		return nil
	}
	l.adopt(side)
	return v
}

func hasLength(lengths []int) bool {
	return slices.ContainsFunc(lengths, func(n int) bool { return n >= 0 })
}

// unfoldAgain inlines a recursive call, if one list has become shorter at every call.
func (l *lowerer) unfoldAgain(u *unfolding, args []value, lengths []int) value {
	before := u.lengths
	for i := range lengths {
		if lengths[i] >= before[i] {
			lengths[i] = -1
		}
	}
	u.failed = u.failed || !hasLength(lengths) || l.budget.steps > u.deadline
	if u.failed {
		return nil
	}
	u.lengths = lengths
	defer func() { u.lengths = before }()
	return l.inline(u.callee, args)
}

const outOfRange = "index out of range"

// element returns the element of a list at an Int index.
func (l *lowerer) element(list, index value, elem *shape.Shape) value {
	list = l.open(list)
	if i, ok := index.(constant); ok && 0 <= i.Int() && i.Int() < int64(knownLength(list)) {
		for range i.Int() {
			list = list.(*construct).fields[1]
		}
		return list.(*construct).fields[0]
	}
	if elems, known := knownList(list); known {
		return l.pick(elems, index, elem)
	}
	if cell, ok := list.(*construct); ok {
		rest := func() value {
			return descend(l.budget, func() value { return l.element(cell.fields[1], l.calc(num.Sub, index, l.integer(1)), elem) })
		}
		return l.branch(l.calc(num.Eq, index, l.integer(0)), func() value { return cell.fields[0] }, rest, func() *shape.Shape { return elem })
	}
	return l.walk(list.(*dynamic), index, num.Sub, elem, func(rest *dynamic, i value) (more, result value) {
		l.require(l.scalar(l.is(rest, consCon)), outOfRange)
		return l.calc(num.Ne, i, l.integer(0)), l.field(rest, consCon, 0)
	})
}

// pick returns one of elems, from a table if they are all constants.
func (l *lowerer) pick(elems []value, index value, elem *shape.Shape) value {
	var table []num.Value
	for _, v := range elems {
		if c, ok := v.(constant); ok && c.shape == elem && !c.isNamed() {
			table = append(table, c.Value)
		}
	}
	if _, known := index.(constant); known || len(elems) == 0 {
		return l.failWith(outOfRange)
	} else if len(table) == len(elems) {
		return l.lookup(table, nil, index, elem)
	}
	var from func(i int) value
	from = func(i int) value {
		if i == len(elems) {
			return l.failWith(outOfRange)
		}
		later := func() value { return descend(l.budget, func() value { return from(i + 1) }) }
		return l.branch(l.calc(num.Eq, index, l.integer(i)), func() value { return elems[i] }, later, func() *shape.Shape { return elem })
	}
	return from(0)
}

// listLength returns the length of a list.
func (l *lowerer) listLength(list value) value {
	n := 0
	for list = l.open(list); knownLength(list) < 0; n++ {
		cell, ok := list.(*construct)
		if !ok {
			return l.walk(list.(*dynamic), l.integer(n), num.Add, l.scalarShape(num.Int), func(rest *dynamic, n value) (more, result value) {
				return l.is(rest, consCon), n
			})
		}
		list = l.open(cell.fields[1])
	}
	return l.integer(n + knownLength(list))
}

// walk emits a loop down a list with a counter, which step moves by one at each
// cell. It goes on while visit says so, and then gives visit's result, of shape s.
func (l *lowerer) walk(list *dynamic, counter value, step num.Op, s *shape.Shape, visit func(rest *dynamic, counter value) (more, result value)) value {
	lay := &layout{shape: s}
	in := l.instr(ir.OpLoop, []*ir.Value{list.held, l.scalar(counter)}, lay.types(nil)...)
	results := l.emit(in, l.loopBody(func() []*ir.Value {
		rest, counter := l.param(list.shape, shape.Tags).(*dynamic), l.param(l.scalarShape(num.Int), shape.Tags)
		more, result := visit(rest, counter)
		return l.repeatIf(more, result, lay, func() []*ir.Value {
			return []*ir.Value{l.reify(l.field(rest, consCon, 1), list.shape), l.scalar(l.calc(step, counter, l.integer(1)))}
		})
	}))
	return gather(&results, s)
}
