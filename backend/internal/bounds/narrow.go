package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// maxWindows is how many slices Go keeps in registers through a loop.
	maxWindows = 6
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
		if in.Op == ir.OpFor && !outer && in.Span.File != nil && ir.Identical(in.Args[0].Type, ir.Int) {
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
	proved := l.From.IsSmall() && l.From.Const >= 0
	for _, g := range groups {
		rest, stride := g.base.Split(l.Counter)
		if stride.Is(1) && !rest.Any(func(a affine.Atom) bool { return !n.Precedes(a.Value, loop) }) {
			rows = append(rows, g)
			// Go proves xs[i] from the loop's bound, or from the check itself.
			proved = proved && rest.Is(0) && slices.Equal(g.offsets, []int64{0}) && (l.From.Is(0) || l.To.IsLenOf(g.array))
		} else if len(g.offsets) >= minShared {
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
	if runs.Always(true) {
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
			!ir.Identical(in.Args[1].Type, ir.Int) || !access.Index.Any(func(a affine.Atom) bool { return !n.bounded[a] }) {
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
				w = window(&b, m.array, m.base.Shift(low), affine.Constant(high-low+1))
				windows[m.group] = w
			}
			in.Args[0], in.Args[1] = w, b.Value(affine.Constant(m.offset-low))
		}
		b.Instrs = append(b.Instrs, in)
	}
	body.Instrs = b.Instrs
}

// slide gives the rows windows, and the loop a counter that indexes them. If
// there is room, each offset has its own. Otherwise the counter follows the last
// offset of a row, as Go can prove row[x-1] but not row[x+1].
func slide(b *affine.Builder, loop *ir.Instr, l affine.Loop, rows []*group, members map[*ir.Instr]member) {
	var offsets int
	var lead int64
	for _, g := range rows {
		offsets, lead = offsets+len(g.offsets), max(lead, g.offsets[len(g.offsets)-1]-g.offsets[0])
	}
	if offsets <= maxWindows {
		lead = 0
	}
	var inside affine.Builder
	body := loop.Blocks[0]
	if !l.From.Is(lead) {
		counter := body.Params[0]
		body.Params[0] = &ir.Value{Type: counter.Type, Name: counter.Name}
		redefine(counter, inside.Arith(num.Add, ir.Int, body.Params[0], b.Value(l.From.Shift(-lead))))
	}
	loop.Args[0], loop.Args[1] = b.Value(affine.Constant(lead)), b.Value(l.Count().Shift(lead))

	places := map[member][]*ir.Value{}
	for _, g := range rows {
		rest, _ := g.base.Split(l.Counter)
		var w *ir.Value
		var low int64
		for _, offset := range g.offsets {
			if w == nil || lead == 0 {
				low = offset
				width := min(lead, g.offsets[len(g.offsets)-1]-low)
				w = window(b, g.array, rest.Plus(l.From).Shift(low), l.Count().Shift(width))
			}
			index := body.Params[0]
			if back := lead - (offset - low); back != 0 {
				index = inside.Arith(num.Sub, ir.Int, index, b.Value(affine.Constant(back)))
			}
			places[member{g, offset}] = []*ir.Value{w, index}
		}
	}
	for _, in := range body.Instrs {
		copy(in.Args, places[members[in]])
	}
	body.Instrs = append(inside.Instrs, body.Instrs...)
}

func window(b *affine.Builder, array *ir.Value, from, length affine.Poly) *ir.Value {
	if from.Is(0) && length.IsLenOf(array) {
		return array
	}
	w := b.Window(array, b.Value(from), b.Value(length))
	w.Name = array.Name
	return w
}

// redefine makes v the result of the instruction that defines fresh, which has
// no uses.
func redefine(v, fresh *ir.Value) {
	v.Def = fresh.Def
	v.Def.Results[0] = v
}
