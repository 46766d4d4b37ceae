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
func (p *analysis) repeatCheapValues(s *scope) {
	for _, in := range s.instrs {
		if start := sliceStart(in); start != nil {
			// It is printed twice.
			p.values.At(start).pinned = true
			if start.Def != nil && start.Name == "" && isCheap(start.Def) {
				p.repeat(start.Def)
			}
		}
		if !isCheap(in) {
			continue
		}
		u := p.values.At(in.Results[0])
		if len(in.Args) == 0 || in.Results[0].Name == "" && (u.count > 1 || u.pinned) {
			p.repeat(in)
		}
	}
}

func (p *analysis) repeat(in *ir.Instr) {
	p.values.At(in.Results[0]).inline = true
	for _, arg := range in.Args {
		p.values.At(arg).pinned = true
	}
}

// sliceStart returns i if in is printed with xs[i : i+n], and otherwise nil.
func sliceStart(in *ir.Instr) *ir.Value {
	if in.Op == ir.OpLoadWord || in.Op == ir.OpStoreWord || in.Op == ir.OpWindow && in.Args[2].From(ir.OpConst) != nil {
		return in.Args[1]
	}
	return nil
}

func isCheap(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpConst:
		return in.Const.Kind != num.String || len(in.Const.Text()) <= maxWidth
	case ir.OpLen, ir.OpCanVector, ir.OpNamed:
		return true
	case ir.OpConstruct:
		return len(in.Args) == 0
	case ir.OpZero:
		return isExpression(in)
	case ir.OpArith:
		if in.Arith.IsComparison() {
			return in.Args[0].From(ir.OpLen) != nil && in.Args[1].From(ir.OpConst) != nil
		}
	}
	return isOffset(in) && (in.Args[0].Def == nil || !isOffset(in.Args[0].Def))
}

// isOffset reports whether in adds a constant to an Int, or takes one from it.
func isOffset(in *ir.Instr) bool {
	return in.Op == ir.OpArith && (in.Arith == num.Add || in.Arith == num.Sub) &&
		in.Args[0].Kind() == num.Int && in.Args[1].From(ir.OpConst) != nil
}

