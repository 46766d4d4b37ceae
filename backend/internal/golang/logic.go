package golang

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A junction is left && right, or left || right.
type junction struct {
	op          num.Op
	left, right *ir.Value
}

func isLogical(in *ir.Instr) bool {
	return in.Op == ir.OpArith && (in.Arith == num.And || in.Arith == num.Or) && in.Args[0].Kind() == num.Bool
}

// junctionOf returns the junction that in prints as, if it does.
func (p *analysis) junctionOf(in *ir.Instr) (j junction, ok bool) {
	if isLogical(in) {
		return junction{in.Arith, in.Args[0], in.Args[1]}, true
	}
	if in.Op == ir.OpIf {
		j, ok = p.junctions[in]
	}
	return j, ok
}

// findJunction records that an If prints as && or ||, if one of its blocks is the
// right constant, and the other has folded to an expression that only reads.
func (p *analysis) findJunction(in *ir.Instr) {
	if len(in.Results) != 1 || in.Results[0].Type != in.Args[0].Type || p.effects.Effects(in).Has(ir.Writes|ir.Stops) {
		return
	}
	for _, b := range in.Blocks {
		if slices.ContainsFunc(p.scopes[b].instrs, p.isStatement) {
			return
		}
	}
	then, otherwise := in.Blocks[0].Exit.Args[0], in.Blocks[1].Exit.Args[0]
	j := junction{num.And, in.Args[0], then}
	if c, known := then.Constant(); known && c.Bool() {
		j = junction{num.Or, in.Args[0], otherwise}
	} else if c, known := otherwise.Constant(); !known || c.Bool() {
		return
	}
	if p.values.At(j.right).width <= maxWidth && !p.looksMistaken(j) {
		p.junctions[in] = j
	}
}

// operandsOf returns what the expression for in is made of.
func (p *analysis) operandsOf(in *ir.Instr) []*ir.Value {
	if j, ok := p.junctionOf(in); ok {
		return []*ir.Value{j.left, j.right}
	}
	return in.Args
}

// looksMistaken reports whether go vet would object to the chain that ends at j:
// it repeats a term, or tests one value against two constants in a way that has
// a fixed result.
func (p *analysis) looksMistaken(j junction) bool {
	test := num.Eq
	if j.op == num.Or {
		test = num.Ne
	}
	seen := map[*ir.Value]bool{}
	for pending := []*ir.Value{j.left, j.right}; len(pending) > 0; pending = pending[1:] {
		term := pending[0]
		if term.Def != nil && (p.values.At(term).inline || p.mayFold(term.Def)) {
			if link, ok := p.junctionOf(term.Def); ok && link.op == j.op {
				pending = append(pending, link.left, link.right)
				continue
			}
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
	if not := v.FromArith(num.Not); not != nil && test == num.Ne {
		v, test = not.Args[0], num.Eq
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

func (p *printer) junction(j junction) expr { return connect(p.value(j.left), j.op, p.value(j.right)) }

// negatedJunction applies De Morgan's law.
func (p *printer) negatedJunction(j junction) expr {
	return connect(p.condition(j.left, false), num.And+num.Or-j.op, p.condition(j.right, false))
}

func connect(left expr, op num.Op, right expr) expr {
	symbol, level := "&&", conjunction
	if op == num.Or {
		symbol, level = "||", disjunction
	}
	return expr{code: left.at(level).Op(symbol).Add(right.at(level)), level: level}
}

// negatesCleanly reports whether v is spelt out, and its opposite needs no "!"
// before parentheses.
func (p *analysis) negatesCleanly(v *ir.Value) bool {
	if !p.values.At(v).inline {
		return false
	}
	if j, ok := p.junctionOf(v.Def); ok {
		// A variable might then stand twice in one chain, which go vet refuses.
		return p.negatesCleanly(j.left) && p.negatesCleanly(j.right)
	}
	if v.Def.Op != ir.OpArith || !v.Def.Arith.IsComparison() {
		return true
	}
	_, exists := v.Def.Opposite()
	return exists
}
