package parse

import (
	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// atIndex reports whether a "[" touches what came before it.
func (p *parser) atIndex() bool { return p.kind() == lex.LBracket && !p.token(p.pos).Spaced }

// index parses the "[i]" after x.
func (p *parser) index(x syntax.Expr) syntax.Expr {
	if sep := p.separator(); sep > 0 {
		panic(p.badWindow(x.Pos(), sep))
	}
	open := p.next()
	var index syntax.Expr
	if p.kind() != lex.RBracket {
		index = p.arrow()
	}
	if p.kind() == lex.Comma || index == nil {
		panic(source.Errorf(open.To(p.here()), "an array takes exactly one index").
			Hintf("to pass a list, put a space before `[`"))
	}
	p.close(lex.RBracket, open)
	return &syntax.Index{Span: p.since(x.Pos()), X: x, Index: index}
}

// separator returns the index of the ".." or ":" between two bounds in the
// brackets that come next, or 0 if they hold no bounds.
func (p *parser) separator() int {
	plain := true // after a keyword, a ":" may be an annotation
	for i := p.pos + 1; i < int(p.tokens[p.pos].Closer); i++ {
		switch t := p.tokens[i]; t.Kind {
		case lex.DotDot:
			return i
		case lex.Colon:
			if plain {
				return i
			}
		case lex.Comma, lex.For:
			return 0
		default:
			plain = plain && !t.Kind.IsKeyword()
			i = max(i, int(t.Closer))
		}
	}
	return 0
}

// borrow parses "&xs" or "&xs[a .. b]". Other brackets that touch the name
// are a list, and the next argument.
func (p *parser) borrow() syntax.Expr {
	start := p.next()
	borrow := &syntax.Borrow{Name: p.ident(lex.Lower, "the name of an array after `&`")}
	if p.atIndex() {
		sep := p.separator()
		borrow.Window = sep > 0 && p.tokens[sep].Kind == lex.DotDot
		if sep > 0 && !borrow.Window && !p.typeFollows(sep) {
			panic(p.badWindow(borrow.Name.Span, sep))
		}
	}
	if borrow.Window {
		open := p.next()
		if p.kind() != lex.DotDot {
			borrow.From = nested(p, (*parser).arrow)
		}
		p.expect(lex.DotDot)
		if p.kind() != lex.RBracket {
			borrow.To = nested(p, (*parser).arrow)
		}
		p.close(lex.RBracket, open)
		if p.atIndex() && p.separator() > 0 {
			panic(source.Errorf(p.here(), "a window takes one pair of bounds").Hintf("add the offsets: `&xs[a + c .. a + d]`"))
		}
	}
	borrow.Span = p.since(start)
	return borrow
}

// typeFollows reports whether the ":" at token i is that of an annotation: a
// type follows it, as far as tokens can tell.
func (p *parser) typeFollows(i int) bool {
	next := p.token(i + 1)
	return next.Kind == lex.Upper && p.token(i+2).Kind != lex.Lower || p.token(i+2).Kind == lex.Upper && next.Kind == lex.Lower
}

// field parses the ".Name" after x.
func (p *parser) field(x syntax.Expr) syntax.Expr {
	switch id, named := x.(*syntax.Ident); {
	case named && id.IsUpper():
		panic(source.Errorf(p.here(), "%s is not a struct, so it has no fields", id.Name).
			Hintf("a name from a required module stands alone, and a Go function is declared as `extern sqrt = \"math\".Sqrt;;`"))
	case named && goPackages[id.Name] != "" && p.unbound(id.Name):
		panic(p.goQualified(id))
	}
	p.next()
	name := p.anyIdent("the name of a field")
	return &syntax.Field{Span: p.since(x.Pos()), X: x, Name: name}
}

// atFields reports whether the braces of a struct come next, and not those of
// a block of Go.
func (p *parser) atFields() bool {
	if p.kind() != lex.LBrace {
		return false
	}
	switch p.peek(2) {
	case lex.Equals, lex.Colon, lex.Comma, lex.EOF:
		return true
	}
	return p.peek(1) == lex.RBrace || !p.token(p.pos).Spaced
}

// structure parses the "{X = 1, Y = 2}" after the name of a type.
func (p *parser) structure(name *syntax.Ident) syntax.Expr {
	open := p.next()
	fields := list(p, lex.RBrace, func(p *parser) *syntax.FieldValue {
		if p.kind() == lex.EOF {
			panic(p.expected("a field"))
		}
		if !p.kind().IsName() || p.peek(1) != lex.Equals {
			at := p.here()
			if p.kind().IsName() && p.peek(1) == lex.Colon {
				at = p.span(p.pos + 1)
			}
			panic(source.Errorf(at, "expected a field and its value, `Name = value`").
				Hintf("a struct is written `%s {X = 1, Y = 2}`", name.Name))
		}
		field := &syntax.FieldValue{Name: p.anyIdent("a field")}
		p.next()
		field.Value = p.annotated()
		return field
	})
	p.close(lex.RBrace, open)
	return &syntax.Struct{Span: p.since(name.Span), Type: name, Fields: fields}
}
