package vector

import (
	"slices"

	"example.com/elevator/internal/num"
)

func (g *graph) truth(holds bool) *Node { return g.constant(num.OfBool(holds)) }

func (n *Node) isFalse() bool { return n.Kind == num.Bool && n.IsZero() }

// active returns the mask of the lanes, of a width, that hold an iteration.
func (g *graph) active(width int) *Node {
	return g.pure(Node{Op: Active, Kind: num.Bool, Width: width, Varies: true})
}

// whereActive returns x in the lanes that hold an iteration, and y in the others.
func (g *graph) whereActive(x, y *Node) *Node {
	return g.selected(g.active(x.Width), x, y, x.Range.union(y.Range))
}

// maskOf returns a mask for lanes of a width.
func (g *graph) maskOf(mask *Node, width int) *Node {
	switch {
	case mask.Width == width:
		return mask
	case mask.Op == Const || mask.Op == Active:
		other := *mask
		other.Width = width
		return g.pure(other)
	case mask.Op == Not:
		return g.not(g.maskOf(mask.Args[0], width))
	case mask.Op == Convert:
		return g.maskOf(mask.Args[0], width)
	}
	return g.pure(Node{Op: Convert, Kind: num.Bool, Width: width, Args: []*Node{mask}})
}

// unresized returns the mask of which n has only changed the width.
func unresized(n *Node) *Node {
	if n.Op == Convert {
		return n.Args[0]
	}
	return n
}

// selected returns the Select of x and y, which have one kind.
func (g *graph) selected(mask, x, y *Node, r Range) *Node {
	width := widthOf([]*Node{x, y})
	return g.pure(Node{Op: Select, Kind: x.Kind, Width: width, Args: []*Node{g.maskOf(mask, width), x, y}, Range: r})
}

func (g *graph) not(mask *Node) *Node {
	if mask.Op == Const {
		return g.truth(!mask.Const.Bool())
	}
	return g.op(Not, mask)
}

// connect returns And, Or or Xor of two masks, at the width that takes less work.
func (g *graph) connect(op Op, x, y *Node) *Node {
	if y.Op == Const {
		x, y = y, x
	}
	switch {
	case x.Op != Const:
	case op == Xor && x.IsTrue():
		return g.not(y)
	case op == Xor || x.IsTrue() == (op == And):
		return y
	default:
		return x
	}
	width := min(x.Width, y.Width)
	if x.Varies != y.Varies {
		width = widthOf([]*Node{x, y})
	}
	return g.op(op, g.maskOf(x, width), g.maskOf(y, width))
}

func (g *graph) both(x, y *Node) *Node { return g.connect(And, x, y) }

func (g *graph) either(x, y *Node) *Node { return g.connect(Or, x, y) }

// A truthTable has a bit for each way in which some atoms can be true or false.
type truthTable uint64

const always = ^truthTable(0)

// atomTables holds the table of each of the six atoms that fit.
var atomTables = []truthTable{
	0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
}

// connectives holds the truth functions of two operands.
var connectives = map[Op]func(x, y truthTable) truthTable{
	And:    func(x, y truthTable) truthTable { return x & y },
	Or:     func(x, y truthTable) truthTable { return x | y },
	Xor:    func(x, y truthTable) truthTable { return x ^ y },
	AndNot: func(x, y truthTable) truthTable { return x &^ y },
}

// tabulate returns the truth tables of masks, and the atoms that they are built
// from, if those are few enough.
func tabulate(masks ...*Node) (tables []truthTable, atoms []*Node, ok bool) {
	known, ok := map[*Node]truthTable{}, true
	var table func(n *Node) truthTable
	table = func(n *Node) truthTable {
		t, seen := known[n]
		switch {
		case seen || !ok:
			return t
		case n.Op == Const:
			t = -truthTable(n.Const.Uint())
		case n.Op == Convert:
			t = table(n.Args[0])
		case n.Op == Not:
			t = ^table(n.Args[0])
		case connectives[n.Op] != nil:
			t = connectives[n.Op](table(n.Args[0]), table(n.Args[1]))
		case len(atoms) == len(atomTables):
			ok = false
		default:
			t, atoms = atomTables[len(atoms)], append(atoms, n)
		}
		known[n] = t
		return t
	}
	for _, mask := range masks {
		tables = append(tables, table(mask))
	}
	return tables, atoms, ok
}

// equivalent reports whether two masks are sure to be the same.
func equivalent(x, y *Node) bool {
	tables, _, ok := tabulate(x, y)
	return x == y || ok && tables[0] == tables[1]
}

// given returns a simple mask that agrees with mask in the lanes of care.
func (g *graph) given(care, mask *Node) *Node {
	tables, atoms, ok := tabulate(mask, care)
	if !ok {
		return mask
	}
	for i, table := range append([]truthTable{always}, atomTables[:len(atoms)]...) {
		candidate := slices.Concat([]*Node{g.truth(true)}, atoms)[i]
		switch differ := (table ^ tables[0]) & tables[1]; differ {
		case 0:
			return candidate
		case tables[1]:
			return g.not(candidate)
		}
	}
	return mask
}

// compare returns the mask x op y, for operands of the kind k. It is made of Eq, Lt
// and, for floats, Le.
func (g *graph) compare(op num.Op, k num.Kind, x, y *Node) *Node {
	switch {
	case op == num.Ne:
		return g.not(g.compare(num.Eq, k, x, y))
	case op == num.Gt:
		return g.compare(num.Lt, k, y, x)
	case op == num.Ge:
		return g.compare(num.Le, k, y, x)
	case k == num.Bool:
		return g.not(g.connect(Xor, x, y))
	case num.Floats.Has(k):
		return g.op(lanewiseOps[op], x, y)
	case op == num.Le:
		return g.not(g.compare(num.Lt, k, y, x))
	}
	x, y = core(x), core(y)
	lanes := narrowest(k, x.Range.union(y.Range), x, y)
	return g.op(lanewiseOps[op], g.as(x, lanes), g.as(y, lanes))
}

// toStored turns a mask into bytes of 0 or 1, and gives any other node the lanes
// in which a k is stored.
func (g *graph) toStored(n *Node, k num.Kind) *Node {
	switch {
	case k != num.Bool:
		return g.as(n, laneKind(k))
	case n.Op == Const:
		return g.uint(num.Uint8, n.Const.Uint())
	case n.Op == Convert:
		return g.toStored(n.Args[0], k)
	case n.Op == And || n.Op == Or:
		// Going inside shows that "found || x > 0" is a reduction.
		if dependsOn(n, func(n *Node) bool { return n.Op == Variable }) {
			return g.op(n.Op, g.toStored(n.Args[0], k), g.toStored(n.Args[1], k))
		}
	case n.Op == Eq && n.Args[0].Op == Variable && n.Args[0].Range == Range{0, 1} && n.Args[1].Range == Range{1, 1}:
		return n.Args[0]
	}
	return g.selected(n, g.int(num.Uint8, 1), g.int(num.Uint8, 0), Range{0, 1})
}

// fromStored is the inverse of toStored.
func (g *graph) fromStored(n *Node, k num.Kind) *Node {
	if k != num.Bool {
		return n
	}
	n.Range = n.Range.intersect(Range{0, 1})
	return g.op(Eq, n, g.int(num.Uint8, 1))
}
