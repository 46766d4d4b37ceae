package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// copyCaptured gives the state that a closure sees a variable that never changes.
func (p *printer) copyCaptured(params []*ir.Value) {
	for _, param := range params {
		if p.values.At(param).captured {
			p.declareAs(param, p.value(param))
		}
	}
}

// stateInPlace gives the state of a For the variables that its results go to, and
// returns them, if the loop needs nothing else that they hold.
func (p *printer) stateInPlace(in *ir.Instr, s *scope, to destination) []*variable {
	final := p.finalVariables(in, s, to)
	if len(final) == 0 || slices.Contains(final, nil) {
		return nil
	}
	needed := slices.Clone(in.Args[:2])
	for operand := range in.Blocks[0].Operands() {
		needed = append(needed, *operand)
	}
	if p.readsAny(needed, final) {
		return nil
	}
	unset := slices.Clone(final)
	for i, x := range final {
		if slices.Contains(p.spares[spare{s, in.Args[2+i], x.hint}], x) {
			unset[i] = nil
		}
	}
	p.assign(unset, in.Args[2:])
	for i, x := range final {
		p.hold(in.Blocks[0].Params[1+i], x)
	}
	return final
}

func (p *printer) countedLoop(in *ir.Instr, s *scope, to destination) {
	state := p.stateInPlace(in, s, to)
	if state == nil {
		state = p.bind(in.Blocks[0].Params[1:], in.Args[2:], moment{s, p.spans[in].operands})
	}
	for _, x := range state {
		// Another block of an If may still find it zero.
		defer func(zero bool) { x.zero = zero }(x.zero)
		x.zero = false
	}
	p.emit(p.forStatement(in, state))
	for i, result := range in.Results {
		p.hold(result, state[i])
	}
	p.copyCaptured(in.Results)
}

func (p *printer) forStatement(in *ir.Instr, state []*variable) jen.Code {
	defer p.names.open()()
	from, to, body := in.Args[0], in.Args[1], in.Blocks[0]
	counter, loop := body.Params[0], &jump{hint: "loop"}
	p.targets[in] = &target{variables: state, jump: loop}
	header := jen.Null()
	if p.values.At(counter).count > 0 || !startsAtZero(in) || in.Downwards {
		hint := identifier(counter.Name, "i")
		p.variables[counter] = &variable{name: p.names.local(hint), counter: true}
		header.Id(p.variables[counter].name).Op(":=")
	}
	if in.Downwards {
		i := p.value(counter).code
		header.Add(p.lastBelow(to).code).Op(";").Add(i).Op(">=").Lit(0).Op(";").Add(i).Op("--")
	} else if !startsAtZero(in) {
		i := p.value(counter)
		header.Add(p.typed(p.value(from), from.Type).code).Op(";").
			Add(infix(i, num.Lt, p.value(to)).code).Op(";").Add(i.code).Op("++")
	} else if length := p.inlined(to, ir.OpLen); length != nil && length.Args[0].Kind() != num.String {
		header.Range().Add(p.code(length.Args[0]))
	} else {
		header.Range().Add(p.typed(p.value(to), to.Type).code)
	}
	return p.goLoop(loop, header, func() {
		if x := p.variables[counter]; x != nil {
			p.introduce(jen.Null(), x)
		}
		p.copyCaptured(body.Params[1:])
		p.block(body, destination{variables: state, implicit: yields, loop: loop})
	})
}

// lastBelow returns n - 1.
func (p *printer) lastBelow(n *ir.Value) expr {
	if c, known := n.Constant(); known {
		return p.constant(num.OfInt(num.Int, c.Int()-1), n.Type)
	}
	base, offset := p.offsetOf(n)
	return plus(p.value(base), offset-1)
}

