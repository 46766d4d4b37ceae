package core

import "example.com/elevator/internal/source"

// A Pattern takes a value apart and binds its parts.
type Pattern interface {
	Pos() source.Span
	pattern()
}

type (
	// A VarPattern binds the whole value. The wildcard is a variable named "_",
	// so that the usage rules cover it.
	VarPattern struct {
		source.Span
		Var *Var
	}

	// A LitPattern fits a scalar equal to Lit.
	LitPattern struct{ *Lit }

	// A TuplePattern fits a Tuple.
	TuplePattern struct {
		source.Span
		Elems []Pattern
	}

	// A ConPattern fits a Construct, with one pattern for each field.
	ConPattern struct {
		source.Span
		Con    *Con
		Fields []Pattern
	}

	// A LoadPattern fits a Store.
	LoadPattern struct {
		source.Span
		Inner Pattern
	}
)

// Bound appends the variables that p binds to vars, from left to right.
func Bound(vars []*Var, p Pattern) []*Var {
	switch p := p.(type) {
	case *VarPattern:
		return append(vars, p.Var)
	case *TuplePattern:
		for _, elem := range p.Elems {
			vars = Bound(vars, elem)
		}
	case *ConPattern:
		for _, field := range p.Fields {
			vars = Bound(vars, field)
		}
	case *LoadPattern:
		return Bound(vars, p.Inner)
	}
	return vars
}

func (*VarPattern) pattern()   {}
func (*LitPattern) pattern()   {}
func (*TuplePattern) pattern() {}
func (*ConPattern) pattern()   {}
func (*LoadPattern) pattern()  {}
