package parse

import (
	"go/constant"
	"go/token"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (p *parser) pattern() syntax.Pattern {
	start := p.here()
	last := p.appliedPattern()
	var elems []syntax.Pattern
	for p.accept(lex.Cons) {
		elems = append(elems, last)
		last = p.appliedPattern()
	}
	if elems == nil {
		return last
	}
	return &syntax.ListPattern{Span: p.since(start), Elems: elems, Rest: last}
}

// appliedPattern parses "load p", "Name p" or an atomic pattern.
func (p *parser) appliedPattern() syntax.Pattern {
	start := p.here()
	if p.accept(lex.Load) {
		inner := nested(p, (*parser).appliedPattern)
		return &syntax.LoadPattern{Span: p.since(start), Inner: inner}
	}
	if p.kind() != lex.Upper {
		return p.atomicPattern()
	}
	con := &syntax.ConPattern{Name: p.identWithMode()}
	if p.atAtomicPattern() || p.kind() == lex.Load {
		con.Arg = nested(p, (*parser).appliedPattern)
		if p.atAtomicPattern() {
			panic(source.Errorf(p.here(), "a constructor takes one argument").
				Hintf("several fields make a tuple: `%s (a, b)`", con.Name.Name))
		}
	}
	con.Span = p.since(start)
	return con
}

func (p *parser) atAtomicPattern() bool {
	switch p.kind() {
	case lex.Lower, lex.Upper, lex.Number, lex.Quoted, lex.LParen, lex.LBracket, lex.Susp:
		return true
	}
	return p.kind() == lex.Minus && p.peek(1) == lex.Number
}

func (p *parser) atomicPattern() syntax.Pattern {
	if !p.atAtomicPattern() {
		panic(p.expectedName(lex.Lower, "a pattern"))
	}
	start := p.here()
	switch p.kind() {
	case lex.Lower:
		return &syntax.NamePattern{Span: start, Name: p.binder("a name").Name}
	case lex.Susp:
		return nested(p, (*parser).suspPattern)
	case lex.Upper:
		name := p.identWithMode()
		return &syntax.ConPattern{Span: name.Span, Name: name}
	case lex.LParen:
		p.next()
		return p.tuplePattern(start, p.patterns(lex.RParen))
	case lex.LBracket:
		p.next()
		elems := p.patterns(lex.RBracket)
		p.close(lex.RBracket, start)
		return &syntax.ListPattern{Span: p.since(start), Elems: elems}
	}
	negative := p.accept(lex.Minus)
	value := p.literal()
	if negative {
		value = constant.UnaryOp(token.SUB, value, 0)
	}
	return &syntax.LiteralPattern{Span: p.since(start), Value: value}
}

// suspPattern parses a pattern on templates.
func (p *parser) suspPattern() syntax.Pattern {
	pattern, outer := &syntax.SuspPattern{}, p.template
	p.template = pattern
	susp := p.susp()
	p.template = outer
	pattern.Span, pattern.Open, pattern.Names, pattern.Body = susp.Span, susp.Open, susp.Names, susp.Body
	return pattern
}

// hole parses "?a" or "?a @ (x, y)".
func (p *parser) hole() syntax.Expr {
	if p.template == nil {
		panic(source.Errorf(p.here(), "`?` stands only in a pattern on templates").
			Hintf("a conditional is written `if c then a else b`, and the code that `?a` matched is spliced by `force a @ (x)`"))
	}
	start := p.next()
	hole := &syntax.Hole{Name: p.holeName()}
	if p.accept(lex.At) {
		open := p.here()
		p.expect(lex.LParen)
		hole.At = true
		hole.Args = list(p, lex.RParen, func(p *parser) *syntax.Ident { return p.ident(lex.Lower, "a variable") })
		p.close(lex.RParen, open)
	}
	hole.Span = p.since(start)
	return hole
}

// staticHole parses "static n".
func (p *parser) staticHole() syntax.Expr {
	start := p.next()
	name := p.holeName()
	return &syntax.StaticHole{Span: p.since(start), Name: name}
}

func (p *parser) holeName() *syntax.Ident {
	name := p.binder("the name of a hole")
	if name.Name != "_" {
		p.template.Binds = append(p.template.Binds, name)
	}
	return name
}

func (p *parser) patterns(closer lex.Kind) []syntax.Pattern {
	return nested(p, func(p *parser) []syntax.Pattern { return list(p, closer, (*parser).pattern) })
}

// tuplePattern takes the ")" after elems.
func (p *parser) tuplePattern(open source.Span, elems []syntax.Pattern) syntax.Pattern {
	p.close(lex.RParen, open)
	if len(elems) == 1 {
		return elems[0]
	}
	return &syntax.TuplePattern{Span: p.since(open), Elems: elems}
}

func (p *parser) params() []*syntax.Param {
	var params []*syntax.Param
	for {
		switch {
		case p.kind() == lex.LParen:
			params = append(params, nested(p, (*parser).param))
		case p.atAtomicPattern():
			pattern := p.atomicPattern()
			params = append(params, &syntax.Param{Span: pattern.Pos(), Pattern: pattern})
		case p.kind() == lex.Amp:
			panic(source.Errorf(p.here(), "a borrowed parameter needs parentheses").
				Hintf("write it as `(&xs : Float32 Array)`"))
		default:
			return params
		}
	}
}

// param parses a parameter that starts with "(".
func (p *parser) param() *syntax.Param {
	open := p.next()
	param := &syntax.Param{}
	if next := p.peek(1); next == lex.Lower || next == lex.LParen || next == lex.LBracket || next == lex.Amp {
		param.Static = p.acceptWord("static")
	}
	param.Borrowed = p.accept(lex.Amp)
	elems := list(p, lex.RParen, (*parser).pattern)
	if len(elems) == 1 && p.accept(lex.Colon) {
		param.Type = p.typ()
	}
	if p.kind() == lex.Comma || p.kind() == lex.Colon || p.kind().StartsAtom() {
		panic(p.unclosed(lex.RParen, open).
			Hintf("each parameter has its own parentheses and a colon: `(a : Float32) (&xs : Float32 Array)`"))
	}
	param.Pattern = p.tuplePattern(open, elems)
	param.Span = p.since(open)
	return param
}
