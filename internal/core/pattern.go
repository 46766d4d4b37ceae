package core

import (
	"slices"

	"example.com/elevator/internal/source"
)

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

	// A SuspPattern fits a template that Code would build from some values of
	// Holes. Each of those occurs once in Code: a template as "force a @ (names)",
	// and a scalar as "force (lift n)".
	SuspPattern struct {
		source.Span
		Holes []*Var
		Code  *Susp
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
	case *SuspPattern:
		return append(vars, p.Holes...)
	}
	return vars
}

// EachSuspPattern calls visit on the patterns on templates in p.
func EachSuspPattern(p Pattern, visit func(*SuspPattern)) {
	var parts []Pattern
	switch p := p.(type) {
	case *SuspPattern:
		visit(p)
	case *LoadPattern:
		EachSuspPattern(p.Inner, visit)
	case *TuplePattern:
		parts = p.Elems
	case *ConPattern:
		parts = p.Fields
	}
	for _, part := range parts {
		EachSuspPattern(part, visit)
	}
}

// Hole returns the variable that t, a part of p's Code, is the hole for, or nil.
func (p *SuspPattern) Hole(t Term) *Var {
	force, ok := t.(*Force)
	if !ok {
		return nil
	}
	head := force.Template
	if lift, ok := head.(*Builtin); ok && lift.Prim == Lift && len(lift.Args) == 1 {
		head = lift.Args[0]
	}
	if ref, ok := head.(*Ref); ok && slices.Contains(p.Holes, ref.Var) {
		return ref.Var
	}
	return nil
}

// FitsAll reports whether p is one hole over the whole context.
func (p *SuspPattern) FitsAll() bool {
	hole := p.Hole(p.Code.Body)
	if hole == nil {
		return false
	}
	up, ok := Resolve(hole.Type).(*Up)
	return ok && len(up.Context) == len(p.Code.Params)
}

func (*VarPattern) pattern()   {}
func (*LitPattern) pattern()   {}
func (*TuplePattern) pattern() {}
func (*ConPattern) pattern()   {}
func (*LoadPattern) pattern()  {}
func (*SuspPattern) pattern()  {}
