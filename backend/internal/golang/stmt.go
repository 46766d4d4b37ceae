package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A destination says how a block's exit is printed.
type destination struct {
	// A Yield returns its values, or binds results to them in the current Go
	// block, or else assigns them to variables and leaves the innermost Go loop.
	returns   bool
	binds     bool
	results   []*ir.Value
	variables []*variable
	// state holds the variables that a Continue assigns.
	state []*variable
	// implicit holds the exit that needs no jump, since the Go block ends there.
	implicit exitSet
	// loop is set if a Yield ends an iteration of that Go loop, or else if a
	// Continue does so without a jump.
	loop *jump
}

// binding returns the destination for a block that is printed without braces,
// and whose values become results.
func (d destination) binding(results []*ir.Value) destination {
	return destination{binds: true, results: results, state: d.state, implicit: yields}
}

func (p *printer) block(b *ir.Block, to destination) { p.rest(p.scopes[b], 0, to) }

// rest prints s from its instruction number start.
func (p *printer) rest(s *scope, start int, to destination) {
	tail := p.tail(s, to)
	for _, in := range s.instrs[start:] {
		if !p.isStatement(in) {
			continue
		}
		if in == tail && p.tailStatement(in, s, to) || in.Op == ir.OpBlock && p.lastOfIteration(in, s, to) {
			return
		}
		p.statement(in, s, to)
	}
	p.exit(s, to)
}

// tail returns the last statement of s if s yields just its results, or nil.
func (p *printer) tail(s *scope, to destination) *ir.Instr {
	in := p.lastStatement(s)
	if in == nil || to.binds || s.exit != nil && (s.exit.Kind != ir.Yield || !slices.Equal(s.exit.Args, in.Results)) {
		return nil
	}
	if _, isJunction := p.junctionOf(in); isJunction {
		return nil
	}
	return in
}

func (p *analysis) lastStatement(s *scope) *ir.Instr {
	for _, in := range slices.Backward(s.instrs) {
		if p.isStatement(in) {
			return in
		}
	}
	return nil
}

// tailStatement sends the results of in straight to their destination, if it can.
func (p *printer) tailStatement(in *ir.Instr, s *scope, to destination) bool {
	switch in.Op {
	case ir.OpIf:
		p.branch(in, [2]destination{to, to})
	case ir.OpLoop:
		p.loop(in, s, to)
	case ir.OpBlock:
		return p.tailBlock(in, to)
	case ir.OpCall, ir.OpApply, ir.OpExtern, ir.OpRoutine:
		if len(in.Results) < 2 || !to.returns {
			return false
		}
		p.emit(jen.Return(p.invocation(in)))
	default:
		return false
	}
	return true
}

func (p *printer) exit(s *scope, to destination) {
	switch exit := s.exit; {
	case exit == nil:
	case exit.Kind == ir.Panic:
		p.emit(p.builtin("panic").Call(p.panicMessage(exit)))
	case exit.Kind == ir.Leave:
		p.leave(exit)
	case exit.Kind == ir.Continue:
		p.assign(to.state, exit.Args)
		if to.implicit != continues {
			p.emit(jen.Continue())
		}
	case to.binds:
		p.bindUsed(to.results, exit.Args, moment{s, s.end})
	case to.returns:
		if to.implicit != yields {
			p.emit(jen.Return(each(exit.Args, p.code)...))
		}
	default:
		p.assign(to.variables, exit.Args)
		if to.implicit != yields {
			p.emit(jen.Break())
		}
	}
}

// bindUsed is bind for those of values that need it.
func (p *printer) bindUsed(values, inits []*ir.Value, from moment) {
	var kept, keptInits []*ir.Value
	for i, v := range values {
		if p.values.At(v).count > 0 || p.values.At(inits[i]).inline && inits[i].From(ir.OpConst) == nil {
			kept, keptInits = append(kept, v), append(keptInits, inits[i])
		}
	}
	p.bind(kept, keptInits, from)
}

func (p *printer) panicMessage(exit *ir.Exit) jen.Code {
	where := p.where(p.fn, exit.Span) + ": "
	if message, known := exit.Args[0].Constant(); known {
		return jen.Lit(where + message.Text())
	}
	message := p.coerce(ir.Scalar{Kind: num.String}, exit.Args[0].Type, p.value(exit.Args[0]))
	return jen.Lit(where).Op("+").Add(message.at(sum))
}

func (p *printer) statement(in *ir.Instr, s *scope, to destination) {
	_, isJunction := p.junctionOf(in)
	switch {
	case in.Op == ir.OpIf && !isJunction:
		p.conditional(in, s, to)
	case in.Op == ir.OpFor:
		p.countedLoop(in, s, to)
	case in.Op == ir.OpLoop:
		p.loop(in, s, to.binding(in.Results))
	case in.Op == ir.OpBlock:
		p.labelledBlock(in, p.blockResults(in, s))
	case in.Op == ir.OpStore || in.Op == ir.OpStoreField:
		p.store(in)
	case in.Op == ir.OpStoreWord:
		p.storeWord(in)
	case in.Op == ir.OpWithField && !p.isStructLiteral(in):
		p.setField(in, s)
	case in.Op == ir.OpAlloc:
		p.alloc(in)
	case in.Op == ir.OpRebuild:
		p.rebuild(in, s)
	case in.Op == ir.OpZero:
		if p.values.At(in.Results[0]).count > 0 {
			p.declareZero(in.Results[0])
		}
	case in.Op == ir.OpUnbox && !isExpression(in):
		// The assertion fails only for nil, which is then the right result.
		held := p.compute(in)
		x := p.declare(in.Results[0])
		p.introduce(jen.List(jen.Id(x.name), jen.Id("_")).Op(":=").Add(held.code), x)
	case len(in.Results) == 0:
		p.emit(p.invocation(in))
	case len(in.Results) == 1:
		p.define(in, s)
	default:
		p.defineSeveral(in, s, to)
	}
}
