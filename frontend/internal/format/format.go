// Package format lays out source in the one standard style.
//
// The formatter never rebuilds text from the tree. It copies the tokens and
// comments in order, and decides only the white space between them, so that it
// cannot lose either. Line breaks are the author's. The tree is walked
// alongside, to tell how far to indent a token if it starts a line, and which
// of its roles a token such as "-" or "[" plays.
package format

import (
	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/internal/syntax"
)

// step is the width of one level of indentation.
const step = 2

// File returns the text of a file that parsed without errors.
func File(parsed parse.Result) []byte {
	p := &printer{text: parsed.File.Source.Text, tokens: parsed.Tokens, comments: parsed.File.Comments}
	for _, decl := range parsed.File.Decls {
		p.decl(decl)
	}
	p.begin(0)
	return p.bytes()
}

func (p *printer) decl(decl syntax.Decl) {
	p.mustBreak = true
	p.begin(0)
	switch decl := decl.(type) {
	case *syntax.Def:
		// The head goes on further in than the body, to stand apart from it.
		p.level = step
		p.params(decl.Params, 2*step)
		if decl.Type != nil {
			p.child(decl.Type, 2*step, 2*step)
		}
		p.upTo(decl.Body.Pos().Start, step)
		p.level = 0
		p.expr(decl.Body, step, hanging)
	case *syntax.Data:
		p.entries(decl.Params, 2*step, 2*step)
		for _, con := range decl.Cons {
			p.upTo(con.Name.Start, step)
			p.token(2 * step)
			for _, field := range con.Fields {
				p.child(field, 3*step, 3*step)
			}
		}
	}
	p.upTo(decl.Pos().End, step)
}

func (p *printer) params(params []*syntax.Param, indent int) {
	for _, param := range params {
		p.upTo(param.Start, indent)
		p.token(indent)
		p.pattern(param.Pattern, indent+step)
		if param.Type != nil {
			p.child(param.Type, indent+step, indent+step)
		}
		p.upTo(param.End, indent+step)
	}
}

// entries prints a context. outer is the indentation of what comes before it.
func (p *printer) entries(entries []*syntax.Entry, outer, inner int) {
	for _, entry := range entries {
		p.upTo(entry.Name.Start, outer)
		p.token(inner)
		if entry.Type != nil {
			p.child(entry.Type, inner+step, inner+step)
		}
	}
}