func (p *printer) loop(in *ir.Instr, s *scope, to destination) {
	body := in.Blocks[0]
	state := p.bind(body.Params, in.Args, moment{s, p.spans[in].operands})
	loop := &jump{hint: "loop"}
	p.targets[in] = &target{returns: to.returns, jump: loop}
	if p.whileLoop(in, state, to) {
		return
	}
	inner := destination{returns: to.returns, state: state, implicit: continues, loop: loop}
	ends := p.scopes[body].exits&yields != 0 || p.leaves[in] != nil
	if ends && !to.returns {
		inner.variables = p.loopResults(in, state)
		p.targets[in].variables = inner.variables
	}
	p.emit(p.goLoop(loop, jen.Null(), func() {
		p.copyCaptured(body.Params)
		p.block(body, inner)
	}))
	if ends && !to.returns && !to.binds {
		p.exit(s, to)
	}
}

// loopResults returns variables for the results of a Loop: those of its state
// where they suit, since the state ends with the loop.
func (p *printer) loopResults(in *ir.Instr, state []*variable) []*variable {
	variables := make([]*variable, len(in.Results))
	free := map[*variable]bool{}
	for _, x := range state {
		free[x] = true
	}
	for i, result := range in.Results {
		x := p.ancestor(in, i, func(old *ir.Value, _ bool) bool {
			x := p.variables[old]
			return free[x] && !p.values.At(result).captured && (result.Name == "" || result.Name == x.hint) &&
				ir.Identical(old.Type, result.Type)
		})
		if x == nil {
			x = p.declareZero(result)
		}
		variables[i], free[x] = p.hold(result, x), false
	}
	return variables
}

// whileLoop prints a Loop as "for condition", if its body starts with an If of
// which only one block continues, and nothing else does. The rest of the body then
// follows the Go loop.
func (p *printer) whileLoop(in *ir.Instr, state []*variable, to destination) bool {
	body, target := in.Blocks[0], p.targets[in]
	s := p.scopes[body]
	first := slices.IndexFunc(s.instrs, p.isStatement)
	if first < 0 || s.instrs[first].Op != ir.OpIf || s.exit != nil && s.exit.Kind == ir.Continue ||
		slices.ContainsFunc(body.Params, func(v *ir.Value) bool { return p.values.At(v).captured }) {
		return false
	}
	test := s.instrs[first]
	mayContinue := func(b *ir.Block) bool { return p.scopes[b].exits&continues != 0 }
	stay := slices.IndexFunc(test.Blocks, mayContinue)
	if stay < 0 || mayContinue(test.Blocks[1-stay]) || slices.ContainsFunc(s.instrs[first+1:], func(in *ir.Instr) bool {
		return in.Op == ir.OpIf && slices.ContainsFunc(in.Blocks, mayContinue)
	}) {
		return false
	}
	leave := test.Blocks[1-stay]
	inner := destination{state: state, implicit: continues, loop: target.jump}
	if p.scopes[test.Blocks[stay]].exits&yields != 0 || p.leaves[in] != nil && !target.returns {
		// A break lands where the condition fails, so nothing may be left to do there.
		if p.tail(s, destination{}) != test || p.scopes[leave].exits != yields || slices.ContainsFunc(p.scopes[leave].instrs, p.isStatement) {
			return false
		}
		inner.variables = stateGiven(leave.Exit.Args, body.Params, state)
		if len(inner.variables) < len(in.Results) {
			return false
		}
		target.variables = inner.variables
	}

	p.emit(p.goLoop(target.jump, p.condition(test.Args[0], stay == 0).code, func() { p.block(test.Blocks[stay], inner) }))
	if test == p.tail(s, to) {
		p.block(leave, to)
	} else {
		p.block(leave, to.binding(test.Results))
		p.rest(s, first+1, to)
	}
	return true
}

// stateGiven returns the variables of the first of results, as far as those are
// different ones of params.
func stateGiven(results, params []*ir.Value, state []*variable) (variables []*variable) {
	for _, result := range results {
		i := slices.Index(params, result)
		if i < 0 || slices.Contains(variables, state[i]) {
			break
		}
		variables = append(variables, state[i])
	}
	return variables
}
