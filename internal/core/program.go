package core

import "example.com/elevator/internal/source"

// A Program is a checked file with all that it uses.
type Program struct {
	File *source.File
	Spec *Spec
	// Defs lists the definitions that were checked, in a fixed order.
	Defs []*Def
	// Exports lists the exports of File, in source order.
	Exports []*Export
}

// A Def is a closed definition at one mode. A source definition that serves
// several modes gives one Def for each.
type Def struct {
	Name string
	Span source.Span
	Type Type
	Body Term
	// Generator marks a definition with static parameters: a function at C
	// that gives a template.
	Generator bool
}

// An Export is a definition that becomes a Go function.
type Export struct {
	Def          *Def
	Doc          string
	Fast, Tagged bool
	// Inplace lets a written array be the same slice as one that is only read.
	Inplace bool
}

// A Family is a data declaration in the source, whatever its mode.
type Family struct {
	Name string
	Span source.Span
	Doc  string
	// List marks the library's list, whose constructors are Nil and Cons.
	List bool
}

// A DataDecl is a data type at one mode. Those of one Family have the same
// constructors in the same order.
type DataDecl struct {
	Family *Family
	At     *Mode
	Params []*Var
	Cons   []*Con
}

// A Con is a constructor. Its Fields are in the scope of its type's Params.
type Con struct {
	Name   string
	Span   source.Span
	Decl   *DataDecl
	Index  int
	Fields []Type
}

// Fields returns the types of the fields that con has in t.
func (t *Data) Fields(con *Con) []Type {
	if len(t.Args) == 0 {
		return con.Fields
	}
	return Bind(t.Decl.Params, t.Args).Types(con.Fields)
}

// Staged is a program after generation time: what the backend compiles. Its
// terms are graphs, in which a splice is a Force of a shared Susp; only by-name
// evaluation, which reads an argument once however often it is mentioned,
// keeps their size from exploding.
type Staged struct {
	Program *Program
	// Values holds the value of each export, with its splices done. It has the
	// type of the export's Def.
	Values map[*Export]Term
	// Bodies holds the body, with its splices done, of every definition that
	// Values and Bodies mention.
	Bodies map[*Def]Term
}
