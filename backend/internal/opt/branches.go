package opt

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Branches turns selects back into Ifs, since Go has no expression for them.
// Neighbours with one condition share an If, and what only one side needs moves
// into its block. Go's compiler then chooses between a jump and a conditional
// move, as it would for handwritten code. It also turns searches into loops that break.
func Branches(f *ir.Func) {
	searchesToBreaks(f)
	uses := countUses(f.Body)
	for b := range f.Body.Blocks() {
		threadTests(b, uses)
		if slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpSelect }) {
			sink(b, groupSelects(b, uses), uses)
		}
		joinTests(b)
		joinChecks(b)
	}
}

// threadTests finds each "ok := false; if a { ...; ok = b }; if ok { ... }" whose
// first If has to be a statement, and moves the second into it. That copies the
// block for "not ok", so it must be empty but for its exit.
func threadTests(b *ir.Block, uses map[*ir.Value]int) {
	for i := len(b.Instrs) - 1; i > 0; i-- {
		test := b.Instrs[i]
		if test.Op != ir.OpIf {
			continue
		}
		first := lastStep(&ir.Block{Instrs: b.Instrs[:i]})
		if first == nil || first != test.Args[0].From(ir.OpIf) || len(first.Results) > 1 || uses[test.Args[0]] > 1 {
			continue
		}
		settled := slices.IndexFunc(first.Blocks, func(arm *ir.Block) bool {
			return arm.Exit.Kind == ir.Yield && isConstant(arm.Exit.Args[0])
		})
		if settled < 0 {
			continue
		}
		known, open, taken := first.Blocks[settled], first.Blocks[1-settled], test.Blocks[0]
		if known.Exit.Args[0].Always(false) {
			taken = test.Blocks[1]
		}
		if countSteps(taken) > 0 || open.Exit.Kind != ir.Yield || !slices.ContainsFunc(open.Instrs, isCheck) {
			continue
		}
		copied := taken.Clone(map[*ir.Value]*ir.Value{})
		for _, arg := range copied.Exit.Args {
			uses[arg]++
		}
		known.Instrs, known.Exit = append(known.Instrs, copied.Instrs...), copied.Exit
		first.Results, test.Results = test.Results, likeAll(test.Results, test)
		for _, result := range first.Results {
			result.Def = first
		}
		test.Args = open.Exit.Args
		open.Instrs, open.Exit = append(open.Instrs, test), ir.Exit{Args: slices.Clone(test.Results), Span: test.Span}
		// Constants between the two must come before both.
		b.Instrs[slices.Index(b.Instrs, first)], b.Instrs[i] = nil, first
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *ir.Instr) bool { return in == nil })
	}
}

// isCheck reports whether in is an If that may panic at once.
func isCheck(in *ir.Instr) bool {
	return in.Op == ir.OpIf && slices.ContainsFunc(in.Blocks, func(b *ir.Block) bool { return b.Exit.Kind == ir.Panic })
}

// failureOf returns the exit of an If that does nothing but panic with a constant, or nil.
func failureOf(in *ir.Instr) *ir.Exit {
	if in.Op != ir.OpIf || len(in.Results) > 0 || in.Args[0].Type != ir.Type(ir.Bool) {
		return nil
	}
	then, otherwise := in.Blocks[0], in.Blocks[1]
	if then.Exit.Kind != ir.Panic || countSteps(then)+len(otherwise.Instrs) > 0 || otherwise.Exit.Kind != ir.Yield || !isConstant(then.Exit.Args[0]) {
		return nil
	}
	return &then.Exit
}

// joinChecks makes one test of neighbours that panic with the same message.
func joinChecks(b *ir.Block) {
	const maxJoined = 3
	var out ir.Builder
	var last *ir.Instr
	at, joined := 0, 0
	for _, in := range b.Instrs {
		failure := failureOf(in)
		switch {
		case failure == nil && isPure(in):
		case failure == nil:
			last = nil
		case last != nil && joined < maxJoined && failureOf(last).Span == failure.Span && isSame(failureOf(last).Args[0], failure.Args[0]):
			out.Instrs, out.Span = slices.Delete(out.Instrs, at, at+1), in.Span
			in.Args = []*ir.Value{out.Or(last.Args[0], in.Args[0])}
			last, at, joined = in, len(out.Instrs), joined+1
		default:
			last, at, joined = in, len(out.Instrs), 1
		}
		out.Instrs = append(out.Instrs, in)
	}
	b.Instrs = out.Instrs
}

