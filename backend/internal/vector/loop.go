package vector

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

func (t *translator) innerLoop(in *ir.Instr) {
	if t.mask != nil {
		t.refuse(in, "it holds a loop inside an if")
	}
	if l := t.Loop(in); in.Span.File == nil || l.From.Any(t.changes) || l.To.Any(t.changes) {
		t.refuse(in, "the bounds of a loop inside it change from one iteration to the next")
	}
	var initial []value
	for _, v := range in.Args[2:] {
		initial = append(initial, t.value(v))
	}
	t.pin(t.add(Node{Op: Run, Loop: t.loop(in, initial)}))
}

// changes reports whether a is defined inside the nest.
func (t *translator) changes(a affine.Atom) bool { return !t.Precedes(a.Value, t.root) }

// pin appends n to the body of the loop at hand.
func (t *translator) pin(n *Node) *Node {
	l := t.loops[len(t.loops)-1]
	l.Body = append(l.Body, n)
	return n
}

// The most that a Brief loop costs in Go, and the most iterations that it has.
const (
	briefCost  = 4096
	briefTrips = 8
)

// loop translates an OpFor, and defines its results.
func (t *translator) loop(in *ir.Instr, initial []value) *Loop {
	body, inside := in.Blocks[0], t.vector != nil
	l := &Loop{Loop: t.Loop(in), Vector: !inside && t.shapes[in].height <= t.height}
	if l.Expected() == 0 {
		t.refuse(in, "it never runs")
	}
	l.Brief = !t.shapes[in].varies && t.shapes[in].cost <= briefCost && l.Expected() <= briefTrips
	t.roles = append(t.roles, role{in, l, inside})
	t.loops = append(t.loops, l)
	if l.Vector {
		t.vector = l
	}
	t.forget()

	counter := t.counter(l)
	t.values[body.Params[0]] = value{counter}
	var variables []variable
	for i, param := range body.Params[1:] {
		k := param.Kind()
		for part := range initial[i] {
			c := &Carried{Shared: 1, Init: t.toStored(initial[i][part], k), Value: t.bound(storedKind(k), t.vector != nil)}
			t.values[param] = append(t.values[param], t.fromStored(c.Value, k))
			variables = append(variables, variable{c, i, part, named(param, "a variable")})
		}
	}
	next := t.block(in, body)
	for _, v := range variables {
		v.Next = t.toStored(next[v.index][v.part], in.Results[v.index].Kind())
	}

	t.forget()
	t.loops = t.loops[:len(t.loops)-1]
	var finals []*Node
	if l.Vector {
		t.vector = nil
		finals = t.reduce(in, l, counter, variables)
	} else {
		for _, v := range variables {
			v.Final = t.bound(v.Value.Kind, inside)
			l.Carried, finals = append(l.Carried, v.Carried), append(finals, v.Final)
		}
	}
	for i, v := range variables {
		result := in.Results[v.index]
		t.values[result] = append(t.values[result], t.fromStored(finals[i], result.Kind()))
	}
	return l
}

// A variable is one part of the state of a loop.
type variable struct {
	*Carried
	index, part int
	name        string
}

func (g *graph) bound(k num.Kind, varies bool) *Node {
	return g.leaf(Node{Op: Bound, Kind: k, Varies: varies})
}

// counter returns the counter of l. If the plan uses it, a guard keeps it modest.
func (t *translator) counter(l *Loop) *Node {
	r := Range{-modestLimit, modestLimit}.intersect(rangeOf(l.Counter.Value.Kind()))
	if l.From.IsSmall() {
		r.Low = float64(l.From.Const)
	}
	if l.To.IsSmall() {
		r.High = float64(l.To.Const - 1)
	}
	return t.add(Node{Op: Counter, Kind: num.Int32, Loop: l, Varies: l.Vector, Range: r})
}
