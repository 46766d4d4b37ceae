package parse

import (
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// "break", "continue", "return", "by" and "inplace" are keywords except in a
// file that binds or requires a name so spelled. The lexer gives them as names.
// The parser assumes that each is a keyword until it meets a binder of it, and
// starts again if that assumption had already counted. Words of other
// languages, such as "step", are reported as mistakes on the same assumption.

// Names reports whether a name is declared outside the text that is parsed, and
// where. A nil Names declares none.
type Names func(name string) (source.Span, bool)

// words is what the parser knows of the words whose reading is in doubt.
type words struct {
	outer Names
	// bound holds the first binder of each such word in the text.
	bound map[string]source.Span
	// assumed lists those that were taken not to be names.
	assumed  []string
	shadowed []syntax.Shadowed
	// exportUse caches usesExport.
	exportUse *bool
}

// inDoubt reports whether the reading of word depends on its being bound.
func inDoubt(word string) bool {
	switch word {
	case "break", "continue", "return", "by", "inplace", "step":
		return true
	}
	return goPackages[word] != ""
}

// settle runs parse until it has assumed nothing false.
func (p *parser) settle(parse func()) {
	errors := slices.Clip(p.errors)
	for {
		parse()
		if !slices.ContainsFunc(p.assumed, func(word string) bool { return p.bound[word].File != nil }) {
			return
		}
		p.pos, p.declStart, p.failedAt, p.failedLine, p.nesting, p.depth = 0, 0, 0, 0, 0, 0
		p.errors, p.assumed, p.shadowed = errors, nil, nil
	}
}

// bind notes that the text binds id, and returns it.
func (p *parser) bind(id *syntax.Ident) *syntax.Ident {
	if inDoubt(id.Name) && p.bound[id.Name].File == nil {
		p.bound[id.Name] = id.Span
	}
	return id
}

// binder parses a lower-case name that is being bound.
func (p *parser) binder(what string) *syntax.Ident { return p.bind(p.ident(lex.Lower, what)) }

// binderOf returns where word is bound or declared, if it is.
func (p *parser) binderOf(word string) (source.Span, bool) {
	if at, ok := p.bound[word]; ok || p.outer == nil {
		return at, ok
	}
	return p.outer(word)
}

// unbound reports whether no name is spelled as word, as far as is known.
func (p *parser) unbound(word string) bool {
	if _, ok := p.binderOf(word); ok {
		return false
	}
	if !slices.Contains(p.assumed, word) {
		p.assumed = append(p.assumed, word)
	}
	return true
}

// atKeyword reports whether word comes next as a keyword.
func (p *parser) atKeyword(word string) bool {
	if !p.isWord(p.pos, word) || p.inType {
		return false
	}
	// "(by : K) -> ..." and "[by : A |- ...]" bind it.
	before := p.token(max(p.pos-1, 0)).Kind
	if p.peek(1) == lex.Colon && (before.Nesting() > 0 || before == lex.Comma) {
		p.bind(&syntax.Ident{Span: p.here(), Name: word})
	}
	return p.unbound(word)
}

// atExitWord reports whether the next token is spelled "break", "continue" or
// "return".
func (p *parser) atExitWord() bool {
	return p.isWord(p.pos, "break") || p.isWord(p.pos, "continue") || p.isWord(p.pos, "return")
}

// atExit reports whether "break", "continue" or "return" comes next as a keyword.
func (p *parser) atExit() bool { return p.atExitWord() && p.atKeyword(p.here().Text()) }

// shadow notes that phrase would read differently if word were a keyword.
func (p *parser) shadow(phrase source.Span, word string) {
	if binder, _ := p.binderOf(word); binder.File != nil {
		p.shadowed = append(p.shadowed, syntax.Shadowed{Span: phrase, Word: word, Binder: binder})
	}
}
