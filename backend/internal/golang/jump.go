package golang

// This file prints a Leave as what a Go programmer would write there: "return"
// if its target ends the function, "break" if that is a loop, "continue" if it
// is a Block that ends an iteration, and "goto" otherwise. A label appears only
// where the bare statement would mean another loop or a switch.

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
)

// A jump is a Go loop, switch or label that control may go to.
type jump struct {
	// label is made from hint when it is first needed.
	hint, label string
	// loop is the innermost loop around a switch. For a loop, it is the jump itself.
	loop *jump
}

func (j *jump) enclosingLoop() *jump {
	if j == nil {
		return nil
	}
	return j.loop
}

// A target says how to leave a loop or a Block.
type target struct {
	returns bool
	// Otherwise the values go to variables, and control to the end of jump or, if
	// continues is set, to its next iteration.
	variables []*variable
	jump      *jump
	continues bool
}

func (p *printer) label(j *jump) string {
	if j.label == "" {
		j.label = numbered(j.hint, p.labels[j.hint])
		p.labels[j.hint]++
	}
	return j.label
}

// goLoop returns a Go loop whose body is what fill emits.
func (p *printer) goLoop(loop *jump, header jen.Code, fill func()) jen.Code {
	outer := p.breakable
	p.breakable, loop.loop = loop, loop
	statement := jen.For(header).Block(p.nested(fill)...)
	p.breakable = outer
	if loop.label == "" {
		return statement
	}
	return jen.Id(loop.label).Op(":").Line().Add(statement)
}

func (p *printer) leave(exit *ir.Exit) {
	t := p.targets[exit.Target]
	if t.returns {
		p.emit(jen.Return(each(exit.Args, p.code)...))
		return
	}
	p.assign(t.variables, exit.Args)
	switch {
	case t.jump.loop == nil:
		p.emit(jen.Goto().Id(p.label(t.jump)))
	case t.continues && p.breakable.loop == t.jump:
		p.emit(jen.Continue())
	case t.continues:
		p.emit(jen.Continue().Id(p.label(t.jump)))
	case p.breakable == t.jump:
		p.emit(jen.Break())
	default:
		p.emit(jen.Break().Id(p.label(t.jump)))
	}
}

// tailBlock prints a Block whose results go straight to their destination, if it can.
func (p *printer) tailBlock(in *ir.Instr, to destination) bool {
	switch {
	case to.returns:
		p.targets[in] = &target{returns: true}
	case to.implicit != yields:
		return false
	case to.loop != nil:
		p.targets[in] = &target{variables: to.variables, jump: to.loop, continues: true}
	default:
		p.labelledBlock(in, to.variables)
		return true
	}
	p.block(in.Blocks[0], to)
	return true
}

// lastOfIteration prints a Block if its results are the next state of a Loop,
// and nothing else is left to do before the end of the Go loop's body.
func (p *printer) lastOfIteration(in *ir.Instr, s *scope, to destination) bool {
	if to.implicit != continues || s.exit == nil || s.exit.Kind != ir.Continue || !slices.Equal(s.exit.Args, in.Results) || p.lastStatement(s) != in {
		return false
	}
	return p.tailBlock(in, destination{variables: to.state, implicit: yields, loop: to.loop})
}

// blockResults gives variables to the results of a Block.
func (p *printer) blockResults(in *ir.Instr, s *scope) []*variable {
	variables := make([]*variable, len(in.Results))
	for i, result := range in.Results {
		x := p.ancestor(in, i, func(old *ir.Value, _ bool) bool {
			return !slices.Contains(variables, p.variables[old]) && p.mayInherit(result, old, moment{s, p.spans[in].end}, false)
		})
		if x == nil {
			x = p.declareZero(result)
		}
		variables[i] = p.hold(result, x)
	}
	return variables
}

// A labelStatement is a label that has no statement of its own.
type labelStatement struct{ *jen.Statement }

// clause returns what fill emits as the body of a case, which cannot end in a bare label.
func (p *printer) clause(fill func()) []jen.Code {
	statements := p.nested(fill)
	if len(statements) > 0 {
		if _, bare := statements[len(statements)-1].(labelStatement); bare {
			return append(statements, jen.Break())
		}
	}
	return statements
}

// labelledBlock prints a Block with a label after it. The braces keep a goto
// from jumping over a declaration.
func (p *printer) labelledBlock(in *ir.Instr, variables []*variable) {
	end := &jump{hint: "done"}
	p.targets[in] = &target{variables: variables, jump: end}
	declared := len(p.declarations)
	statements := p.nested(func() { p.block(in.Blocks[0], destination{variables: variables, implicit: yields}) })
	if len(p.declarations) > declared {
		statements = []jen.Code{jen.Block(statements...)}
	}
	p.statements = append(p.statements, statements...)
	if end.label != "" {
		p.emit(labelStatement{jen.Id(end.label).Op(":")})
	}
}
