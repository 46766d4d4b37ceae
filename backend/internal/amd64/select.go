package amd64

import (
	"cmp"
	"slices"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A rule says how to compute a node: from which operands, and with what code.
// First is the lane of the step at which the operands start.
type rule struct {
	operands []*vector.Node
	emit     func(args []vec, first int) vec
}

// eval returns the value of n in each copy of the step, or one value if it does
// not vary. The copies are interleaved, so that their latencies overlap.
func (e *emitter) eval(n *vector.Node) []vec {
	for s := e.step; s != nil; s = s.outer {
		if known, ok := s.values[n]; ok {
			return known
		}
	}
	r := e.rule(n)
	// The program's own order keeps few values alive.
	for _, operand := range slices.SortedFunc(slices.Values(r.operands), func(a, b *vector.Node) int { return cmp.Compare(a.ID, b.ID) }) {
		e.eval(operand)
	}
	values := make([]vec, e.copies(n))
	for i := range values {
		var args []vec
		for _, operand := range r.operands {
			args = append(args, e.evalCopy(operand, i))
		}
		values[i] = r.emit(args, i*e.step.lanes)
		if !n.Varies && n.Op != vector.Store {
			values[i] = e.broadcast(values[i])
		}
	}
	e.step.values[n] = values
	return values
}

func (e *emitter) copies(n *vector.Node) int {
	if n.Varies {
		return e.step.copies
	}
	return 1
}

func (e *emitter) evalCopy(n *vector.Node, i int) vec {
	values := e.eval(n)
	return values[min(i, len(values)-1)]
}

func (e *emitter) rule(n *vector.Node) rule {
	if r, ok := e.shortcut(n); ok {
		return r
	}
	size := vector.Size(n.Kind)
	return rule{n.Args, func(args []vec, first int) vec {
		switch n.Op {
		case vector.Const:
			if n.Kind == num.Bool {
				return e.constant(size, -n.Const.Uint())
			}
			return e.constant(size, bitsOf(n.Const))
		case vector.Input:
			return loadSplat(e.value, fixed(e.places[n.Param][n.Offset]), size)
		case vector.Counter:
			return e.counter(n, first)
		case vector.Arith:
			return e.arith(n, args[0], args[len(args)-1])
		case vector.Select:
			return e.blend(n.Kind, args[0], args[1], args[2])
		case vector.AddSaturated:
			return e.symmetric("VPADD"+saturation(n.Kind), args[0], args[1])
		case vector.SubSaturated:
			return e.binary("VPSUB"+saturation(n.Kind), args[0], args[1])
		case vector.MulHigh:
			return e.symmetric("VPMULHUW", args[0], args[1])
		case vector.Tally:
			return e.tally(args[0])
		case vector.Load:
			return e.load(n, first)
		case vector.Gather:
			return e.gather(n, args[0])
		case vector.Store:
			e.store(n, args, first)
			return vec{}
		}
		panic("amd64: a node is used outside its loop")
	}}
}

// tally carries out a Tally node.
func (e *emitter) tally(x vec) vec {
	if x.bytes() < quad {
		x = e.symmetric("VPAND", x, e.constant(quad, 1<<(8*x.bytes())-1))
	}
	return vec{e.symmetric("VPSADBW", x, e.constant(x.size, 0)).virtual, quad, max(1, x.bytes()/quad)}
}

func saturation(k num.Kind) string {
	if num.Signed.Has(k) {
		return "S" + suffix(vector.Size(k))
	}
	return "US" + suffix(vector.Size(k))
}

// shortcut returns a rule that computes n together with some of its operands.
func (e *emitter) shortcut(n *vector.Node) (rule, bool) {
	switch {
	case n.Op == vector.Select:
		return e.selectShortcut(n)
	case n.Is(num.Add) && n.Args[1].Op == vector.Select && n.Args[1].Args[2].IsZero() && isOne(n.Args[1].Args[1]):
		return e.count(n.Args[1].Args[0], n.Args[0]), true
	case e.plan.Fast && num.Floats.Has(n.Kind) && (n.Is(num.Add) || n.Is(num.Sub)):
		return e.fuse(n)
	}
	return rule{}, false
}

func (e *emitter) fuse(n *vector.Node) (rule, bool) {
	for _, side := range []int{1, 0} {
		product := n.Args[side]
		if !product.Is(num.Mul) || product.Varies != n.Varies {
			continue
		}
		opcode := "VFMADD"
		if n.Arith == num.Sub {
			opcode = []string{"VFMSUB", "VFNMADD"}[side]
		}
		return rule{[]*vector.Node{product.Args[0], product.Args[1], n.Args[1-side]}, func(args []vec, _ int) vec {
			return e.lanewise(instr{opcode: opcode + floatSuffix(args[0].size), form: fuses, bytes: mayRead, commutes: true}, args...)
		}}, true
	}
	return rule{}, false
}

func (e *emitter) selectShortcut(n *vector.Node) (rule, bool) {
	mask, x, y, size := n.Args[0], n.Args[1], n.Args[2], vector.Size(n.Kind)
	float := num.Floats.Has(n.Kind)
	of := func(emit func(args []vec) vec, operands ...*vector.Node) (rule, bool) {
		return rule{operands, func(args []vec, _ int) vec { return emit(args) }}, true
	}
	switch {
	case float && mask.Is(num.Lt) && mask.Args[0] == x && mask.Args[1] == y:
		return of(func(a []vec) vec { return e.binary("VMIN"+floatSuffix(size), a[0], a[1]) }, x, y)
	case float && mask.Is(num.Lt) && mask.Args[0] == y && mask.Args[1] == x:
		return of(func(a []vec) vec { return e.binary("VMAX"+floatSuffix(size), a[0], a[1]) }, x, y)
	case y.IsZero():
		return of(func(a []vec) vec { return e.bitwise(num.And, n.Kind, e.maskOf(a[0], size), a[1]) }, mask, x)
	case x.IsZero():
		return of(func(a []vec) vec { return e.bitwise(num.AndNot, n.Kind, a[1], e.maskOf(a[0], size)) }, mask, y)
	case x.Is(num.Add) && x.Args[0] == y && isOne(x.Args[1]):
		return e.count(mask, y), true
	}
	return rule{}, false
}

func isOne(n *vector.Node) bool {
	return n.Op == vector.Const && num.Integers.Has(n.Kind) && n.Const.Uint() == 1
}

// count adds one to total where mask is set, and so is minus one.
func (e *emitter) count(mask, total *vector.Node) rule {
	return rule{[]*vector.Node{mask, total}, func(args []vec, _ int) vec {
		return e.binary("VPSUB"+suffix(args[1].size), args[1], e.maskOf(args[0], args[1].size))
	}}
}

// blend returns x where mask is set, and y elsewhere.
func (e *emitter) blend(k num.Kind, mask, x, y vec) vec {
	opcode := "VPBLENDVB"
	if num.Floats.Has(k) {
		opcode = "VBLENDV" + floatSuffix(x.size)
	}
	return e.lanewise(instr{opcode: opcode, bytes: mayRead, slot: 1}, e.maskOf(mask, x.size), x, y)
}

// counter returns the counter of a loop, for the lanes that start at first.
func (e *emitter) counter(n *vector.Node, first int) vec {
	c := e.counters[n.Loop.Counter]
	offsets := vec{e.dwords(func(i int) int { return int(c.offset) + first + i }), 4, e.step.lanes}
	if c.reg == nil {
		return offsets
	}
	start := e.broadcast(e.shuffle("VMOVQ", 4, 1, c.reg.q()))
	if !n.Varies {
		return start
	}
	return e.symmetric("VPADDD", start, offsets)
}