// fold marks the values of s that become part of their user's expression.
func (p *analysis) fold(s *scope) {
	p.pinOperands(s)

	// Folding delays a value until its user's statement. These sums tell what
	// it would be delayed past.
	type counts struct{ writes, exits, effects int }
	before := make([]counts, len(s.instrs)+1)
	for i, in := range s.instrs {
		t, effects := before[i], p.effectsOf(in)
		if effects.Has(ir.Writes) {
			t.writes++
		}
		if len(in.Blocks) > 0 && effects.Has(ir.Stops) {
			t.exits++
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
	slots := make([]slot, len(s.instrs)+1)
	for i := range slots {
		slots[i] = slot{i, anyEffect}
	}
	for i, in := range slices.Backward(s.instrs) {
		if !p.mayFold(in) {
			continue
		}
		u := p.values.At(in.Results[0])
		to := slots[u.userIndex]
		to.allowed &= allowedEffects(u.user, in.Results[0])
		start, end, effects := before[i+1], before[to.index], p.effectsOf(in)
		switch {
		case effects&^to.allowed != 0,
			effects.Has(ir.Writes) && end.effects > start.effects,
			effects.Has(ir.Reads|ir.Stops) && end.writes > start.writes,
			effects.Has(ir.Stops) && end.exits > start.exits:
			continue
		case effects.Has(ir.Writes | ir.Stops):
			// Go computes a call's operands before the call.
			to.index = i
		}
		u.inline, slots[i] = true, to
	}
}

// effectsOf returns the effects that matter when in is delayed within its block.
func (p *analysis) effectsOf(in *ir.Instr) ir.Effects {
	switch in.Op {
	case ir.OpIs, ir.OpField:
		if !p.rebuilt[in.Con.Decl] {
			return 0
		}
	case ir.OpArith, ir.OpLookup, ir.OpUnbox, ir.OpWindow:
		// They depend on an earlier test at most.
		return in.Effects() &^ ir.Reads
	}
	return p.effects.Effects(in)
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

// mayFold reports whether nothing but the order of effects could keep in from folding.
func (p *analysis) mayFold(in *ir.Instr) bool {
	if len(in.Results) != 1 {
		return false
	}
	u := p.values.At(in.Results[0])
	_, isJunction := p.junctionOf(in)
	return u.count == 1 && !u.pinned && !u.inline && (isJunction || isExpression(in) || in.Op == ir.OpWithField && p.isStructLiteral(in))
}

// isExpression reports whether Go has an expression for the single result of in.
func isExpression(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpIf, ir.OpFor, ir.OpLoop, ir.OpBlock, ir.OpAlloc, ir.OpRebuild, ir.OpWithField:
		return false
	case ir.OpZero:
		switch in.Results[0].Type.(type) {
		case *ir.Data, *ir.Struct, *ir.Tag, *ir.Lease:
			return true
		}
		scalar, _ := in.Results[0].Type.(ir.Scalar)
		return scalar.Kind != num.Opaque || scalar.Struct != nil
	case ir.OpUnbox:
		return !mayBeInterface(in.Results[0].Type)
	}
	return true
}

// pinOperands keeps as variables the operands that would be hard to read in
// their user, or that it would compute more than once.
func (p *analysis) pinOperands(s *scope) {
	width := func(v *ir.Value) int {
		if c, known := v.Constant(); known {
			return min(len(c.String()), maxWidth/3)
		}
		if u := p.values.At(v); u.home == s && (!u.pinned || u.inline) {
			return max(u.width, nameWidth)
		}
		return nameWidth
	}
	for _, in := range s.instrs {
		total := ownWidth(in)
		if in.Op == ir.OpIf {
			p.findJunction(in)
			if j, ok := p.junctions[in]; ok {
				total = 4 + p.values.At(j.right).width
			}
		}
		for i, arg := range in.Args {
			if p.needsVariable(in, i) || keepsName(in, arg, width(arg)) {
				p.values.At(arg).pinned = true
			}
			total += width(arg)
		}
		// A variable for the value that is stored would save nothing.
		access, _ := in.Access()
		if total > maxWidth && in.Op != ir.OpWithField && (!access.Writes || total-width(in.Args[2]) > namedWidth) {
			args := slices.Clone(in.Args)
			slices.SortStableFunc(args, func(a, b *ir.Value) int { return width(b) - width(a) })
			for ; total > maxWidth && len(args) > 0; args = args[1:] {
				total -= width(args[0])
				p.values.At(args[0]).pinned = true
				total += width(args[0])
			}
		}
		if p.mayFold(in) {
			p.values.At(in.Results[0]).width = total
		}
	}
}

func (p *analysis) needsVariable(in *ir.Instr, operand int) bool {
	switch in.Op {
	case ir.OpFor:
		return operand >= 2
	case ir.OpLoop:
		return true
	case ir.OpAlloc:
		return operand == 1
	case ir.OpRebuild:
		return operand == 0 || changesType(in)
	case ir.OpApply, ir.OpUnpack:
		return operand == 0 && in.Args[0].From(ir.OpField) == nil
	case ir.OpDisjoint:
		return true
	}
	j, ok := p.junctionOf(in)
	return ok && p.looksMistaken(j)
}

// keepsName reports whether arg reads better under the name that the source gave it.
func keepsName(user *ir.Instr, arg *ir.Value, width int) bool {
	if arg.Name == "" || user.Op == ir.OpWithField && arg == user.Args[0] || len(user.Results) != 1 || len(user.Blocks) > 0 {
		return false
	}
	return width > namedWidth || arg.Name == user.Results[0].Name && user.Op == ir.OpArith && arg.From(ir.OpArith) != nil
}

func ownWidth(in *ir.Instr) int {
	switch in.Op {
	case ir.OpLoad, ir.OpStore, ir.OpLen, ir.OpLoadField, ir.OpStoreField, ir.OpGetField, ir.OpWithField:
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
