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
	// maxStrided is how many are still better than a check of each access.
	maxStrided = 9
	// minShared is how many accesses repay a window made in each iteration.
	minShared = 4
)

// Narrow reshapes the loops of f so that Go drops the checks that Hoist and Cover
// have made needless. Go cannot follow src[y*w+x], but it does see that row[x]
// is in range if x counts up to the length of row.
func Narrow(f *ir.Func) {
	narrower{affine.Analyse(f), map[affine.Atom]bool{}}.block(f.Body, nil)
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
	// end is the offset after the last element, and sure counts the accesses that
	// lie under no branch.
	end  int64
	sure int
	// words says that some access is wider than an element.
	words bool
	// The base is rest + stride·counter.
	rest   affine.Poly
	stride int64
}

// A member is the place of an access in its group.
type member struct {
	*group
	offset int64
}

// A limit is a test that Go has seen: bound is at most the length of array.
type limit struct{ array, bound *ir.Value }

// limitsOf returns the limits that follow from the outcome of a condition.
func limitsOf(condition *ir.Value, outcome bool, depth int) []limit {
	in := condition.From(ir.OpArith)
	switch {
	case in == nil || depth == 0:
	case in.Arith == num.Not:
		return limitsOf(in.Args[0], !outcome, depth-1)
	case in.Arith == num.And && outcome, in.Arith == num.Or && !outcome:
		return append(limitsOf(in.Args[0], outcome, depth-1), limitsOf(in.Args[1], outcome, depth/2)...)
	case (in.Arith == num.Ge && outcome || in.Arith == num.Lt && !outcome) && in.Args[0].From(ir.OpLen) != nil:
		return []limit{{in.Args[0].Def.Args[0], in.Args[1]}}
	}
	return nil
}

// block narrows the loops in b, and reports whether there are any.
func (n narrower) block(block *ir.Block, limits []limit) (hasLoop bool) {
	var b affine.Builder
	for _, in := range block.Instrs {
		if in.Op == ir.OpFor {
			l := n.Loop(in)
			_, n.bounded[l.Counter] = l.Trips()
		}
		outer := false
		for side, nested := range in.Blocks {
			known := limits
			if in.Op == ir.OpIf {
				known = append(slices.Clip(limits), limitsOf(in.Args[0], side == 0, maxMoved)...)
			}
			outer = n.block(nested, known) || outer
		}
		if in.Op == ir.OpIf && in.Blocks[0].Exit.Kind == ir.Panic {
			limits = append(limits, limitsOf(in.Args[0], false, maxMoved)...)
		}
		hasLoop = hasLoop || outer || in.Op == ir.OpFor
		if in.Op == ir.OpFor && in.Span.File != nil && ir.Identical(in.Args[0].Type, ir.Int) {
			n.loop(&b, in, !outer, limits)
		} else {
			b.Instrs = append(b.Instrs, in)
		}
	}
	block.Instrs = b.Instrs
	return hasLoop
}

func (n narrower) loop(b *affine.Builder, loop *ir.Instr, innermost bool, limits []limit) {
	l := n.Loop(loop)
	groups, members := n.groups(loop, innermost)
	var rows, strided, shared []*group
	proved := l.From.IsSmall() && l.From.Const >= 0
	for _, g := range groups {
		switch {
		case innermost && !g.words && g.stride == 1:
			rows = append(rows, g)
			// Go proves xs[i] from the loop's bound, or from the check itself.
			proved = proved && g.rest.Is(0) && slices.Equal(g.offsets, []int64{0}) &&
				(affine.AtMostLen(l.To, g.array) || slices.Contains(limits, limit{g.array, loop.Args[1]}))
		case len(g.offsets) >= minShared && g.sure >= len(g.offsets), g.words && g.sure > 1:
			shared = append(shared, g)
		case innermost && !g.words && g.stride != 0:
			strided = append(strided, g)
		}
	}
	share(loop.Blocks[0], shared, members)
	// Windows of one length and stride share their check, if they keep one.
	strided = slices.DeleteFunc(slices.Clone(strided), func(g *group) bool {
		return len(g.offsets) == 1 && g.stride != -1 && !slices.ContainsFunc(strided, func(other *group) bool { return other != g && other.stride == g.stride })
	})
	if places(rows) > maxWindows || places(rows)+places(strided) > maxStrided {
		strided = nil
	}
	if len(strided) == 0 && (len(rows) == 0 || proved) {
		b.Instrs = append(b.Instrs, loop)
		return
	}
	all := append(rows, strided...)
	// An empty loop was not checked, so its windows need not exist.
	runs := b.Runs(l)
	if runs.Always(true) || startAtZero(l, all) {
		slide(b, loop, l, all, members)
		b.Instrs = append(b.Instrs, loop)
		return
	}
	then := b.Nested(func() []*ir.Value {
		slide(b, loop, l, all, members)
		return nil
	})
	b.Supplant(loop, runs, then, &ir.Block{Exit: ir.Exit{Args: slices.Clone(loop.Args[2:])}}, then)
}

