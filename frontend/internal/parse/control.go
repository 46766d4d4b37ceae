package parse

import (
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// sequence parses a whole expression: "a; b; let x = v in c; d".
func (p *parser) sequence() syntax.Expr {
	// A let takes the rest of the sequence as its body, so it and the steps
	// before it wait until that is known.
	type waiting struct {
		steps []syntax.Expr
		let   *syntax.Let
	}
	var (
		lets  []waiting
		steps []syntax.Expr
		last  syntax.Expr
	)
	depth := p.depth
	for {
		if p.atLet() {
			p.link()
			lets = append(lets, waiting{steps, p.letHead()})
			steps = nil
			continue
		}
		last = p.step()
		if !p.accept(lex.Semi) || p.atSequenceEnd() {
			break
		}
		steps = append(steps, statement(last))
	}
	p.depth = depth
	if v, ok := last.(*syntax.Var); ok {
		panic(p.lonelyVar(v))
	}
	e := join(steps, last)
	for _, w := range slices.Backward(lets) {
		w.let.Span, w.let.Body = w.let.To(e.Pos()), e
		e = join(w.steps, w.let)
	}
	return e
}

func join(steps []syntax.Expr, last syntax.Expr) syntax.Expr {
	if steps == nil {
		return last
	}
	return &syntax.Seq{Span: steps[0].Pos().To(last.Pos()), Steps: append(steps, last)}
}

// atSequenceEnd reports whether the ";" just taken was a trailing one.
func (p *parser) atSequenceEnd() bool {
	switch p.kind() {
	case lex.End, lex.RParen, lex.Bar, lex.SemiSemi, lex.EOF:
		return true
	}
	return false
}

func (p *parser) step() syntax.Expr {
	if !p.isWord(p.pos, "var") || p.peek(1) != lex.Lower || p.peek(2) != lex.Equals && p.peek(2) != lex.Colon {
		return p.annotated()
	}
	keyword := p.anyIdent("var")
	v := &syntax.Var{Name: p.binder("a name")}
	if p.accept(lex.Colon) {
		v.Type = p.typ()
	}
	if !p.accept(lex.Equals) {
		if p.kind() == lex.Semi || p.kind() == lex.Becomes {
			panic(p.missing(lex.Equals).Hintf("a variable needs a first value: `var %s = 0`", v.Name.Name))
		}
		// This was a call of a function named var, with its type.
		call := &syntax.Apply{Span: keyword.To(v.Name.Span), Fun: keyword, Args: []syntax.Expr{v.Name}}
		return &syntax.Annotated{Span: p.since(keyword.Span), X: call, Type: v.Type}
	}
	v.Value = p.annotated()
	v.Span = p.since(keyword.Span)
	return v
}

// at reports whether a keyword comes next, with or without "static".
func (p *parser) at(keyword lex.Kind) bool {
	return p.kind() == keyword || p.kind() == lex.Static && p.peek(1) == keyword
}

func (p *parser) atLet() bool { return p.at(lex.Let) || p.at(lex.Load) }

// letHead parses a let up to and including its "in".
func (p *parser) letHead() *syntax.Let {
	let := &syntax.Let{Span: p.here()}
	let.Static = p.accept(lex.Static)
	let.Load = p.kind() == lex.Load
	keyword := p.next()
	let.Pattern = p.pattern()
	if p.accept(lex.Colon) {
		let.Type = p.typ()
	}
	p.expect(lex.Equals)
	let.Value = deeper(p, (*parser).sequence)
	if seq, ok := let.Value.(*syntax.Seq); ok && p.kind() != lex.In {
		panic(source.Errorf(after(seq.Steps[0].Pos()), "expected `in` after the value of `%s`, found `;`", keyword.Text()).
			Hintf("write `%s x = e in ...`, or `var x = e; ...` for a variable", keyword.Text()))
	}
	p.close(lex.In, keyword)
	return let
}

// conditional parses an if with all its else-ifs. Branches stop at ";".
func (p *parser) conditional() syntax.Expr {
	var (
		chain []*syntax.If
		last  syntax.Expr
	)
	for {
		p.link()
		e := &syntax.If{Span: p.here()}
		e.Static = p.accept(lex.Static)
		keyword := p.next()
		e.Cond = p.head()
		p.close(lex.Then, keyword)
		e.Then = p.annotated()
		chain = append(chain, e)
		if !p.accept(lex.Else) {
			break
		}
		if !p.at(lex.If) {
			last = p.assignment()
			break
		}
	}
	for _, e := range slices.Backward(chain) {
		e.Else = last
		if last == nil {
			last = statement(e.Then)
		}
		e.Span, last = e.To(last.Pos()), e
	}
	return last
}

// head parses a condition or a bound. It stops at ":=", which is a sign that
// the "then" or "do" before the next step is missing.
func (p *parser) head() syntax.Expr { return p.annotations(p.arrow()) }

func (p *parser) function() syntax.Expr {
	start := p.next()
	params := p.params()
	if params == nil {
		panic(p.expected("a parameter").Hintf("a function without arguments takes the unit: `fun () -> ...`"))
	}
	p.acceptArrow()
	body := p.sequence()
	return &syntax.Fun{Span: start.To(body.Pos()), Params: params, Body: body}
}

func (p *parser) match() syntax.Expr {
	start := p.here()
	match := &syntax.Match{Static: p.accept(lex.Static)}
	keyword := p.next()
	match.X = p.sequence()
	p.close(lex.With, keyword)
	for p.accept(lex.Bar) || match.Arms == nil && p.kind() != lex.End {
		arm := &syntax.Arm{Pattern: p.pattern()}
		p.expect(lex.FatArrow)
		arm.Body = p.sequence()
		match.Arms = append(match.Arms, arm)
	}
	p.close(lex.End, keyword)
	match.Span = p.since(start)
	return match
}
