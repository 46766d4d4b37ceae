package golang

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Widths, roughly in characters.
const (
	// maxWidth bounds an expression, and so how deep it nests.
	maxWidth = 80
	// namedWidth is that above which a value that the source names keeps its name.
	namedWidth = 36
	// nameWidth is taken for a variable.
	nameWidth = 3
)

const anyEffect = ir.Reads | ir.Writes | ir.Stops | ir.Allocates

// repeatCheapValues marks the values that read better spelt out at each use,
// such as len(xs) and i+1. Go computes them once all the same.
func (p *plan) repeatCheapValues(s *scope) {
	for _, in := range s.instrs {
		if !isCheap(in) {
			continue
		}
		u := p.values[in.Results[0]]
		if len(in.Args) == 0 || in.Results[0].Name == "" && (u.count > 1 || u.pinned) {
			u.inline = true
			for _, arg := range in.Args {
				p.values[arg].pinned = true
			}
		}
	}
}

func isCheap(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpConst:
		return in.Const.Kind != num.String || len(in.Const.Text()) <= maxWidth
	case ir.OpLen, ir.OpCanVector:
		return true
	case ir.OpConstruct:
		return len(in.Args) == 0
	}
	return isOffset(in) && (in.Args[0].Def == nil || !isOffset(in.Args[0].Def))
}

// isOffset reports whether in adds a constant to an Int, or takes one from it.
func isOffset(in *ir.Instr) bool {
	return in.Op == ir.OpArith && (in.Arith == num.Add || in.Arith == num.Sub) &&
		in.Args[0].Kind() == num.Int && in.Args[1].From(ir.OpConst) != nil
}

// fold marks the values of s that become part of their user's expression.
func (p *plan) fold(s *scope) {
	p.pinOperands(s)

	// Folding delays a value until its user's statement. These sums tell what
	// it would be delayed past.
	type tally struct{ writes, branches, effects int }
	before := make([]tally, len(s.instrs)+1)
	for i, in := range s.instrs {
		t, effects := before[i], p.effects.Effects(in)
		if effects.Has(ir.Writes) {
			t.writes++
		}
		if len(in.Blocks) > 0 && in.Op != ir.OpClosure {
			t.branches++
		}
		if effects.Has(ir.Reads | ir.Writes | ir.Stops) {
			t.effects++
		}
		before[i+1] = t
	}

	// A slot is where an instruction's operands are computed, and the effects
	// that they may have there.
	type slot struct {
		index   int
		allowed ir.Effects
	}
	slots := map[*ir.Instr]slot{nil: {len(s.instrs), anyEffect}}
	for i, in := range slices.Backward(s.instrs) {
		slots[in] = slot{i, anyEffect}
		if !p.mayFold(in) {
			continue
		}
		u := p.values[in.Results[0]]
		to := slots[u.user]
		to.allowed &= allowedEffects(u.user, in.Results[0])
		start, end, effects := before[i+1], before[to.index], in.Effects()
		switch {
		case effects&^to.allowed != 0,
			effects.Has(ir.Writes) && (end.effects > start.effects || end.branches > start.branches),
			effects.Has(ir.Reads|ir.Stops) && end.writes > start.writes,
			effects.Has(ir.Stops) && end.branches > start.branches:
			continue
		case effects.Has(ir.Writes | ir.Stops):
			// Go computes a call's operands before the call.
			to.index = i
		}
		u.inline, slots[in] = true, to
	}
}

// allowedEffects returns the effects that operand may have inside user.
func allowedEffects(user *ir.Instr, operand *ir.Value) ir.Effects {
	switch {
	case user == nil:
	case user.Op == ir.OpFor && !startsAtZero(user):
		return 0
	case isLogical(user) && operand == user.Args[1]:
		// Go may skip it.
		return ir.Reads | ir.Allocates
	}
	return anyEffect
}

func isLogical(in *ir.Instr) bool {
	return in.Op == ir.OpArith && (in.Arith == num.And || in.Arith == num.Or) && in.Args[0].Kind() == num.Bool
}

// mayFold reports whether nothing but the order of effects could keep in from folding.
func (p *plan) mayFold(in *ir.Instr) bool {
	if len(in.Results) != 1 {
		return false
	}
	u := p.values[in.Results[0]]
	return u.count == 1 && !u.pinned && !u.inline && isExpression(in)
}

