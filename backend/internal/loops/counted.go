package loops

// A while loop is a counted one if it cannot go on unless x < n, where n does not
// change and each iteration adds the same constant to x. The iterations in which
// that test holds become an OpFor, which is left wherever else the loop would end,
// as in a search. What remains after them is the body with the test false, or the
// old loop where the count may fall short.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Counted turns while loops into counted ones.
var Counted = Pass{rule: (*rewriter).count, while: true, times: 1}

// maxCounted is the most instructions of a loop whose body is copied.
const maxCounted = 400

// A limit is a test that has the outcome stay while variable + offset, which moves
// by step, falls short of bound. Without a test, the bound is only a guess.
type limit struct {
	test          *ir.Instr
	stay          bool
	variable      int
	offset, bound affine.Poly
	step          int64
	// inclusive says that the loop may go on at the bound too.
	inclusive bool
}

func (r *rewriter) count(loop *ir.Instr) bool {
	state := loop.State()
	if len(state.Next) != 1 || sizeOf(loop) > maxCounted {
		return false
	}
	l, ok := r.findLimit(loop)
	if !ok {
		return false
	}
	r.log.Changed(loop, "made a counted loop over %s", remark.Value(state.Params[l.variable], "a variable"))
	block := r.b.Emit(ir.OpBlock, nil, ir.TypesOf(loop.Results)...)
	loop.Blocks[0].Retarget(loop, block)
	block.Blocks = []*ir.Block{r.exiting(func() ir.Exit { return r.counted(loop, l, block) })}
	for i, v := range loop.Results {
		r.replaced[v], block.Results[i].Name = block.Results[i], v.Name
	}
	return true
}

func (r *rewriter) findLimit(loop *ir.Instr) (limit, bool) {
	for _, limitOf := range []func(loop, in *ir.Instr) (limit, bool){r.limitOfTest, r.limitOfLoad} {
		for _, in := range loop.Blocks[0].Instrs {
			if l, ok := limitOf(loop, in); ok {
				return l, true
			}
		}
	}
	return limit{}, false
}

// limitOfLoad takes the end of the array for the limit of a search for a sentinel.
func (r *rewriter) limitOfLoad(loop, load *ir.Instr) (l limit, ok bool) {
	if load.Op != ir.OpLoad || !r.isInvariant(load.Args[0], loop) {
		return l, false
	}
	l = limit{bound: r.Len(load.Args[0]), inclusive: true}
	ok = r.findVariable(&l, loop, r.Of(load.Args[1])) && l.step*l.step == 1
	if l.step < 0 {
		l.bound = affine.Constant(-1)
	}
	return l, ok
}

// findVariable sets the variable, the offset and the step of l, if x moves by a constant.
func (r *rewriter) findVariable(l *limit, loop *ir.Instr, x affine.Poly) bool {
	state := loop.State()
	for i, variable := range state.Params {
		if !ir.Identical(variable.Type, ir.Int) {
			continue
		}
		step := r.Of(state.Next[0].Args[i]).Minus(r.Of(variable))
		l.variable, l.offset, l.step = i, x.Minus(r.Of(variable)), step.Const
		if step.IsSmall() && l.step != 0 && r.isFixed(l.offset, loop) {
			return true
		}
	}
	return false
}

var mirrored = map[num.Op]num.Op{num.Lt: num.Gt, num.Le: num.Ge, num.Gt: num.Lt, num.Ge: num.Le, num.Ne: num.Ne, num.Eq: num.Eq}

func (r *rewriter) limitOfTest(loop, test *ir.Instr) (limit, bool) {
	if test.Op != ir.OpArith || !test.Arith.IsComparison() || !ir.Identical(test.Args[0].Type, ir.Int) {
		return limit{}, false
	}
	l, op := limit{test: test, stay: true}, test.Arith
	if mayContinue(loop.Blocks[0], outcomes{test.Results[0]: false}) {
		if mayContinue(loop.Blocks[0], outcomes{test.Results[0]: true}) {
			return l, false
		}
		l.stay = false
		op, _ = test.Opposite()
	}
	x := r.Of(test.Args[0])
	l.bound = r.Of(test.Args[1])
	if !r.isFixed(l.bound, loop) {
		x, l.bound, op = l.bound, x, mirrored[op]
	}
	if !r.isFixed(l.bound, loop) || !r.findVariable(&l, loop, x) {
		return l, false
	}
	l.inclusive = op != num.Lt && op != num.Gt
	if l.inclusive && op != num.Ne && l.bound.IsSmall() {
		l.bound, l.inclusive = l.bound.Shift(sign(l.step)), false
	}
	if l.step < 0 {
		op = mirrored[op]
	}
	return l, op == num.Lt || op == num.Le || op == num.Ne && l.step*l.step == 1
}

func sign(n int64) int64 { return min(max(n, -1), 1) }

// outcomes holds the conditions that are known.
type outcomes map[*ir.Value]bool

// mayContinue reports whether b may reach a Continue of the loop around it. It
// adds the conditions that follow from those known.
func mayContinue(b *ir.Block, known outcomes) bool {
	reaches, _ := known.walk(b)
	return reaches
}

func (known outcomes) of(v *ir.Value) (outcome, ok bool) {
	if c, isConst := v.Constant(); isConst && c.Kind == num.Bool {
		return c.Bool(), true
	}
	outcome, ok = known[v]
	return outcome, ok
}

