package parse

import (
	"cmp"
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// declOrBad parses a declaration, or reports why it cannot and skips it.
func (p *parser) declOrBad() syntax.Decl {
	start := p.pos
	var (
		decl    syntax.Decl
		failure *source.Diagnostic
		end     int
	)
	parse := func() { decl = p.decl() }
	// What an earlier failure ran through is not run through again, which
	// would take quadratic time.
	if start < p.failedAt {
		end = p.nextDeclaration(start)
	}
	if end == 0 || end > p.failedAt {
		if failure = p.try(parse); failure == nil {
			return decl
		}
		p.failedAt, p.failedLine = p.pos, p.lineStart()
		end = p.nextDeclaration(start)
	}
	if end <= p.failedAt {
		// The parser ran on into the next declaration, as it does when ";;"
		// is missing. With that one hidden, it finds the true mistake.
		hidden := p.tokens[end].Kind
		p.tokens[end].Kind, p.pos = lex.EOF, start
		failure = p.try(parse)
		p.tokens[end].Kind = hidden
		if failure == nil {
			return decl
		}
	}
	p.report(failure)
	p.pos = end
	return &syntax.BadDecl{Span: p.since(p.span(start)), Names: p.declaredNames(start, end)}
}

// try runs parse and returns the likeliest cause of its failure, if it fails.
func (p *parser) try(parse func()) *source.Diagnostic {
	p.inType, p.template = false, nil
	failure := source.Catch(parse)
	if failure == nil || p.nesting > p.limits.Nesting || p.depth > p.limits.Depth {
		return failure
	}
	failure = cmp.Or(p.goDecrement(), p.missingSemicolon(), p.goHabit(), failure)
	if n := len(p.shadowed); n > 0 && p.pos > 0 && p.shadowed[n-1].End == p.tokens[p.pos-1].End {
		p.shadowed[n-1].Explain(failure)
	}
	return failure
}

// report records failure, unless the lexer has already met a mistake in this
// declaration that may have caused it.
func (p *parser) report(failure *source.Diagnostic) {
	from, to := p.span(p.declStart).Start, p.here().End
	echo := slices.ContainsFunc(p.lexErrors, func(d *source.Diagnostic) bool {
		return from <= d.Span.Start && d.Span.Start < to
	})
	if !echo && p.kind() != lex.Illegal {
		p.errors = append(p.errors, failure)
	}
}

// nextDeclaration returns the index of the token where parsing goes on after a
// mistake in the declaration at start. A ";;" is not enough, since it may be
// the mistake.
func (p *parser) nextDeclaration(start int) int {
	for i := start + 1; ; i++ {
		t, before := p.tokens[i], p.tokens[i-1].Kind
		if t.Kind == lex.EOF {
			return i
		}
		atMargin := p.atMargin(i)
		if before == lex.SemiSemi {
			if p.startsDeclaration(i) || atMargin && (t.Kind.IsName() || t.Kind == lex.Let || t.Kind == lex.Fun) {
				return i
			}
		} else if atMargin && p.startsDeclaration(i) {
			complete := before.EndsExpr() || before == lex.Semi || before == lex.Greater
			if complete || i >= p.failedAt || i == p.failedLine && p.tokens[p.failedAt].Kind == lex.Equals {
				return i
			}
		}
	}
}

// atMargin reports whether token i, which is not the first, is in column 1.
func (p *parser) atMargin(i int) bool { return p.file.Text[p.token(i).Start-1] == '\n' }

// startsDeclaration reports whether a declaration evidently starts at token i.
func (p *parser) startsDeclaration(i int) bool {
	switch kind := p.tokens[i].Kind; {
	case kind == lex.Require || kind == lex.Data:
		return true
	case kind != lex.Lower || p.isWord(i, "var"):
		return false
	case p.isWord(i, "export") || p.isWord(i, "mode") || declarationHabits[p.span(i).Text()] != habit{}:
		return p.token(i + 1).Kind.StartsAtom()
	}
	// Parameters and a type lead up to "=", on lines that are indented.
	for i++; ; i++ {
		switch t := p.tokens[i]; {
		case t.Kind == lex.Equals:
			return true
		case t.Kind == lex.EOF, t.Kind == lex.SemiSemi, t.Kind == lex.Semi, t.Kind == lex.Becomes,
			t.Kind.IsKeyword() && t.Kind != lex.Force && t.Kind != lex.Susp && t.Kind != lex.Load,
			p.atMargin(i):
			return false
		}
	}
}

// declaredNames guesses what the tokens from start to end were to declare.
func (p *parser) declaredNames(start, end int) []*syntax.Ident {
	var names []*syntax.Ident
	add := func(i int) {
		if name, failure := lex.Name(p.span(i)); failure == nil {
			names = append(names, &syntax.Ident{Span: p.span(i), Name: name})
		}
	}
	if p.tokens[start].Kind == lex.Data {
		depth := 0
		for i := start + 1; i < end; i++ {
			depth += p.tokens[i].Kind.Nesting()
			before := p.tokens[i-1].Kind
			if p.tokens[i].Kind == lex.Upper && (names == nil && depth == 0 || before == lex.Equals || before == lex.Bar) {
				add(i)
			}
		}
		return names
	}
	for i := start; i < end; i++ {
		kind, text := p.tokens[i].Kind, p.span(i).Text()
		if slices.Contains(beforeNames, text) && p.token(i+1).Kind.IsName() {
			continue
		}
		if kind.IsName() {
			add(i)
		}
		break
	}
	return names
}

// beforeNames are the words that come before a declared name, rightly or by a
// habit from another language.
var beforeNames = []string{"export", "fast", "tagged", "inplace", "extern", "mode", "func", "fun", "let", "var", "const", "type", "static"}
