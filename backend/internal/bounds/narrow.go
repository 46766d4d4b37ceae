package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// maxWindows is how many slices a loop can keep in registers.
	maxWindows = 10
	// minShared is how many accesses repay a window made in each iteration.
	minShared = 4
)

// Narrow reshapes the inner loops of f so that Go drops the checks that Hoist
// has made needless. Go cannot follow src[y*w+x], but it does see that row[x]
// is in range if x counts up to the length of row.
func Narrow(f *ir.Func) {
	narrower{affine.Analyse(f), map[affine.Atom]bool{}}.block(f.Body)
}

type narrower struct {
	*affine.Analysis
	// bounded holds the counters of loops with constant bounds.
	bounded map[affine.Atom]bool
}

// A group is the accesses of a loop to one array at constant distances.
type group struct {
	array   *ir.Value
	base    affine.Poly
	offsets []int64
}

// A member is the place of an access in its group.
type member struct {
	*group
	offset int64
}

// block narrows the loops in b, and reports whether there are any.
func (n narrower) block(block *ir.Block) (hasLoop bool) {
	var b affine.Builder
	for _, in := range block.Instrs {
		if in.Op == ir.OpFor {
			l := n.Loop(in)
			_, n.bounded[l.Counter] = l.Trips()
		}
		outer := false
		for _, nested := range in.Blocks {
			outer = n.block(nested) || outer
		}
		hasLoop = hasLoop || outer || in.Op == ir.OpFor
		if in.Op == ir.OpFor && !outer && in.Span.File != nil && ir.Identical(in.Args[0].Type, affine.Int) {
			n.loop(&b, in)
		} else {
			b.Instrs = append(b.Instrs, in)
		}
	}
	block.Instrs = b.Instrs
	return hasLoop
}

func (n narrower) loop(b *affine.Builder, loop *ir.Instr) {
	l, body := n.Loop(loop), loop.Blocks[0]
	groups, members := n.groups(loop)
	var rows, shared []*group
	windows, proved := 0, l.From.IsSmall() && l.From.Const >= 0
	for _, g := range groups {
		rest, stride := g.base.Split(l.Counter)
		sequential := stride.Is(1) && !rest.Any(func(a affine.Atom) bool { return !n.Precedes(a.Value, loop) })
		plain := sequential && rest.Is(0) && slices.Equal(g.offsets, []int64{0})
		switch {
		case plain && l.From.Is(0):
			// Go proves xs[i] from the check itself.
		case sequential && windows+len(g.offsets) <= maxWindows:
			rows, windows = append(rows, g), windows+len(g.offsets)
			proved = proved && plain && l.To.Minus(n.Len(g.array)).Is(0)
		case len(g.offsets) >= minShared:
			shared = append(shared, g)
		}
	}
	share(body, shared, members)
	if len(rows) == 0 || proved {
		b.Instrs = append(b.Instrs, loop)
		return
	}
	// An empty loop was not checked, so its windows need not exist.
	runs := b.Runs(l)
	if affine.Always(runs, true) {
		slide(b, loop, l, rows, members)
		b.Instrs = append(b.Instrs, loop)
		return
	}
	then := b.Nested(func() []*ir.Value {
		slide(b, loop, l, rows, members)
		return nil
	})
	b.Supplant(loop, runs, then, &ir.Block{Exit: ir.Exit{Args: slices.Clone(loop.Args[2:])}}, then)
}

// groups sorts the checked accesses of a loop whose range Go does not know.
func (n narrower) groups(loop *ir.Instr) (groups []*group, members map[*ir.Instr]member) {
	type key struct {
		array *ir.Value
		base  string
	}
	byKey, members := map[key]*group{}, map[*ir.Instr]member{}
	for _, in := range loop.Blocks[0].Instrs {
		access, ok := n.Access(in)
		if !ok || !in.InBounds || access.Array == nil || !n.Precedes(access.Array, loop) ||
			!ir.Identical(in.Args[1].Type, affine.Int) || !access.Index.Any(func(a affine.Atom) bool { return !n.bounded[a] }) {
			continue
		}
		base, offset := access.Index.Base()
		k := key{access.Array, base.Key()}
		if byKey[k] == nil {
			byKey[k] = &group{array: access.Array, base: base}
			groups = append(groups, byKey[k])
		}
		byKey[k].offsets = append(byKey[k].offsets, offset)
		members[in] = member{byKey[k], offset}
	}
	for _, g := range groups {
		slices.Sort(g.offsets)
		g.offsets = slices.Compact(g.offsets)
	}
	return groups, members
}

// share gives each of groups one window in each iteration, which its accesses
// index by constants.
func share(body *ir.Block, groups []*group, members map[*ir.Instr]member) {
	var b affine.Builder
	windows := map[*group]*ir.Value{}
	for _, g := range groups {
		windows[g] = nil
	}
	for _, in := range body.Instrs {
		m := members[in]
		if w, shared := windows[m.group]; shared {
			low, high := m.offsets[0], m.offsets[len(m.offsets)-1]
			if w == nil {
				w = window(&b, m.array, m.base.Shift(low), b.Value(affine.Constant(high-low+1)))
				windows[m.group] = w
			}
			in.Args[0], in.Args[1] = w, b.Value(affine.Constant(m.offset-low))
		}
		b.Instrs = append(b.Instrs, in)
	}
	body.Instrs = b.Instrs
}

// slide makes a loop count from zero, and gives each offset of rows a window
// that the counter indexes.
func slide(b *affine.Builder, loop *ir.Instr, l affine.Loop, rows []*group, members map[*ir.Instr]member) {
	body, count := loop.Blocks[0], loop.Args[1]
	if !l.From.Is(0) {
		count = b.Value(l.Count())
		counter := body.Params[0]
		body.Params[0] = &ir.Value{Type: counter.Type, Name: counter.Name}
		var inside affine.Builder
		redefine(counter, inside.Arith(num.Add, affine.Int, body.Params[0], loop.Args[0]))
		body.Instrs = append(inside.Instrs, body.Instrs...)
		loop.Args[0], loop.Args[1] = b.Value(affine.Constant(0)), count
	}
	windows := map[member]*ir.Value{}
	for _, g := range rows {
		rest, _ := g.base.Split(l.Counter)
		for _, offset := range g.offsets {
			windows[member{g, offset}] = window(b, g.array, rest.Plus(l.From).Shift(offset), count)
		}
	}
	for _, in := range body.Instrs {
		if w, ok := windows[members[in]]; ok {
			in.Args[0], in.Args[1] = w, body.Params[0]
		}
	}
}

func window(b *affine.Builder, array *ir.Value, from affine.Poly, length *ir.Value) *ir.Value {
	w := b.Emit(ir.OpWindow, []*ir.Value{array, b.Value(from), length}, array.Type).Results[0]
	w.Name = array.Name
	return w
}
