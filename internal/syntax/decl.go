package syntax

import (
	"go/constant"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/source"
)

// A Program is a file with all that it needs from elsewhere.
type Program struct {
	Main *File
	// Prelude is the library module that every other file sees.
	Prelude *File
	// Files lists every file once, each after those that it requires.
	Files []*File
	// Defines holds the expressions that replace the bodies of constants in
	// Main, by name.
	Defines map[string]Expr
}

// A File is one parsed module.
type File struct {
	Source *source.File
	Decls  []Decl
	// Comments lists every comment, in order.
	Comments []source.Span
	// Loops lists every for and while, each after those inside it.
	Loops []source.Span
	// Shadowed lists the places where a word such as "return" stands as its
	// keyword would, but is a name because the file binds or requires one so
	// spelled.
	Shadowed []Shadowed
}

// A Shadowed is a phrase that would read differently if Word were a keyword.
type Shadowed struct {
	source.Span
	Word string
	// Binder is where the name is bound.
	Binder source.Span
}

// Explain adds to d why the word is a name.
func (s Shadowed) Explain(d *source.Diagnostic) {
	d.Notef(s.Binder, "the name %s is bound here", s.Word)
	d.Hintf("`%s` is a name in this file, and not a keyword; rename it to use the keyword", s.Word)
}

// ExplainShadowed adds to d, if it is about a Shadowed phrase of f, why the
// keyword is a name there.
func (f *File) ExplainShadowed(d *source.Diagnostic) {
	for _, s := range f.Shadowed {
		if s.File == d.Span.File && s.Start <= d.Span.End && d.Span.Start <= s.End {
			s.Explain(d)
			return
		}
	}
}

// A Decl is a top-level declaration. Its span takes in the final ";;".
type Decl interface {
	Pos() source.Span
	decl()
}

type (
	// A Require is "require A/B".
	Require struct {
		source.Span
		Path []*Ident
		// File is set by the loader.
		File *File
	}

	// A Def is "[export [fast] [tagged] [inplace]] Name Params [: Type] = Body". If a
	// parameter is annotated, Type is that of the result; if none is, it is
	// that of Name itself.
	Def struct {
		source.Span
		// Doc is the text of the comment directly above, without its markers.
		Doc                           string
		Export, Fast, Tagged, Inplace bool
		Name                          *Ident
		Params                        []*Param
		Type, Body                    Expr
	}

	// A Data is "data Params Name = Cons". The mode, if any, is on Name.
	Data struct {
		source.Span
		Doc    string
		Params []*Entry
		Name   *Ident
		Cons   []*Con
	}

	// A Mode is "mode Name Discipline [total] [below ...] [above ...]".
	Mode struct {
		source.Span
		Name *Ident
		// Discipline is unrestricted, affine, strict or linear.
		Discipline   *Ident
		Total        bool
		Below, Above []*Ident
	}

	// An Extern is `extern Name = ["Package".]GoName`. The loader sets one of
	// Func, Const and Type; Const comes with a Type unless it is untyped.
	Extern struct {
		source.Span
		Name    *Ident
		Package string
		GoName  *Ident

		Func  *gotype.Func
		Const constant.Value
		Type  *gotype.Type
		// Converted says that Const is a uintptr, which Go code must convert to use.
		Converted bool
	}

	// A BadDecl stands for a declaration that did not parse, so that uses of
	// the names it seemed to declare raise no further errors.
	BadDecl struct {
		source.Span
		Names []*Ident
	}
)

// A Con is "Name [of A * B ...]".
type Con struct {
	Name   *Ident
	Fields []Expr
}

func (*Require) decl() {}
func (*Def) decl()     {}
func (*Data) decl()    {}
func (*Mode) decl()    {}
func (*Extern) decl()  {}
func (*BadDecl) decl() {}
