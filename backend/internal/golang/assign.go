package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// update emits target = what in computes, in the form "target += x" if
// isTarget holds for a suitable operand.
func (p *printer) update(target *jen.Statement, in *ir.Instr, isTarget func(*ir.Value) bool) {
	if in.Op != ir.OpArith || !p.isPlain(in) || in.Arith.IsComparison() {
		p.emit(target.Op("=").Add(p.compute(in).code))
		return
	}
	x, op, y := p.plain(in)
	change := in.Args[1]
	switch {
	case isTarget(in.Args[0]):
	case isTarget(in.Args[1]) && commutes(in):
		y, change = x, in.Args[0]
	default:
		p.emit(target.Op("=").Add(infix(x, op, y).code))
		return
	}
	c, known := change.Constant()
	if known && num.Integers.Has(c.Kind) && (op == num.Add || op == num.Sub) &&
		(c.Int() == 1 || c.Int() == -1 && op != in.Arith) {
		p.emit(target.Op(op.String() + op.String()))
		return
	}
	p.emit(target.Op(op.String() + "=").Add(y.code))
}

func commutes(in *ir.Instr) bool {
	return slices.Contains([]num.Op{num.Add, num.Mul, num.And, num.Or, num.Xor}, in.Arith) && in.Args[0].Kind() != num.String
}

// set emits target = v.
func (p *printer) set(target *jen.Statement, v *ir.Value, isTarget func(*ir.Value) bool) {
	if p.values.At(v).inline {
		p.update(target, v.Def, isTarget)
	} else {
		p.emit(target.Op("=").Add(p.code(v)))
	}
}

// A move is one part of an assignment to several variables.
type move struct {
	to    *variable
	value *ir.Value
	// reads holds the other variables that the value needs.
	reads []*variable
}

// assign sets all of variables at once, skipping those that are nil. It uses a
// statement for each, as far as some order allows.
func (p *printer) assign(variables []*variable, values []*ir.Value) {
	var moves []move
	readers := map[*variable]int{}
	for i, to := range variables {
		if to == nil || to == p.variables[values[i]] || to.zero && isZero(values[i]) && p.values.At(values[i]).inline {
			continue
		}
		m := move{to: to, value: values[i]}
		for _, leaf := range p.variableReads(nil, m.value) {
			if x := p.variables[leaf]; x != to {
				m.reads = append(m.reads, x)
				readers[x]++
			}
		}
		moves = append(moves, m)
	}
	// Two rounds suit what people write, and keep the time linear.
	for range 2 {
		moves = slices.DeleteFunc(moves, func(m move) bool {
			if readers[m.to] > 0 {
				return false
			}
			p.set(jen.Id(m.to.name), m.value, func(v *ir.Value) bool { return p.variables[v] == m.to })
			for _, x := range m.reads {
				readers[x]--
			}
			return true
		})
	}
	if len(moves) > 0 {
		p.emit(jen.List(each(moves, func(m move) jen.Code { return jen.Id(m.to.name) })...).Op("=").
			List(each(moves, func(m move) jen.Code { return p.code(m.value) })...))
	}
}