// joinTests turns "if a { if b { ... } }" into "if a && b { ... }".
func joinTests(b *ir.Block) {
	hasNoElse := func(in *ir.Instr) bool {
		return in.Op == ir.OpIf && len(in.Results) == 0 && len(in.Blocks[1].Instrs) == 0 && in.Blocks[1].Exit.Kind == ir.Yield
	}
	instrs := b.Instrs
	b.Instrs = make([]*ir.Instr, 0, len(instrs))
	for _, in := range instrs {
		for hasNoElse(in) && in.Blocks[0].Exit.Kind == ir.Yield {
			then := in.Blocks[0].Instrs
			last := len(then) - 1
			if last < 0 || last > 2*maxSelectCost || !hasNoElse(then[last]) || in.Args[0].Type != then[last].Args[0].Type ||
				slices.ContainsFunc(then[:last], func(in *ir.Instr) bool { return !isPure(in) || in.Op == ir.OpSelect }) {
				break
			}
			test := ir.Builder{Instrs: append(b.Instrs, then[:last]...), Span: in.Span}
			both := test.Apply(num.And, in.Args[0], then[last].Args[0])
			b.Instrs, in = test.Instrs, then[last]
			in.Args = []*ir.Value{both}
		}
		b.Instrs = append(b.Instrs, in)
	}
}

// groupSelects replaces the selects of b with Ifs, which it returns.
func groupSelects(b *ir.Block, uses map[*ir.Value]int) map[*ir.Instr]bool {
	made := map[*ir.Instr]bool{}
	var last *ir.Instr
	instrs := b.Instrs
	b.Instrs = nil
	for _, in := range instrs {
		if in.Op != ir.OpSelect {
			b.Instrs, last = append(b.Instrs, in), nil
			continue
		}
		if last == nil || last.Args[0] != in.Args[0] || in.Args[1].Def == last || in.Args[2].Def == last {
			last = ir.NewInstr(ir.OpIf, in.Span, []*ir.Value{in.Args[0]})
			last.Blocks = []*ir.Block{{}, {}}
			b.Instrs, made[last] = append(b.Instrs, last), true
		} else {
			uses[in.Args[0]]--
		}
		in.Results[0].Def = last
		last.Results = append(last.Results, in.Results[0])
		for side, arm := range last.Blocks {
			arm.Exit.Args = append(arm.Exit.Args, in.Args[1+side])
		}
	}
	return made
}

// An arm is a block of a select.
type arm struct {
	block *ir.Block
	// room is how many more instructions the outermost select around it may take.
	room *int
	// parent is the arm that the select has itself moved into, or nil.
	parent *arm
}

func within(inner, outer *arm) bool {
	for inner != nil && inner != outer {
		inner = inner.parent
	}
	return inner == outer
}

// sink moves the pure instructions of b into the arms that alone use them.
func sink(b *ir.Block, selects map[*ir.Instr]bool, uses map[*ir.Value]int) {
	// A claim holds the innermost arm around the uses of a value so far.
	type claim struct {
		arm  *arm
		uses int
	}
	claims := map[*ir.Value]claim{}
	stake := func(values []*ir.Value, by *arm) {
		for _, v := range values {
			c, claimed := claims[v]
			if !claimed {
				c.arm = by
			}
			for c.arm != nil && !within(by, c.arm) {
				c.arm = c.arm.parent
			}
			claims[v] = claim{c.arm, c.uses + 1}
		}
	}
	var kept []*ir.Instr
	for _, in := range slices.Backward(b.Instrs) {
		var home *arm
		if (isPure(in) || selects[in]) && in.Op != ir.OpConst && len(in.Results) == 1 {
			if c := claims[in.Results[0]]; c.arm != nil && c.uses == uses[in.Results[0]] && *c.arm.room > 0 {
				home = c.arm
			}
		}
		room := new(2 * maxSelectCost)
		if home == nil {
			kept = append(kept, in)
		} else {
			home.block.Instrs = slices.Insert(home.block.Instrs, 0, in)
			room = home.room
			*room--
		}
		stake(in.Args, home)
		if selects[in] {
			for _, nested := range in.Blocks {
				stake(nested.Exit.Args, &arm{nested, room, home})
			}
		}
	}
	slices.Reverse(kept)
	b.Instrs = kept
}