// startAtZero reports whether the windows of rows are all empty, and start at zero,
// if l is: its count is a length, and they are so many rows of that length in.
func startAtZero(l affine.Loop, rows []*group) bool {
	return l.To.IsLen() && l.From.Is(0) && !slices.ContainsFunc(rows, func(g *group) bool {
		_, rest := g.rest.Divide(l.To)
		return g.stride != 1 || !rest.Is(0) || !slices.Equal(g.offsets, []int64{0})
	})
}

func places(groups []*group) (n int) {
	for _, g := range groups {
		n += len(g.offsets)
	}
	return n
}

// groups sorts the checked accesses of a loop whose range Go does not know. Those
// under a branch count only in an innermost loop, where they are in range for
// every iteration.
func (n narrower) groups(loop *ir.Instr, innermost bool) (groups []*group, members map[*ir.Instr]member) {
	type key struct {
		array *ir.Value
		base  string
	}
	byKey, members := map[key]*group{}, map[*ir.Instr]member{}
	body, counter := loop.Blocks[0], n.Loop(loop).Counter
	for b := range body.Blocks() {
		for _, in := range b.Instrs {
			access, ok := n.Access(in)
			if !ok || !in.InBounds || access.Array == nil || !n.Precedes(access.Array, loop) ||
				!ir.Identical(in.Args[1].Type, ir.Int) || !access.Index.Any(func(a affine.Atom) bool { return !n.bounded[a] }) {
				continue
			}
			base, offset := access.Index.Base()
			k := key{access.Array, base.Key()}
			g := byKey[k]
			if g == nil {
				g = &group{array: access.Array, base: base, end: offset}
				rest, stride := base.Split(counter)
				if stride.IsSmall() && !rest.Any(func(a affine.Atom) bool { return !n.Precedes(a.Value, loop) }) {
					g.rest, g.stride = rest, stride.Const
				}
				byKey[k], groups = g, append(groups, g)
			}
			if b == body {
				g.sure++
			} else if g.stride == 0 {
				continue
			}
			g.words = g.words || access.Width > 1
			g.offsets, g.end, members[in] = append(g.offsets, offset), max(g.end, offset+access.Width), member{g, offset}
		}
		if !innermost {
			break
		}
	}
	for _, g := range groups {
		slices.Sort(g.offsets)
		g.offsets = slices.Compact(g.offsets)
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return len(g.offsets) == 0 }), members
}

// share gives each of groups one window in each iteration, which its accesses
// index by constants.
func share(body *ir.Block, groups []*group, members map[*ir.Instr]member) {
	var b affine.Builder
	windows := map[*group]*ir.Value{}
	for _, in := range body.Instrs {
		if m := members[in]; slices.Contains(groups, m.group) {
			low := m.offsets[0]
			if windows[m.group] == nil {
				windows[m.group] = window(&b, m.array, m.base.Shift(low), affine.Constant(m.end-low))
			}
			in.Args[0], in.Args[1] = windows[m.group], b.Int(m.offset-low)
		}
		b.Instrs = append(b.Instrs, in)
	}
	body.Instrs = b.Instrs
}

// slide gives the rows windows, and the loop a counter that indexes them. If
// there is room, each offset has its own. Otherwise the counter follows the last
// offset of a row, as Go can prove row[x-1] but not row[x+1].
func slide(b *affine.Builder, loop *ir.Instr, l affine.Loop, rows []*group, members map[*ir.Instr]member) {
	var lead int64
	for _, g := range rows {
		if places(rows) > maxWindows && !slices.ContainsFunc(rows, func(g *group) bool { return g.stride != 1 }) {
			lead = max(lead, g.offsets[len(g.offsets)-1]-g.offsets[0])
		}
	}
	var inside affine.Builder
	body, last := loop.Blocks[0], l.Count().Shift(-1)
	if !l.From.Is(lead) {
		counter := body.Params[0]
		body.Params[0] = counter.Like(nil)
		redefine(counter, inside.Apply(num.Add, body.Params[0], b.Value(l.From.Shift(-lead))))
	}
	loop.Args[0], loop.Args[1] = b.Int(lead), b.Value(l.Count().Shift(lead))

	places := map[member][]*ir.Value{}
	for _, g := range rows {
		// The windows start at the lowest element, which a negative stride reaches last.
		index, start, size := body.Params[0], g.rest.Plus(l.From.Scaled(g.stride)), max(g.stride, -g.stride)
		if g.stride < 0 {
			index, start = inside.Apply(num.Sub, b.Value(last), index), start.Plus(last.Scaled(g.stride))
		}
		if size > 1 {
			index = inside.Apply(num.Mul, b.Int(size), index)
		}
		var w *ir.Value
		var low int64
		for _, offset := range g.offsets {
			if w == nil || lead == 0 {
				low = offset
				width := min(lead, g.offsets[len(g.offsets)-1]-low)
				w = window(b, g.array, start.Shift(low), last.Scaled(size).Shift(1+width))
			}
			places[member{g, offset}] = []*ir.Value{w, index}
			if back := lead - (offset - low); back != 0 {
				places[member{g, offset}][1] = inside.Apply(num.Sub, index, b.Int(back))
			}
		}
	}
	for in := range body.All() {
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
