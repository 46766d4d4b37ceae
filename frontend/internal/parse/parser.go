// Package parse builds syntax trees from source.
//
// The parser descends recursively, a method for each level of the grammar.
// What people and programs write in long chains (let, ";", else-if, operators,
// lists) is read in loops, and only brackets and blocks count as nesting.
//
// The first error in a declaration ends it, by a panic that File catches. The
// declaration becomes a BadDecl and parsing goes on with the next, so a run
// reports several errors and none of them follows from another.
package parse

import (
	"fmt"
	"math"
	"slices"

	"example.com/elevator/frontend/internal/decode"
	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A Result is a parsed file.
type Result struct {
	File   *syntax.File
	Tokens []lex.Token
	Errors source.Diagnostics
	// Abandoned reports that some of the file was never read, so that there is
	// no telling what it declares.
	Abandoned bool
	// Assumed lists the words that were read as they were only because no name
	// is so spelled. If a required module declares one, the file must be parsed
	// again.
	Assumed []string
	// Guessed lists the offsets of the characters that were not UTF-8.
	Guessed []int32
}

// maxErrors bounds the work on a file that may not be source at all.
const maxErrors = 100

// File decodes and parses data, where the given names come from other modules.
// The File of the result is never nil.
func File(path string, data []byte, limits limit.Set, required Names) Result {
	p := newParser(path, data, limits, required)
	file := &syntax.File{Source: p.file, Comments: p.comments}
	p.settle(func() {
		file.Decls, p.loops = nil, nil
		for p.kind() != lex.EOF && len(p.errors) < maxErrors {
			file.Decls = append(file.Decls, p.declOrBad())
		}
	})
	p.limitTokens()
	file.Loops, file.Shadowed = p.loops, p.shadowed
	return Result{file, p.tokens, p.allErrors(), p.abandoned || p.kind() != lex.EOF, p.assumed, p.guessed}
}

// bytesPerToken is the share of the source limit that a token takes. Memory in
// the later phases follows tokens rather than bytes.
const bytesPerToken = 4

// limitTokens gives up on a file that is within the source limit only because
// it is dense. Lowering that limit does not lower this one.
func (p *parser) limitTokens() {
	allowed := max(p.limits.Source, limit.Set{}.OrDefaults().Source)
	if most := int(allowed / bytesPerToken); len(p.tokens) > most {
		cause := fmt.Sprintf("the source has more than %d tokens, at %d bytes each", most, bytesPerToken)
		if len(p.errors) == 0 {
			p.errors = append(p.errors, limit.Exceeded(p.span(most), "source", allowed, cause))
		}
		p.abandoned = true
	}
}

// Expr parses data as one expression, which has the given names in scope.
func Expr(path string, data []byte, limits limit.Set, scope Names) (syntax.Expr, source.Diagnostics) {
	p := newParser(path, data, limits, scope)
	var e syntax.Expr
	p.settle(func() {
		failure := p.try(func() {
			e = p.sequence()
			p.accept(lex.SemiSemi)
			if p.kind() != lex.EOF {
				panic(p.expected("the end of the expression"))
			}
		})
		if failure != nil && len(p.errors) == 0 {
			p.report(failure)
		}
	})
	if errors := p.allErrors(); errors != nil {
		return nil, errors
	}
	return e, nil
}

type parser struct {
	file     *source.File
	tokens   []lex.Token
	comments []source.Span
	// guessed lists the offsets of characters that were not UTF-8.
	guessed []int32
	limits  limit.Set

	// pos is the index of the next token, and declStart that of the first
	// token of the declaration.
	pos, declStart int
	// failedAt is the index of the token of the latest failure, and failedLine
	// that of the first token on its line.
	failedAt, failedLine int
	// inData is set in a data declaration, where "|" is never an operator.
	inData bool
	// inType is set in a type, where a lower-case name may bind itself.
	inType bool
	// template is the pattern on templates whose body is being read, or nil.
	template *syntax.SuspPattern
	words
	// nesting counts the open brackets and blocks. depth counts those, and
	// also the links of the chains that lead here.
	nesting, depth int64
	stack          limit.Stack

	loops []source.Span

	lexErrors, errors source.Diagnostics
	abandoned         bool
}

func newParser(path string, data []byte, limits limit.Set, outer Names) *parser {
	p := &parser{file: &source.File{Path: path}, limits: limits.OrDefaults()}
	p.outer, p.bound = outer, map[string]source.Span{}
	if most := MaxSource(limits); int64(len(data)) > most {
		p.errors = append(p.errors, limit.Exceeded(source.Span{File: p.file}, "source", most, "the source is too large"))
		data, p.abandoned = nil, true
	}
	p.file.Text, p.guessed = decode.Text(data)
	lexed := lex.File(p.file)
	p.tokens, p.comments, p.lexErrors = lexed.Tokens, lexed.Comments, lexed.Errors
	p.abandoned = p.abandoned || lexed.Abandoned
	return p
}

// MaxSource returns the size in bytes of the largest file that is parsed.
// Offsets are 32 bits wide, and decoding may triple a file.
func MaxSource(limits limit.Set) int64 {
	return min(limits.OrDefaults().Source, math.MaxInt32/3)
}

func (p *parser) allErrors() source.Diagnostics {
	all := slices.Concat(p.lexErrors, p.errors)
	slices.SortStableFunc(all, func(a, b *source.Diagnostic) int { return int(a.Span.Start - b.Span.Start) })
	return all
}

func (p *parser) token(i int) lex.Token { return p.tokens[min(i, len(p.tokens)-1)] }
func (p *parser) kind() lex.Kind        { return p.tokens[p.pos].Kind }
func (p *parser) peek(n int) lex.Kind   { return p.token(p.pos + n).Kind }

func (p *parser) span(i int) source.Span {
	t := p.token(i)
	return source.Span{File: p.file, Start: t.Start, End: t.End}
}

// here returns the span of the next token.
func (p *parser) here() source.Span { return p.span(p.pos) }

// since returns the span from start to the last token taken.
func (p *parser) since(start source.Span) source.Span { return start.To(p.span(p.pos - 1)) }

// next takes a token and returns its span.
func (p *parser) next() source.Span {
	p.pos++
	return p.span(p.pos - 1)
}

func (p *parser) accept(kind lex.Kind) bool {
	if p.kind() != kind {
		return false
	}
	p.pos++
	return true
}

func (p *parser) expect(kind lex.Kind) {
	if !p.accept(kind) {
		panic(p.missing(kind))
	}
}

// close expects the token that ends, or goes on with, what opener began.
func (p *parser) close(kind lex.Kind, opener source.Span) {
	if !p.accept(kind) {
		panic(p.unclosed(kind, opener))
	}
}

// isWord reports whether token i is the given name.
func (p *parser) isWord(i int, word string) bool {
	t := p.token(i)
	return t.Kind == lex.Lower && p.file.Text[t.Start:t.End] == word
}

func (p *parser) acceptWord(word string) bool {
	return p.isWord(p.pos, word) && p.accept(lex.Lower)
}

// link notes that the tree grows one level deeper. Whoever builds a chain
// restores p.depth at its end.
func (p *parser) link() {
	if p.depth++; p.depth > p.limits.Depth {
		panic(limit.Exceeded(p.here(), "depth", p.limits.Depth, "this expression is too deep"))
	}
}

// deeper calls parse one level deeper in the tree.
func deeper[T any](p *parser, parse func(*parser) T) T {
	depth := p.depth
	p.link()
	result := limit.Descend(&p.stack, func() T { return parse(p) })
	p.depth = depth
	return result
}

// nested calls parse for a bracket or a block.
func nested[T any](p *parser, parse func(*parser) T) T {
	if p.nesting++; p.nesting > p.limits.Nesting {
		panic(limit.Exceeded(p.here(), "nesting", p.limits.Nesting, "this is nested too deeply"))
	}
	result := deeper(p, parse)
	p.nesting--
	return result
}

// list parses items up to a closing token, which it leaves. Commas separate
// them, and one may follow the last.
func list[T any](p *parser, closer lex.Kind, item func(*parser) T) []T {
	var items []T
	for p.kind() != closer {
		items = append(items, item(p))
		if !p.accept(lex.Comma) {
			break
		}
	}
	return items
}

// must returns value, or gives up on the declaration.
func must[T any](value T, failure *source.Diagnostic) T {
	if failure != nil {
		panic(failure)
	}
	return value
}