// isExpression reports whether Go has an expression for the single result of in.
func isExpression(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpIf, ir.OpFor, ir.OpLoop, ir.OpAlloc, ir.OpRebuild:
		return false
	case ir.OpZero:
		return in.Results[0].Kind() != num.Opaque
	case ir.OpUnbox:
		return !mayBeInterface(in.Results[0].Type)
	}
	return true
}

// pinOperands keeps as variables the operands that would be hard to read in
// their user, or that it would compute more than once.
func (p *plan) pinOperands(s *scope) {
	widths := map[*ir.Value]int{}
	width := func(v *ir.Value) int {
		if u := p.values[v]; u.pinned && !u.inline {
			return nameWidth
		}
		return max(widths[v], nameWidth)
	}
	for _, in := range s.instrs {
		total := ownWidth(in)
		for i, arg := range in.Args {
			if p.needsVariable(in, i) || keepsName(in, arg, width(arg)) {
				p.values[arg].pinned = true
			}
			total += width(arg)
		}
		if total > maxWidth {
			args := slices.Clone(in.Args)
			slices.SortStableFunc(args, func(a, b *ir.Value) int { return width(b) - width(a) })
			for ; total > maxWidth && len(args) > 0; args = args[1:] {
				total -= width(args[0])
				p.values[args[0]].pinned = true
				total += width(args[0])
			}
		}
		if p.mayFold(in) || in.Op == ir.OpConst {
			widths[in.Results[0]] = total
		}
	}
}

func (p *plan) needsVariable(in *ir.Instr, operand int) bool {
	switch in.Op {
	case ir.OpFor:
		return operand >= 2
	case ir.OpLoop:
		return true
	case ir.OpAlloc:
		return operand == 1
	case ir.OpRebuild:
		return operand == 0
	case ir.OpApply, ir.OpUnpack:
		return operand == 0 && in.Args[0].From(ir.OpField) == nil
	case ir.OpDisjoint:
		return true
	}
	return isLogical(in) && p.looksMistaken(in)
}

// keepsName reports whether arg reads better under the name that the source gave it.
func keepsName(user *ir.Instr, arg *ir.Value, width int) bool {
	if arg.Name == "" || len(user.Results) != 1 || len(user.Blocks) > 0 {
		return false
	}
	return width > namedWidth || arg.Name == user.Results[0].Name && user.Op == ir.OpArith && width > 2*nameWidth+1
}

func ownWidth(in *ir.Instr) int {
	switch in.Op {
	case ir.OpConst:
		return min(len(in.Const.String()), maxWidth/4)
	case ir.OpLoad, ir.OpStore, ir.OpLen:
		return 2
	case ir.OpClosure:
		return maxWidth / 2
	case ir.OpArith:
		if in.Arith.IsInfix() && (in.Arith != num.Mul || num.Integers.Has(in.Args[0].Kind())) {
			return 3
		}
	}
	return 9
}

// looksMistaken reports whether go vet would object to the chain of && or ||
// that ends at in: it repeats a term, or tests one value against two constants
// in a way that has a foregone result.
func (p *plan) looksMistaken(in *ir.Instr) bool {
	test := num.Eq
	if in.Arith == num.Or {
		test = num.Ne
	}
	seen := map[*ir.Value]bool{}
	for pending := slices.Clone(in.Args); len(pending) > 0; pending = pending[1:] {
		term := pending[0]
		if link := term.FromArith(in.Arith); link != nil && p.mayFold(link) {
			pending = append(pending, link.Args...)
			continue
		}
		if subject := testedValue(term, test); subject != nil {
			term = subject
		}
		if seen[term] {
			return true
		}
		seen[term] = true
	}
	return false
}

// testedValue returns x if v prints as "x test constant", and otherwise nil.
func testedValue(v *ir.Value, test num.Op) *ir.Value {
	if not := v.FromArith(num.Not); not != nil {
		v, test = not.Args[0], opposite[test]
	}
	if is := v.From(ir.OpIs); is != nil && test == num.Eq {
		return is.Args[0]
	}
	if comparison := v.FromArith(test); comparison != nil {
		for i, arg := range comparison.Args {
			if arg.From(ir.OpConst) != nil {
				return comparison.Args[1-i]
			}
		}
	}
	return nil
}
