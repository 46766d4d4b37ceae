package parse

import (
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/syntax"
)

// annotated parses "e : Type", and all that binds tighter. That is everything
// but ";".
func (p *parser) annotated() syntax.Expr {
	return p.annotations(p.assignment())
}

func (p *parser) annotations(e syntax.Expr) syntax.Expr {
	depth := p.depth
	for p.accept(lex.Colon) {
		p.link()
		t := p.typ()
		e = &syntax.Annotated{Span: p.since(e.Pos()), X: e, Type: t}
	}
	p.depth = depth
	return e
}

// typ parses what can only be a type or a kind.
func (p *parser) typ() syntax.Expr {
	outer := p.inType
	p.inType = true
	t := p.arrow()
	p.inType = outer
	return t
}

// arrow parses a type, or a term without ";", ":" and ":=".
func (p *parser) arrow() syntax.Expr {
	e := p.binary(loosest)
	depth := p.depth
	var chain []*syntax.Arrow
	for p.kind() == lex.Arrow || p.atLolli() {
		p.link()
		chain = append(chain, &syntax.Arrow{From: e, Lolli: p.acceptArrow() == lex.Minus})
		e = p.binary(loosest)
	}
	p.depth = depth
	for _, arrow := range slices.Backward(chain) {
		arrow.Span, arrow.To = p.since(arrow.From.Pos()), e
		e = arrow
	}
	return e
}

// atLolli reports whether "-o" comes next. It is two tokens, because it may
// also subtract a variable called o.
func (p *parser) atLolli() bool {
	return p.kind() == lex.Minus && p.isWord(p.pos+1, "o") && !p.token(p.pos+1).Spaced
}

// atLolliType reports whether "-o" and the start of a type come next.
func (p *parser) atLolliType() bool {
	if !p.atLolli() {
		return false
	}
	switch after := p.token(p.pos + 2); after.Kind {
	case lex.Lower, lex.Upper, lex.LParen, lex.Susp, lex.Force:
		return true
	case lex.LBracket: // not the index in "n -o[i]"
		return after.Spaced || p.peek(3) == lex.Dot || p.peek(3) == lex.Turnstile || p.peek(4) == lex.Colon
	}
	return false
}

// acceptArrow takes "->" or "-o", and returns the kind of its first token.
func (p *parser) acceptArrow() lex.Kind {
	kind := p.kind()
	if p.atLolli() {
		p.pos += 2
	} else {
		p.expect(lex.Arrow)
	}
	return kind
}

// The precedences of binary operators.
const (
	notOperator = iota
	disjunction
	conjunction
	comparison
	consing
	addition
	multiplication

	loosest = disjunction
)

// precedence returns that of the next token.
func (p *parser) precedence() int {
	switch p.kind() {
	case lex.Star, lex.Slash, lex.Percent, lex.ShiftLeft, lex.ShiftRight, lex.Amp, lex.AmpCaret:
		return multiplication
	case lex.Plus, lex.Caret:
		return addition
	case lex.Minus:
		if !p.atLolliType() {
			return addition
		}
	case lex.Bar:
		if !p.inData && !p.atArm() {
			return addition
		}
	case lex.Cons:
		return consing
	case lex.Eq, lex.NotEq, lex.Less, lex.LessEq, lex.Greater, lex.GreaterEq:
		return comparison
	case lex.And:
		return conjunction
	case lex.Or:
		return disjunction
	}
	return notOperator
}

// atArm reports whether the next "|" starts an arm. One with "->" for "=>" is
// taken for an arm too, and reported as such.
func (p *parser) atArm() bool {
	after := p.token(lex.SkipPattern(p.tokens, p.pos+1)).Kind
	return after == lex.FatArrow || after == lex.Arrow
}

// binary parses operators of at least the given precedence.
func (p *parser) binary(least int) syntax.Expr {
	e := p.unary()
	depth := p.depth
	for {
		precedence := p.precedence()
		if precedence < least {
			p.depth = depth
			return e
		}
		if precedence == consing {
			e = p.conses(e)
			continue
		}
		p.link()
		b := &syntax.Binary{Op: p.kind().String(), X: e}
		b.OpSpan = p.next()
		b.Y = p.binary(precedence + 1)
		b.Span = p.since(e.Pos())
		e = b
	}
}

// conses parses the rest of "e :: b :: c", which groups to the right.
func (p *parser) conses(e syntax.Expr) syntax.Expr {
	var chain []*syntax.Binary
	for p.kind() == lex.Cons {
		p.link()
		chain = append(chain, &syntax.Binary{Op: lex.Cons.String(), OpSpan: p.next(), X: e})
		e = p.binary(consing + 1)
	}
	for _, cons := range slices.Backward(chain) {
		cons.Span, cons.Y = p.since(cons.X.Pos()), e
		e = cons
	}
	return e
}

// unary parses an operand.
func (p *parser) unary() syntax.Expr {
	kind := p.kind()
	if kind == lex.Static {
		kind = p.peek(1)
	}
	switch kind {
	case lex.Minus, lex.Caret, lex.Not:
		start := p.next()
		x := nested(p, (*parser).unary)
		return &syntax.Unary{Span: p.since(start), Op: kind.String(), X: x}
	case lex.Let, lex.Load:
		return deeper(p, (*parser).sequence)
	case lex.If:
		return deeper(p, (*parser).conditional)
	case lex.Fun:
		return deeper(p, (*parser).function)
	case lex.For:
		return nested(p, (*parser).forLoop)
	case lex.While:
		return nested(p, (*parser).whileLoop)
	case lex.Match:
		return p.application(nested(p, (*parser).match))
	}
	if kind == lex.Quoted { // "abc"[i]; among arguments, that is a string and a list
		return p.application(p.accesses(p.atom()))
	}
	if p.atExitWord() {
		return p.exit()
	}
	return p.application(p.atom())
}

func (p *parser) application(fun syntax.Expr) syntax.Expr {
	var args []syntax.Expr
	for p.kind().StartsAtom() && !p.atKeyword("by") && !p.atExit() || p.atBorrow() {
		args = append(args, p.atom())
	}
	if args == nil {
		return fun
	}
	return &syntax.Apply{Span: p.since(fun.Pos()), Fun: fun, Args: args}
}

// atBorrow reports whether the "&" that comes next is that of "f &xs".
func (p *parser) atBorrow() bool {
	return p.kind() == lex.Amp && p.token(p.pos).Spaced && p.peek(1) == lex.Lower && !p.token(p.pos+1).Spaced
}
