package parse

import (
	"go/constant"
	"slices"
	"strings"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (p *parser) decl() syntax.Decl {
	p.declStart, p.nesting, p.depth = p.pos, 0, 0
	p.inData = p.kind() == lex.Data
	switch {
	case p.kind() == lex.Require:
		return p.require()
	case p.kind() == lex.Data:
		return p.data()
	case p.atMode():
		return p.mode()
	case p.isWord(p.pos, "extern") && p.peek(1).IsName() && p.peek(2) == lex.Equals:
		return p.extern()
	}
	return p.def()
}

// finish takes the ";;" of a declaration and returns the span of the whole.
func (p *parser) finish() source.Span {
	p.expect(lex.SemiSemi)
	return p.since(p.span(p.declStart))
}

func (p *parser) require() syntax.Decl {
	p.next()
	if p.kind() == lex.Quoted {
		panic(p.expected("the name of a module").Hintf("`require Dsp/Window;;` loads Dsp/Window.elev"))
	}
	require := &syntax.Require{}
	for more := true; more; more = p.accept(lex.Slash) {
		require.Path = append(require.Path, p.anyIdent("the name of a module"))
	}
	require.Span = p.finish()
	return require
}

func (p *parser) data() syntax.Decl {
	data := &syntax.Data{Doc: p.doc()}
	p.next()
	switch {
	case p.kind() == lex.Lower && p.peek(1) != lex.Equals && p.peek(1) != lex.Less:
		data.Params = []*syntax.Entry{{Name: p.binder("a type parameter")}}
	case p.kind() == lex.LParen:
		data.Params = p.dataParams()
	}
	if p.kind() == lex.Lower && p.peek(1).IsName() {
		panic(p.expected("the name of the type").Hintf("several type parameters are written `data (a, b) Pair`"))
	}
	data.Name = p.upperWithMode("the name of the type")
	if p.accept(lex.Equals) {
		p.accept(lex.Bar)
		for more := true; more; more = p.accept(lex.Bar) {
			data.Cons = append(data.Cons, p.constructor())
		}
	}
	data.Span = p.finish()
	return data
}

func (p *parser) upperWithMode(what string) *syntax.Ident {
	if p.kind() != lex.Upper {
		panic(p.expectedName(lex.Upper, what))
	}
	return p.identWithMode()
}

func (p *parser) dataParams() []*syntax.Entry {
	open := p.next()
	var params []*syntax.Entry
	for more := true; more; more = p.accept(lex.Star) || p.accept(lex.Comma) {
		param := &syntax.Entry{Name: p.binder("a type parameter")}
		if p.accept(lex.Colon) {
			param.Type = p.application(p.atom())
		}
		params = append(params, param)
	}
	p.close(lex.RParen, open)
	return params
}

func (p *parser) constructor() *syntax.Con {
	con := &syntax.Con{Name: p.upperWithMode("a constructor")}
	if p.kind().StartsAtom() && !p.token(p.pos).First {
		panic(p.missing(lex.Of).Hintf("fields are written `%s of A * B`", con.Name.Name))
	}
	if !p.accept(lex.Of) {
		return con
	}
	rest := p.typ()
	for {
		product, ok := rest.(*syntax.Binary)
		if !ok || product.Op != "*" {
			break
		}
		con.Fields = append(con.Fields, product.Y)
		rest = product.X
	}
	con.Fields = append(con.Fields, rest)
	slices.Reverse(con.Fields)
	return con
}

// atMode reports whether a mode declaration comes next, and not the definition
// of a function called mode.
func (p *parser) atMode() bool {
	if !p.isWord(p.pos, "mode") || !p.peek(1).IsName() {
		return false
	}
	for n := 2; ; n++ {
		switch kind := p.peek(n); {
		case kind == lex.SemiSemi, kind == lex.Semi, kind == lex.EOF, kind.IsName() && p.atMargin(p.pos+n):
			return true
		case !kind.IsName() && kind != lex.Comma:
			return kind.IsKeyword()
		}
	}
}

var disciplines = []string{"unrestricted", "affine", "strict", "linear"}

func (p *parser) mode() syntax.Decl {
	p.next()
	mode := &syntax.Mode{Name: p.ident(lex.Upper, "the name of a mode")}
	mode.Total = p.acceptWord("total")
	if !slices.Contains(disciplines, p.here().Text()) {
		panic(p.expected("`unrestricted`, `affine`, `strict` or `linear`"))
	}
	mode.Discipline = p.anyIdent("a discipline")
	for p.kind() == lex.Lower {
		switch {
		case p.acceptWord("total"):
			mode.Total = true
		case p.acceptWord("below"):
			mode.Below = append(mode.Below, p.modeNames()...)
		case p.acceptWord("above"):
			mode.Above = append(mode.Above, p.modeNames()...)
		default:
			panic(p.expected("`total`, `below`, `above` or `;;`"))
		}
	}
	mode.Span = p.finish()
	return mode
}

func (p *parser) modeNames() []*syntax.Ident {
	var names []*syntax.Ident
	for names == nil || p.kind() == lex.Upper {
		names = append(names, p.ident(lex.Upper, "a mode"))
		p.accept(lex.Comma)
	}
	return names
}

func (p *parser) extern() syntax.Decl {
	p.next()
	extern := &syntax.Extern{Name: p.bind(p.anyIdent("a name"))}
	p.expect(lex.Equals)
	if p.kind() == lex.Quoted {
		at, path := p.here(), p.literal()
		if path.Kind() != constant.String || constant.StringVal(path) == "" {
			panic(source.Errorf(at, "expected an import path in double quotes"))
		}
		extern.Package = constant.StringVal(path)
		p.expect(lex.Dot)
	}
	if p.kind().IsKeyword() { // Go has other keywords, so "load" may be its name.
		p.tokens[p.pos].Kind = lex.Lower
	}
	extern.GoName = p.anyIdent("the name of a Go function, constant or type")
	if extern.Package == "" && (p.kind() == lex.Dot || p.kind() == lex.Selector) {
		panic(source.Errorf(extern.GoName.Span, "a package is named by its import path, in quotes").
			Hintf("write `%q.%s`", extern.GoName.Name, p.span(p.pos+1).Text()))
	}
	extern.Span = p.finish()
	return extern
}

// doc returns the text of the comments directly above the next token, each of
// which starts its own line.
func (p *parser) doc() string {
	below, floor := p.here().Start, int32(0)
	if p.pos > 0 {
		floor = p.tokens[p.pos-1].End
	}
	i, _ := slices.BinarySearchFunc(p.comments, below, func(c source.Span, at int32) int { return int(c.Start - at) })
	var parts []string
	for _, comment := range slices.Backward(p.comments[:i]) {
		if comment.Start < floor || strings.Count(p.file.Text[comment.End:below], "\n") > 1 {
			break
		}
		before := strings.TrimRight(p.file.Text[:comment.Start], " \t\f\v")
		if before != "" && !strings.HasSuffix(before, "\n") {
			break
		}
		parts = append(parts, commentText(comment.Text()))
		below = comment.Start
	}
	slices.Reverse(parts)
	return strings.Join(parts, "\n")
}

func commentText(comment string) string {
	if line, ok := strings.CutPrefix(comment, "--"); ok {
		return strings.TrimRight(strings.TrimPrefix(line, " "), " \t")
	}
	inside := strings.TrimSuffix(strings.TrimPrefix(comment, "{-"), "-}")
	lines := strings.Split(strings.TrimSpace(inside), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return strings.Join(lines, "\n")
}
