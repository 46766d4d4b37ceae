// Package inplace checks the promise of an inplace export: that passing one slice
// both for an array that it reads and for one that it writes changes nothing.
// That holds if no element of the first is read after the element at that index
// of the second has been written.
package inplace

import (
	"slices"
	"strings"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// Check panics with a diagnostic if f is an inplace export that cannot be shown
// to keep its promise. It wants f's accesses in the order of the source.
func Check(f *ir.Func) {
	var arrays []*ir.Value
	for v := range f.Body.Defined() {
		if v.InPlace != 0 {
			arrays = append(arrays, v)
		}
	}
	if len(arrays) == 0 {
		return
	}
	c := newChecker(f, arrays)
	for _, read := range arrays {
		for _, written := range arrays {
			if read.InPlace == ir.ReadInPlace && ir.MayCoincide(read, written) {
				c.check(read, written)
			}
		}
	}
}

type checker struct {
	fn *ir.Func
	// copies gives the value in the analysed copy for each one in fn.
	copies   map[*ir.Value]*ir.Value
	nest     *depend.Nest
	accesses map[*ir.Instr]*depend.Access
	uses     []use
	// notZero holds the values that have been tested before each loop.
	notZero map[*ir.Instr][]*ir.Value
}

// A use is an instruction that reaches elements of an array.
type use struct {
	in    *ir.Instr
	array *ir.Value
	// within lists the blocks around it, from the outside in.
	within []place
	// deferred marks one that may happen at any time: it is in a closure, or hands the array on.
	deferred bool
}

type place struct {
	owner *ir.Instr
	block *ir.Block
}

// newChecker analyses a copy of f whose body is one loop that runs once, since
// the dependence analysis answers for a nest.
func newChecker(f *ir.Func, arrays []*ir.Value) *checker {
	c := &checker{fn: f, copies: map[*ir.Value]*ir.Value{}, accesses: map[*ir.Instr]*depend.Access{}, notZero: map[*ir.Instr][]*ir.Value{}}
	twin := &ir.Func{Body: f.Body.Clone(c.copies)}
	for _, xs := range arrays {
		c.copies[xs].InPlace = xs.InPlace
	}
	opt.Share(twin)
	body := twin.Body
	var outer ir.Builder
	for in := range body.All() {
		if in.Op == ir.OpLoop {
			count(in, &outer)
		}
	}
	once := outer.For(outer.Int(0), outer.Int(1), nil, func(*ir.Value, []*ir.Value) []*ir.Value {
		outer.Instrs = body.Instrs
		return nil
	})
	twin.Body = &ir.Block{Params: body.Params, Instrs: outer.Instrs}
	c.nest = depend.Analyse(twin, affine.Analyse(twin)).Nest(nil, once)
	for _, access := range c.nest.Accesses {
		c.accesses[access.Instr] = access
	}
	c.collect(once, nil, body.Exit.Args)
	return c
}

// count gives a Loop with one way to continue the form of a For with some number
// of iterations, so that the analysis sees how its state moves. The result is
// only fit to be analysed.
func count(loop *ir.Instr, outer *ir.Builder) {
	next := loop.State().Next
	if len(next) != 1 {
		return
	}
	body := loop.Blocks[0]
	loop.Op, loop.Args = ir.OpFor, append([]*ir.Value{outer.Int(0), {Type: ir.Int}}, loop.Args...)
	body.Params, body.Exit = append([]*ir.Value{{Type: ir.Int}}, body.Params...), ir.Exit{Args: next[0].Args}
}

// collect lists the uses in the blocks of owner, in the order of the text.
func (c *checker) collect(owner *ir.Instr, within []place, results []*ir.Value) {
	for _, b := range owner.Blocks {
		within := append(slices.Clip(within), place{owner, b})
		inClosure := slices.ContainsFunc(within, func(p place) bool { return p.owner.Op == ir.OpClosure })
		tested := slices.Clip(c.notZero[owner])
		for _, in := range b.Instrs {
			if step := stepTested(in); step != nil {
				tested = append(tested, step)
			} else if len(in.Blocks) > 0 {
				c.notZero[in] = tested
			}
			access, isAccess := in.Access()
			switch {
			case isAccess:
				c.uses = append(c.uses, use{in, access.Array.Root(), within, inClosure})
			case in.Op == ir.OpIssue && slices.Contains(results, in.Results[0]):
			case in.Op == ir.OpCall || in.Op == ir.OpIssue || in.Op == ir.OpApply:
				for _, arg := range in.Args {
					c.uses = append(c.uses, use{in, arg.Root(), within, inClosure || in.Op == ir.OpIssue})
				}
			}
			c.collect(in, within, results)
		}
	}
}

// mayBe reports whether u may read, or else write, the parameter xs.
func (u use) mayBe(xs *ir.Value, writes bool) bool {
	if access, ok := u.in.Access(); ok && access.Writes != writes {
		return false
	}
	another := u.array.InPlace != 0 || u.array.From(ir.OpAlloc) != nil
	return u.array == xs || !another && ir.Identical(u.array.Type, xs.Type)
}

func (c *checker) check(read, written *ir.Value) {
	for i, store := range c.uses {
		if !store.mayBe(c.copies[written], true) {
			continue
		}
		for j, load := range c.uses {
			if load.mayBe(c.copies[read], false) && c.mayFollow(store, load, i < j || store.in == load.in) {
				panic(c.refusal(store, load, read, written))
			}
		}
	}
}

// mayFollow reports whether load may come after store, at the same index. If
// later is set, it is later in the text.
func (c *checker) mayFollow(store, load use, later bool) bool {
	if store.deferred || load.deferred {
		return true
	}
	x, y := c.accesses[store.in], c.accesses[load.in]
	meet := func(orders []depend.Order) bool { return x == nil || y == nil || c.nest.MayMeet(x, y, orders...) }
	var orders []depend.Order
	for depth := range min(len(store.within), len(load.within)) {
		here, there := store.within[depth], load.within[depth]
		switch {
		case here.owner != there.owner:
			return later && meet(orders)
		case here.block != there.block:
			// Only one block of an If runs.
			return false
		case here.owner.Op == ir.OpLoop:
			return meet(orders)
		case here.owner.Op != ir.OpFor:
			continue
		case depth > 0 && !c.stepsTogether(x, y, here) && meet(append(orders, depend.Later)):
			return true
		}
		orders = append(orders, depend.Same)
	}
	return later && meet(orders)
}

// stepsTogether reports whether x and y are both at the index of a loop with a
// run-time step, give or take the same invariant. That index never repeats, which
// the dependence analysis cannot see.
func (c *checker) stepsTogether(x, y *depend.Access, loop place) bool {
	if x == nil || y == nil || x.Width+y.Width > 2 || !x.Index.Minus(y.Index).Is(0) || !ir.MayCoincide(x.Array, y.Array) {
		return false
	}
	rest, stride := x.Index.Split(c.nest.Loop(loop.owner).Counter)
	step, _ := stride.Value()
	varies := func(a affine.Atom) bool { return !c.nest.Precedes(a.Value, loop.owner) }
	return slices.Contains(c.notZero[loop.owner], step) && !rest.Any(varies)
}

// stepTested returns the value that in panics on if it is zero, or nil.
func stepTested(in *ir.Instr) *ir.Value {
	if in.Op != ir.OpIf || in.Blocks[1].Exit.Kind != ir.Panic {
		return nil
	}
	if test := in.Args[0].FromArith(num.Ne); test != nil {
		if c, known := test.Args[1].Constant(); known && c == num.OfInt(num.Int, 0) {
			return test.Args[0]
		}
	}
	return nil
}

func (c *checker) refusal(store, load use, read, written *ir.Value) *source.Diagnostic {
	describe := func(u use) string {
		if c.accesses[u.in] == nil {
			return "this call"
		}
		if text := remark.Instr(u.in); !strings.HasPrefix(text, "an element of ") {
			return text
		}
		return "this code" // The access has no text of its own, as in a call of the library.
	}
	return source.Errorf(load.in.Span, "%s cannot be inplace: if %s and %s are the same slice, %s may read an element that has already been written",
		c.fn.Name, read.Name, written.Name, describe(load)).
		Notef(store.in.Span, "%s writes it", describe(store)).
		Hintf("read each element of %s before that element of %s is written, or remove \"inplace\"", read.Name, written.Name)
}
