package vector

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A cursor is a variable of the root that grows by at most one in each iteration, and
// indexes the accesses of just those iterations. They then reach neighbouring elements.
// Go gives the routine no more iterations than there are elements, so the index needs
// no check. If a variable turns out not to be a cursor, the nest is tried again.
type cursor struct {
	Cursor
	// state is its place among the variables. The atom value stands for it, and start
	// for its value at the call.
	state        int
	value, start affine.Atom
	accesses     []access
}

func (t *translator) findCursors() {
	body := t.root.Blocks[0]
	for i, param := range body.Params[1:] {
		low, high, known := t.Steps(t.root, i)
		if t.withoutCursors || !known || low != 0 || high != 1 {
			continue
		}
		atom := t.Of(param).Terms[0].Atoms[0]
		for in := range body.All() {
			if detail, ok := in.Access(); ok && t.Of(detail.Index).Has(atom) {
				t.cursors = append(t.cursors, &cursor{state: i, value: atom, start: t.Unknown(param.Name)})
				break
			}
		}
	}
}

// cursorOf returns the cursor at which an access reaches whole elements, or nil.
func (t *translator) cursorOf(a access) *cursor {
	for _, c := range t.cursors {
		rest, stride := a.Index.Split(c.value)
		if stride.Is(1) && !rest.Any(t.changes) && int64(Size(a.kind)) == a.array.Size && a.array.Table == nil && t.canExit() {
			return c
		}
	}
	return nil
}

// follow completes the node of an access at a cursor.
func (t *translator) follow(n *Node, a access, c *cursor) {
	if c.Mask != nil && !equivalent(c.Mask, t.mask) {
		t.retryWithoutCursors()
	}
	a.Index = a.Index.At(c.value, c.start.Poly())
	t.plan.Atoms[c.start] = &Param{Name: c.value.Value.Name, Type: ir.Int, argument: func(*affine.Builder) *ir.Value { return t.call.state[c.state] }}
	n.Stream, n.Cursor, t.origins[n] = &Stream{Array: a.array, Base: a.Index.Scaled(a.array.Size)}, &c.Cursor, a.instr
	c.Mask, c.accesses = n.Args[0], append(c.accesses, a)
}

func (t *translator) expand(a access, c *cursor) *Node {
	if a.array.Written || !t.target.Has(Expand, a.kind) {
		t.retryWithoutCursors()
	}
	n := t.leaf(Node{Op: Expand, Kind: a.kind, Args: []*Node{t.maskOf(t.mask, Size(a.kind))}, Varies: true})
	t.follow(n, a, c)
	return n
}

func (t *translator) retryWithoutCursors() {
	panic(&refusal{retry: &approach{height: t.height, withoutCursors: true}})
}

// resolveCursors checks that each cursor grows just where it is used, and that nothing
// else reads it.
func (r *resolver) resolveCursors() {
	for _, c := range r.cursors {
		if c.Mask == nil {
			continue
		}
		v := r.variables[slices.IndexFunc(r.variables, func(v *variable) bool { return v.param == c.value.Value })]
		r.refresh()
		chain := r.chainOf(v)
		if chain == nil || chain.op != Add || r.isRead(v) {
			r.retryWithoutCursors()
		}
		if moves := r.whereOne(chain.term(v.Next)); moves == nil || !equivalent(moves, c.Mask) {
			r.retryWithoutCursors()
		}
		c.Final = r.variable(num.Int64, false)
		r.loop.Cursors, v.Final = append(r.loop.Cursors, &c.Cursor), r.op(Add, v.Init, c.Final)
	}
}

// whereOne returns the mask of the lanes in which n is 1, if it is a choice between
// 0 and 1, and else nil.
func (g *graph) whereOne(n *Node) *Node {
	n = core(n)
	switch {
	case n.Op == Const && n.Const.Uint() <= 1:
		return g.truth(!n.IsZero())
	case n.Op != Select:
		return nil
	}
	x, y := g.whereOne(n.Args[1]), g.whereOne(n.Args[2])
	if x == nil || y == nil {
		return nil
	}
	return g.chooseMask(n.Args[0], x, y)
}