func (known outcomes) walk(b *ir.Block) (continues, yields bool) {
	for _, in := range b.Instrs {
		if in.Op == ir.OpArith && in.Args[0].Kind() == num.Bool {
			for _, arg := range in.Args {
				outcome, ok := known.of(arg)
				if ok && (in.Arith == num.Not || in.Arith == num.And && !outcome || in.Arith == num.Or && outcome) {
					known[in.Results[0]] = outcome != (in.Arith == num.Not)
				}
			}
		}
		if in.Op != ir.OpIf {
			continue
		}
		outcome, decided := known.of(in.Args[0])
		passes := false
		for side, arm := range in.Blocks {
			if decided && outcome != (side == 0) {
				continue
			}
			armContinues, armYields := known.walk(arm)
			continues, passes = continues || armContinues, passes || armYields
			for i, result := range in.Results {
				if decided && armYields {
					if outcome, ok := known.of(arm.Exit.Args[i]); ok {
						known[result] = outcome
					}
				}
			}
		}
		if !passes {
			return continues, false
		}
	}
	return continues || b.Exit.Kind == ir.Continue, b.Exit.Kind == ir.Yield
}

// exiting returns a block of what fill appends, with the exit that it returns.
func (r *rewriter) exiting(fill func() ir.Exit) *ir.Block {
	var exit ir.Exit
	block := r.b.Nested(func() []*ir.Value {
		exit = fill()
		return nil
	})
	block.Exit = exit
	return block
}

// counted appends the OpFor and what follows it, inside block.
func (r *rewriter) counted(loop *ir.Instr, l limit, block *ir.Instr) ir.Exit {
	body, first := loop.Blocks[0], r.Of(loop.Args[l.variable])
	start, bound := r.b.Value(first.Plus(l.offset)), r.b.Value(l.bound)
	// The variable is base + step·counter.
	from, to, base := start, bound, l.offset.Scaled(-1)
	if l.step != 1 {
		low, high := start, bound
		if l.step < 0 {
			low, high = high, low
		}
		size := l.step * sign(l.step)
		distance := r.b.Apply(num.Sub, r.b.Apply(num.Max, high, low), low)
		from, to, base = r.b.Int(0), r.b.Apply(num.Div, r.plus(distance, size-1), r.b.Int(size)), first
	}
	// copyBody appends a copy of the body in which the test has an outcome.
	copyBody := func(counter *ir.Value, state []*ir.Value, outcome bool) *ir.Block {
		state = slices.Clone(state)
		state[l.variable] = r.b.Value(base.Plus(r.Of(counter).Scaled(l.step)))
		m := renaming{}
		twin := body.Clone(m)
		if l.test != nil {
			decide(m[l.test.Results[0]].Def, outcome)
		}
		twin.Substitute(renaming{}.bind(twin.Params, state))
		return twin
	}
	counted := r.b.For(from, to, loop.Args, func(i *ir.Value, state []*ir.Value) []*ir.Value {
		return r.straighten(copyBody(i, state, l.stay), func(results []*ir.Value) ir.Exit {
			return ir.Exit{Kind: ir.Leave, Target: block, Args: results}
		})
	})
	counted.Span = loop.Span
	for i, v := range body.Params {
		counted.Blocks[0].Params[1+i].Name, counted.Results[i].Name = v.Name, v.Name
	}
	counterOf(counted).Name = body.Params[l.variable].Name

	state, end := slices.Clone(counted.Results), r.b.Apply(num.Max, to, from)
	state[l.variable] = r.b.Value(base.Plus(r.Of(end).Scaled(l.step)))
	rest := remark.Fallback(loop)
	rest.Args = state
	if !l.inclusive && l.step*l.step == 1 {
		// Once its test is folded, this does not continue, and is no loop.
		rest.Blocks[0] = copyBody(end, state, !l.stay)
		rest.Blocks[0].Params = likeAll(body.Params)
	}
	return ir.Exit{Args: r.emit(rest)}
}

func likeAll(values []*ir.Value) (fresh []*ir.Value) {
	for _, v := range values {
		fresh = append(fresh, v.Like(nil))
	}
	return fresh
}

// decide makes a test the constant given.
func decide(test *ir.Instr, outcome bool) {
	test.Op, test.Arith, test.Args, test.Const = ir.OpConst, 0, nil, num.OfBool(outcome)
}

func continues(b *ir.Block) bool {
	return b.Exit.Kind == ir.Continue || slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
		return in.Op == ir.OpIf && slices.ContainsFunc(in.Blocks, continues)
	})
}

// straighten appends the path through b to its one Continue, and returns the state
// that this gives. Each branch off the path ends with the exit that yield returns
// for the results of b.
func (r *rewriter) straighten(b *ir.Block, yield func([]*ir.Value) ir.Exit) []*ir.Value {
	for i, in := range b.Instrs {
		side := slices.IndexFunc(in.Blocks, continues)
		if in.Op != ir.OpIf || side < 0 {
			r.emit(in)
			continue
		}
		// finish appends a copy of what follows the branch.
		finish := func(results []*ir.Value) ir.Exit {
			m := renaming{}.bind(in.Results, results)
			r.copy(b.Instrs[i+1:], m)
			exit := b.Exit
			exit.Args = m.of(exit.Args...)
			if exit.Kind == ir.Yield {
				return yield(exit.Args)
			}
			return exit
		}
		arms, other := []*ir.Block{{}, {}}, in.Blocks[1-side]
		arms[1-side] = r.exiting(func() ir.Exit {
			r.b.Instrs = append(r.b.Instrs, other.Instrs...)
			if other.Exit.Kind == ir.Yield {
				return finish(other.Exit.Args)
			}
			return other.Exit
		})
		condition := in.Args[0]
		if side == 0 {
			condition, arms[0], arms[1] = r.b.Not(condition), arms[1], arms[0]
		}
		r.b.If(condition, arms[0], arms[1]).Span = in.Span
		return r.straighten(in.Blocks[side], finish)
	}
	return b.Exit.Args
}
