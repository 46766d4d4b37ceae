package syntax

import (
	"go/constant"

	"example.com/elevator/internal/source"
)

// A Pattern takes a value apart. Parentheses leave no node.
type Pattern interface {
	Pos() source.Span
	pattern()
}

type (
	// A NamePattern binds a lower-case name, or nothing if that is "_".
	NamePattern struct {
		source.Span
		Name string
	}

	// A LiteralPattern is a number with its sign, a character or a string.
	LiteralPattern struct {
		source.Span
		Value constant.Value
	}

	// A ConPattern is "Name [Arg]". True and False are ConPatterns.
	ConPattern struct {
		source.Span
		Name *Ident
		Arg  Pattern
	}

	// A TuplePattern is "()" or "(p, q, ...)".
	TuplePattern struct {
		source.Span
		Elems []Pattern
	}

	// A LoadPattern is "load Inner".
	LoadPattern struct {
		source.Span
		Inner Pattern
	}

	// A ListPattern is "[p, q, ...]" or, with a Rest, "p :: q :: Rest".
	ListPattern struct {
		source.Span
		Elems []Pattern
		Rest  Pattern
	}

	// A SuspPattern takes a template apart. It is spelled as a Susp, whose body
	// may hold Holes and StaticHoles.
	SuspPattern struct {
		source.Span
		Open  bool
		Names []*Ident
		Body  Expr
		// Binds lists the names of the holes, from left to right, without "_".
		Binds []*Ident
	}
)

func (*NamePattern) pattern()    {}
func (*LiteralPattern) pattern() {}
func (*ConPattern) pattern()     {}
func (*TuplePattern) pattern()   {}
func (*LoadPattern) pattern()    {}
func (*ListPattern) pattern()    {}
func (*SuspPattern) pattern()    {}
