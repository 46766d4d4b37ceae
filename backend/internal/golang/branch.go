package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
)

// An ifStatement is an "if" that an "else" may take without braces.
type ifStatement struct{ *jen.Statement }

// conditional prints an If whose results later statements use.
func (p *printer) conditional(in *ir.Instr, s *scope, outer destination) {
	binding := outer.binding(in.Results)
	if p.jumps(in.Blocks[0], binding) || p.jumps(in.Blocks[1], binding) {
		p.branch(in, [2]destination{binding, binding})
		return
	}
	var to [2]destination
	for side := range to {
		to[side] = destination{variables: make([]*variable, len(in.Results)), state: outer.state, implicit: yields}
	}
	idle := -1
	for side, b := range in.Blocks {
		if !slices.ContainsFunc(p.scopes[b].instrs, func(in *ir.Instr) bool { return in.Op != ir.OpConst }) {
			idle = side
		}
	}
	after := moment{s, p.spans[in].end}
	inherited := map[*variable]bool{}
	for i, result := range in.Results {
		x := p.ancestor(in, i, func(old *ir.Value, direct bool) bool {
			return !inherited[p.variables[old]] && p.mayInherit(result, old, after, direct && (p.variables[old].hint == "" || old.Def != nil))
		})
		preset := x == nil && idle >= 0
		switch {
		case preset:
			init := in.Blocks[idle].Exit.Args[i]
			x = p.declareCopy(result, init)
			key := spare{p.scopes[in.Blocks[1-idle]], init, x.hint}
			p.spares[key] = append(p.spares[key], x)
		case x == nil:
			x = p.declareZero(result)
			x.zero = true
			defer func() { x.zero = false }()
		}
		inherited[p.hold(result, x)] = true
		to[0].variables[i], to[1].variables[i] = x, x
		if preset {
			to[idle].variables[i] = nil
		}
	}
	p.branch(in, to)
}

// maxElse is the size of the largest block that is nested to save a "continue".
const maxElse = 64

// jumps reports whether every way out of b is printed as a jump.
func (p *printer) jumps(b *ir.Block, to destination) bool { return p.scopes[b].exits&to.implicit == 0 }

// branch prints an If whose blocks go to the given destinations.
func (p *printer) branch(in *ir.Instr, to [2]destination) {
	if p.switchStatement(in, to) {
		return
	}
	if to[0].implicit == continues {
		// Spelling out a "continue" keeps a long chain flat.
		for side, b := range in.Blocks {
			if p.scopes[in.Blocks[1-side]].size > max(p.scopes[b].size, maxElse) {
				to[side].implicit = 0
			}
		}
	}
	jumps := [2]bool{p.jumps(in.Blocks[0], to[0]), p.jumps(in.Blocks[1], to[1])}
	side := func(i int) []jen.Code { return p.nested(func() { p.block(in.Blocks[i], to[i]) }) }
	if jumps[0] || jumps[1] {
		// Nesting the smaller block keeps a long chain flat.
		bias, first := 4, 0
		if p.values.At(in.Args[0]).inline && !p.negatesCleanly(in.Args[0]) {
			bias = maxElse
		}
		if !jumps[0] || jumps[1] && p.scopes[in.Blocks[0]].size > bias+p.scopes[in.Blocks[1]].size {
			first = 1
		}
		p.emit(jen.If(p.condition(in.Args[0], first == 0).code).Block(side(first)...))
		p.block(in.Blocks[1-first], to[1-first])
		return
	}
	then, otherwise := side(0), side(1)
	want := len(then) > 0
	if !want {
		then, otherwise = otherwise, nil
	}
	condition := p.condition(in.Args[0], want || len(then) == 0).code
	if len(then) == 0 {
		p.emit(jen.Id("_").Op("=").Add(condition))
		return
	}
	statement := jen.If(condition).Block(then...)
	if len(otherwise) > 0 {
		if next, chained := otherwise[0].(ifStatement); chained && len(otherwise) == 1 {
			statement.Else().Add(next)
		} else {
			statement.Else().Block(otherwise...)
		}
	}
	p.emit(ifStatement{statement})
}
