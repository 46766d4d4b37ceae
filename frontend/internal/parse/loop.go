package parse

import (
	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (p *parser) forLoop() syntax.Expr {
	start := p.here()
	loop := &syntax.For{Static: p.accept(lex.Static)}
	keyword := p.next()
	loop.Pattern = p.pattern()
	p.expect(lex.In)
	loop.From = p.head()
	if p.accept(lex.DotDot) {
		loop.To = p.limit()
	}
	if p.atKeyword("by") {
		if loop.To == nil {
			panic(source.Errorf(p.here(), "only a range has a step").Hintf("%s", stepShape))
		}
		p.next()
		loop.Step = p.head()
	}
	loop.Body = p.loopBody(start, keyword)
	loop.Span = p.since(start)
	return loop
}

// limit parses the end of a range. A word that was meant to start a step
// would be read as an argument.
func (p *parser) limit() syntax.Expr {
	start := p.pos
	e := p.head()
	for i := start + 1; i < p.pos-1; i = max(i, int(p.tokens[i].Closer)) + 1 {
		switch {
		case !p.tokens[i-1].Kind.EndsExpr():
		case p.isWord(i, "by"):
			p.shadow(e.Pos(), "by")
		case p.isWord(i, "step") && p.unbound("step"):
			panic(source.Errorf(p.span(i), "the step of a loop follows `by`, not `step`").Hintf("%s", stepShape))
		}
	}
	return e
}

// exit parses what starts with "break", "continue" or "return", be that a
// keyword or a name.
func (p *parser) exit() syntax.Expr {
	word := p.here().Text()
	if !p.atExit() {
		e := p.application(p.atom())
		p.shadow(e.Pos(), word)
		return e
	}
	start := p.next()
	switch word {
	case "break", "continue":
		if p.kind().IsName() && !p.token(p.pos).First {
			panic(source.Errorf(p.here(), "`%s` takes no label", word).
				Hintf("to leave several loops at once, put them in a function and `return`"))
		}
		if word == "break" {
			return &syntax.Break{Span: start}
		}
		return &syntax.Continue{Span: start}
	}
	var value syntax.Expr
	if p.kind().StartsExpr() {
		value = nested(p, (*parser).arrow)
	}
	return &syntax.Return{Span: p.since(start), Value: value}
}

func (p *parser) whileLoop() syntax.Expr {
	if p.kind() == lex.Static {
		panic(source.Errorf(p.here(), "there is no `static while`").
			Hintf("use `static for`, or a generator that calls itself"))
	}
	keyword := p.next()
	cond := p.head()
	body := p.loopBody(keyword, keyword)
	return &syntax.While{Span: p.since(keyword), Cond: cond, Body: body}
}

func (p *parser) loopBody(start, keyword source.Span) syntax.Expr {
	p.close(lex.Do, keyword)
	body := p.sequence()
	p.close(lex.End, keyword)
	p.loops = append(p.loops, p.since(start))
	return statement(body)
}
