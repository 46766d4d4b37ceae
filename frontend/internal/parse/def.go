package parse

import (
	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (p *parser) def() syntax.Decl {
	def := &syntax.Def{Doc: p.doc(), Export: p.atExport()}
	if def.Export {
		p.next()
		p.modifiers(def)
		def.Name = p.bind(p.anyIdent("the name of an export"))
	} else {
		if p.kind() != lex.Lower {
			panic(p.notDeclaration())
		}
		def.Name = p.binder("a name")
	}
	def.Params = p.params()
	if p.accept(lex.Colon) {
		def.Type = p.typ()
	} else if failure := goHead(def); failure != nil {
		panic(failure)
	}
	p.expect(lex.Equals)
	def.Body = p.sequence()
	def.Span = p.finish()
	return def
}

// isModifier reports whether token i says how the export after it is made.
func (p *parser) isModifier(i int) bool {
	return (p.isWord(i, "fast") || p.isWord(i, "tagged") || p.isWord(i, "inplace")) && p.token(i+1).Kind.IsName()
}

func (p *parser) modifiers(def *syntax.Def) {
	for p.isModifier(p.pos) {
		if p.isWord(p.pos, "inplace") && !p.atKeyword("inplace") {
			p.shadow(p.here(), "inplace")
			panic(source.Errorf(p.next(), "this export cannot be marked `inplace`"))
		}
		word := p.next().Text()
		def.Fast = def.Fast || word == "fast"
		def.Tagged = def.Tagged || word == "tagged"
		def.Inplace = def.Inplace || word == "inplace"
	}
}

// atExport reports whether an export comes next, and not the definition of a
// function called export.
func (p *parser) atExport() bool {
	if !p.isWord(p.pos, "export") || !p.peek(1).IsName() {
		return false
	}
	name := p.pos + 1
	for p.isModifier(name) {
		name++
	}
	if p.token(name).Kind == lex.Upper {
		return true
	}
	// In the core grammar, patterns and the ":" of a type follow the name.
	colon := lex.SkipPattern(p.tokens, name)
	params, depth := 0, 0
	for i := p.pos + 1; i < colon; i++ {
		if depth == 0 && (p.tokens[i].Kind.StartsAtom() && p.tokens[i-1].Kind != lex.Less) {
			params++
		}
		depth += p.tokens[i].Kind.Nesting()
	}
	return depth > 0 || p.token(colon).Kind != lex.Colon || !p.definesExport(colon, params)
}

// definesExport decides what "export f x : T = e" is. It defines a function
// called export if T has an arrow for each of f and x, and either e uses f or
// the file uses that function.
func (p *parser) definesExport(colon, params int) bool {
	arrows, i := 0, colon
	for ; p.token(i).Kind != lex.Equals && !p.endsDeclaration(i); i++ {
		if kind := p.tokens[i].Kind; kind == lex.Arrow || kind == lex.Minus {
			arrows++
		}
	}
	if p.token(i+1).Kind == lex.Fun {
		params++
	}
	if arrows < params {
		return false
	}
	first := p.span(p.pos + 1).Text()
	for ; !p.endsDeclaration(i); i++ {
		if p.isWord(i, first) {
			return true
		}
	}
	return first == "_" || p.usesExport()
}

// endsDeclaration reports whether token i ends a declaration or, by starting a
// line with "export", evidently lies beyond one.
func (p *parser) endsDeclaration(i int) bool {
	kind := p.token(i).Kind
	return kind == lex.SemiSemi || kind == lex.EOF || p.atMargin(i) && p.isWord(i, "export")
}

// usesExport reports whether the file has "export" within a declaration.
func (p *parser) usesExport() bool {
	if p.exportUse == nil {
		used := false
		for i := 1; i < len(p.tokens) && !used; i++ {
			used = p.isWord(i, "export") && p.tokens[i-1].Kind != lex.SemiSemi
		}
		p.exportUse = &used
	}
	return *p.exportUse
}
