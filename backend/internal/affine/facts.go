package affine

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// maxExplored is how many atoms Given looks into.
	maxExplored = 24
	// maxStepDepth is how many choices and sums a variable's step may be made of.
	maxStepDepth = 8
)

// Given returns what is known inside some OpFors about their counters and the
// atoms of ps: the ranges of the loops, and what the atoms' definitions tell. It
// takes it that no bound has wrapped, which a loop with checked accesses ensures.
func (a *Analysis) Given(loops []*ir.Instr, ps ...Poly) System {
	return (&facts{Analysis: a, loops: loops}).gather(ps)
}

func (f *facts) gather(ps []Poly) System {
	f.pending = slices.Clone(ps)
	for _, in := range f.loops {
		f.loop(f.Loop(in))
	}
	if !f.strict && slices.ContainsFunc(ps, func(p Poly) bool { return !p.IsConst() && len(p.Leading().Atoms) > 2 }) {
		f.planes()
	}
	var explored []Atom
	for i := 0; i < len(f.pending); i++ {
		for atom := range f.pending[i].Atoms() {
			if len(explored) < maxExplored && !slices.Contains(explored, atom) {
				explored = append(explored, atom)
				f.explore(atom)
			}
		}
	}
	for _, rule := range f.rules {
		if f.system.Implies(rule.given) {
			f.know(rule.follows)
		}
	}
	return f.system
}

type facts struct {
	*Analysis
	loops []*ir.Instr
	// strict leaves out what is true only if some arithmetic has not wrapped.
	strict  bool
	system  System
	pending []Poly
	rules   []implication
}

// An implication says that one polynomial is at least zero if another is.
type implication struct{ given, follows Poly }

func (f *facts) know(ps ...Poly) {
	f.system = f.system.With(ps...)
	f.pending = append(f.pending, ps...)
}

// atMost records that x <= y + gap.
func (f *facts) atMost(x, y Poly, gap int64) {
	if f.isExact(x) && f.isExact(y) {
		f.know(y.Minus(x).Shift(gap))
	}
}

func (f *facts) loop(l Loop) {
	counter := l.Counter.Poly()
	if l.Unsigned && (f.strict || l.To.IsConst() && l.To.Const < 0) {
		return
	}
	f.atMost(l.From, counter, 0)
	f.atMost(counter, l.To, -1)
	// The count of a stepped loop is a choice between zero and a formula.
	if to, single := l.To.Value(); single && to.From(ir.OpSelect) != nil && f.Of(to.Def.Args[2]).Equal(l.From) {
		f.atMost(counter, f.Of(to.Def.Args[1]), -1)
		if test := to.Def.Args[0].From(ir.OpArith); test != nil && test.Args[0].Kind() == num.Int {
			if x, y := f.Of(test.Args[0]), f.Of(test.Args[len(test.Args)-1]); test.Arith == num.Lt {
				f.atMost(x, y, -1)
			} else if test.Arith == num.Gt {
				f.atMost(y, x, -1)
			}
		}
	}
}

// planes records, for an index of three dimensions or more, that a plane of two
// nested loops is no smaller than a row of it.
func (f *facts) planes() {
	for i := 1; i < len(f.loops); i++ {
		rows, columns := f.Loop(f.loops[i-1]).Count(), f.Loop(f.loops[i]).Count()
		f.system = f.system.With(rows.Shift(-1).Times(columns))
	}
}

func (f *facts) explore(atom Atom) {
	v, p := atom.Value, atom.Poly()
	if atom.IsLen() {
		f.know(p)
		return
	}
	if low, high, known := Range(v); known {
		f.know(p.Shift(-low), Constant(high).Minus(p))
	}
	for _, loop := range f.loops {
		if i := slices.Index(loop.Blocks[0].Params, v); i > 0 && !f.strict {
			f.carried(loop, i-1)
		}
	}
	in := v.From(ir.OpArith)
	if in == nil || len(in.Args) != 2 || v.Kind() != num.Int && v.Kind() != num.Int64 {
		return
	}
	x, y := f.Of(in.Args[0]), f.Of(in.Args[1])
	switch op := in.Arith; {
	case op == num.Min:
		f.atMost(p, x, 0)
		f.atMost(p, y, 0)
	case op == num.Max:
		f.atMost(x, p, 0)
		f.atMost(y, p, 0)
		if !f.strict {
			// A maximum that exceeds one operand is the other.
			f.rules = append(f.rules, implication{p.Minus(y).Shift(-1), x.Minus(p)}, implication{p.Minus(x).Shift(-1), y.Minus(p)})
		}
	case !f.isExact(x):
	case op == num.Div && y.IsSmall() && y.Const > 0:
		remainder := x.Minus(p.Scaled(y.Const))
		f.know(remainder.Shift(y.Const-1), y.Minus(remainder).Shift(-1))
		f.rules = append(f.rules, implication{x, remainder}, implication{x, p}, implication{p.Shift(-1), remainder})
	case op == num.Shr && y.IsConst() && 0 <= y.Const && y.Const < 27:
		remainder := x.Minus(p.Scaled(1 << y.Const))
		f.know(remainder, Constant(1<<y.Const-1).Minus(remainder))
	}
}

// carried bounds a variable that each iteration moves by one of a few constants,
// such as the count of the elements that a filter has kept.
func (f *facts) carried(loop *ir.Instr, i int) {
	low, high, known := f.Steps(loop, i)
	if !known {
		return
	}
	l := f.Loop(loop)
	moved := f.Of(loop.Blocks[0].Params[1+i]).Minus(f.Of(loop.Args[2+i]))
	done := l.Counter.Poly().Minus(l.From)
	f.know(moved.Minus(done.Scaled(low)), done.Scaled(high).Minus(moved))
}

// Steps returns the least and the most that an iteration of an OpFor adds to its
// variable i, if that is an Int and those are constants.
func (a *Analysis) Steps(loop *ir.Instr, i int) (low, high int64, known bool) {
	body := loop.Blocks[0]
	if body.Exit.Kind != ir.Yield || body.Params[1+i].Kind() != num.Int {
		return 0, 0, false
	}
	return a.above(a.Of(body.Exit.Args[i]), a.Of(body.Params[1+i]), maxStepDepth)
}

// above returns the least and the most by which p exceeds base.
func (a *Analysis) above(p, base Poly, depth int) (low, high int64, known bool) {
	if gap := p.Minus(base); gap.IsSmall() {
		return gap.Const, gap.Const, true
	}
	for atom := range p.Atoms() {
		choices := Choices(atom.Value)
		if len(choices) == 0 || depth == 0 {
			continue
		}
		for i, choice := range choices {
			least, most, ok := a.above(p.At(atom, a.Of(choice)), base, depth-1)
			if !ok {
				return 0, 0, false
			}
			if i == 0 {
				low, high = least, most
			}
			low, high = min(low, least), max(high, most)
		}
		return low, high, true
	}
	return 0, 0, false
}

// Choices returns the values of which a select or an If picks one to be v.
func Choices(v *ir.Value) (choices []*ir.Value) {
	if in := v.From(ir.OpSelect); in != nil {
		return in.Args[1:]
	}
	if in := v.From(ir.OpIf); in != nil {
		for _, b := range in.Blocks {
			if b.Exit.Kind == ir.Yield {
				choices = append(choices, b.Exit.Args[slices.Index(in.Results, v)])
			}
		}
	}
	return choices
}
