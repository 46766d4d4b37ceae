package parse

import (
	"go/constant"
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// atom parses what can be an argument.
func (p *parser) atom() syntax.Expr {
	var e syntax.Expr
	switch p.kind() {
	case lex.Lower, lex.Upper:
		e = p.named()
	case lex.Question:
		return p.hole()
	case lex.Number, lex.Quoted:
		return &syntax.Literal{Span: p.here(), Value: p.literal()}
	case lex.LParen:
		e = nested(p, (*parser).parenthesised)
	case lex.LBracket:
		e = nested(p, (*parser).bracketed)
	case lex.Susp:
		return nested(p, (*parser).susp)
	case lex.Force:
		return nested(p, (*parser).force)
	case lex.Store:
		return nested(p, (*parser).store)
	case lex.Amp:
		return p.borrow()
	default:
		panic(p.expected("an expression"))
	}
	return p.accesses(e)
}

// accesses parses the indexes and fields that follow e.
func (p *parser) accesses(e syntax.Expr) syntax.Expr {
	depth := p.depth
	for p.atIndex() || p.kind() == lex.Selector {
		p.link()
		if p.atIndex() {
			e = nested(p, func(p *parser) syntax.Expr { return p.index(e) })
		} else {
			e = p.field(e)
		}
	}
	p.depth = depth
	return e
}

// named parses an atom that starts with a name.
func (p *parser) named() syntax.Expr {
	switch {
	case p.template != nil && p.isWord(p.pos, "static") && p.peek(1) == lex.Lower:
		return p.staticHole()
	case p.atExit(), p.atKeyword("by"):
		panic(p.expected("an expression"))
	}
	id := p.identWithMode()
	if id.IsUpper() && p.atFields() {
		return nested(p, func(p *parser) syntax.Expr { return p.structure(id) })
	}
	if p.inType {
		p.bind(id)
	}
	return id
}

// ident parses a name of the given kind.
func (p *parser) ident(kind lex.Kind, what string) *syntax.Ident {
	if p.kind() != kind {
		panic(p.expectedName(kind, what))
	}
	at := p.next()
	return &syntax.Ident{Span: at, Name: must(lex.Name(at))}
}

// anyIdent parses a name of either kind.
func (p *parser) anyIdent(what string) *syntax.Ident {
	if p.kind() == lex.Upper {
		return p.ident(lex.Upper, what)
	}
	return p.ident(lex.Lower, what)
}

// identWithMode parses "Name" or "Name<Mode>". No comparison looks like the
// latter, since "a < B > c" would order booleans.
func (p *parser) identWithMode() *syntax.Ident {
	id := p.anyIdent("a name")
	if p.kind() == lex.Less && p.peek(2) == lex.Greater && (p.peek(1) == lex.Upper || p.peek(1) == lex.Lower && id.IsUpper()) {
		p.next()
		id.Mode = p.ident(lex.Upper, "a mode")
		id.Span = id.To(p.next())
	}
	return id
}

func (p *parser) literal() constant.Value {
	if p.kind() == lex.Number {
		return must(lex.NumberValue(p.next()))
	}
	at := p.next()
	if i, _ := slices.BinarySearch(p.guessed, at.Start); i < len(p.guessed) && p.guessed[i] < at.End {
		panic(source.Errorf(at, "this literal is not UTF-8, so its meaning would be a guess").
			Hintf("save the file as UTF-8, or write the character as an escape such as \\u00e9"))
	}
	return must(lex.QuotedValue(at))
}

func (p *parser) parenthesised() syntax.Expr {
	open := p.next()
	elems := list(p, lex.RParen, (*parser).sequence)
	p.close(lex.RParen, open)
	if len(elems) == 1 {
		return &syntax.Paren{Span: p.since(open), X: elems[0]}
	}
	return &syntax.Tuple{Span: p.since(open), Elems: elems}
}

// bracketed parses a list or a contextual type. Only the "|-" tells which.
func (p *parser) bracketed() syntax.Expr {
	open := p.next()
	var elems []syntax.Expr
	if p.kind() == lex.Dot && p.peek(1) == lex.Turnstile {
		p.next()
	}
	for p.kind() != lex.RBracket && p.kind() != lex.Turnstile {
		elems = append(elems, p.annotated())
		if !p.accept(lex.Comma) {
			break
		}
	}
	if !p.accept(lex.Turnstile) {
		p.close(lex.RBracket, open)
		if elems == nil && p.kind().IsName() && !p.token(p.pos).Spaced {
			panic(p.goSliceType(open))
		}
		return &syntax.List{Span: p.since(open), Elems: elems}
	}
	context := &syntax.Contextual{}
	for _, e := range elems {
		context.Entries = append(context.Entries, entry(e))
	}
	context.Body = p.typ()
	p.close(lex.RBracket, open)
	context.Span = p.since(open)
	return context
}

func entry(e syntax.Expr) *syntax.Entry {
	if annotated, ok := e.(*syntax.Annotated); ok {
		if name, ok := annotated.X.(*syntax.Ident); ok && name.Mode == nil && !name.IsUpper() {
			return &syntax.Entry{Name: name, Type: annotated.Type}
		}
	}
	panic(source.Errorf(e.Pos(), "expected a context entry, `name : Type`"))
}

func (p *parser) susp() *syntax.Susp {
	start := p.next()
	susp := &syntax.Susp{Open: p.atBinders()}
	if susp.Open {
		open := p.next()
		susp.Names = list(p, lex.Dot, func(p *parser) *syntax.Ident { return p.binder("a variable") })
		p.expect(lex.Dot)
		susp.Body = p.sequence()
		p.close(lex.RParen, open)
	} else {
		susp.Body = p.atom()
	}
	susp.Span = p.since(start)
	return susp
}

// atBinders reports whether "(x, y ." comes next.
func (p *parser) atBinders() bool {
	if p.kind() != lex.LParen {
		return false
	}
	n := 1
	for p.peek(n).IsName() || p.peek(n) == lex.Comma {
		n++
	}
	return p.peek(n) == lex.Dot
}

func (p *parser) force() syntax.Expr {
	start := p.next()
	force := &syntax.Force{X: p.atom()}
	if force.At = p.accept(lex.At); force.At {
		open := p.here()
		p.expect(lex.LParen)
		force.Args = list(p, lex.RParen, (*parser).sequence)
		p.close(lex.RParen, open)
	}
	force.Span = p.since(start)
	return force
}

func (p *parser) store() syntax.Expr {
	start := p.next()
	x := p.atom()
	return &syntax.Store{Span: p.since(start), X: x}
}
