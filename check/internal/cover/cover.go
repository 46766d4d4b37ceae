// Package cover finds the values that a match misses.
//
// The arms form a matrix with a row for each. A value is missed if, for some
// constructor of the first column, the rows that accept it miss a value of its
// fields and the other columns; or if the column names too few constructors and
// the rows that accept anything there miss a value of the other columns.
package cover

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// Check returns a warning if m misses a value.
func Check(m *core.Match) source.Diagnostics {
	if len(m.Arms) == 0 {
		return nil
	}
	rows := make([]row, len(m.Arms))
	for i, arm := range m.Arms {
		if irrefutable(arm.Pattern) {
			return nil
		}
		rows[i] = row{arm.Pattern}
	}
	s := search{budget: budget}
	example, found := s.missed(rows, 1)
	if !found {
		return nil
	}
	if m.Form == core.LetForm {
		return source.Diagnostics{source.Warningf(m.Arms[0].Pattern.Pos(), "this pattern misses %s", example[0]).
			Hintf("such a value makes the program panic here; use match to handle it")}
	}
	at := m.Span
	at.End = max(at.Start, m.Scrutinee.Pos().End)
	return source.Diagnostics{source.Warningf(at, "this match misses %s", example[0]).
		Hintf("such a value makes the program panic here")}
}

func irrefutable(p core.Pattern) bool {
	switch p := p.(type) {
	case *core.VarPattern:
		return true
	case *core.SuspPattern:
		return p.FitsAll()
	case *core.LoadPattern:
		return irrefutable(p.Inner)
	case *core.TuplePattern:
		return !slices.ContainsFunc(p.Elems, func(p core.Pattern) bool { return !irrefutable(p) })
	}
	return false
}

// A row holds nil where it accepts anything.
type row []core.Pattern

// budget bounds the cells that one search visits, as the problem is NP-hard. A
// search that runs out warns of nothing.
const budget = 1_000_000

type search struct{ budget int }

// A shape is what a pattern asks of the top of a value.
type shape struct {
	con     *core.Con
	literal num.Value
	load    bool
	// code marks a pattern on a template. No set of those covers all code.
	code  bool
	arity int
}

func split(p core.Pattern) (s shape, parts []core.Pattern, anything bool) {
	switch p := p.(type) {
	case *core.LitPattern:
		return shape{literal: p.Value, arity: -1}, nil, false
	case *core.ConPattern:
		return shape{con: p.Con, arity: len(p.Fields)}, p.Fields, false
	case *core.TuplePattern:
		return shape{arity: len(p.Elems)}, p.Elems, false
	case *core.LoadPattern:
		return shape{load: true, arity: 1}, []core.Pattern{p.Inner}, false
	case *core.SuspPattern:
		return shape{code: true}, nil, p.FitsAll()
	}
	return shape{}, nil, true
}

// missed returns a value for each of width columns, which together fit no row.
func (s *search) missed(rows []row, width int) (example []string, found bool) {
	if s.budget -= (len(rows) + 1) * (width + 1); s.budget < 0 {
		return nil, false
	}
	if len(rows) == 0 || width == 0 {
		return slices.Repeat([]string{"_"}, width), len(rows) == 0
	}
	var shapes []shape
	var open []row
	byShape := map[shape][]row{}
	for _, r := range rows {
		top, parts, anything := split(r[0])
		if anything {
			open = append(open, r[1:])
			continue
		}
		if byShape[top] == nil {
			shapes = append(shapes, top)
		}
		byShape[top] = append(byShape[top], slices.Concat(parts, r[1:]))
	}
	if absent, ok := absentFrom(shapes, byShape); ok {
		rest, found := s.missed(open, width-1)
		return slices.Insert(rest, 0, absent), found
	}
	for _, top := range shapes {
		arity, accepted := max(top.arity, 0), byShape[top]
		for _, r := range open {
			accepted = append(accepted, slices.Concat(make(row, arity), r))
		}
		if parts, found := s.missed(accepted, arity+width-1); found {
			return slices.Insert(parts[arity:], 0, top.text(slices.Clone(parts[:arity]))), true
		}
	}
	return nil, false
}

// absentFrom returns a value whose shape is none of the given ones.
func absentFrom(shapes []shape, present map[shape][]row) (string, bool) {
	if len(shapes) == 0 {
		return "_", true
	}
	var all []shape
	switch first := shapes[0]; {
	case first.code:
		return "other code", true
	case first.con != nil:
		for _, con := range first.con.Decl.Cons {
			all = append(all, shape{con: con, arity: len(con.Fields)})
		}
	case first.arity >= 0:
		return "", false
	case first.literal.Kind == num.Bool:
		all = []shape{{literal: num.OfBool(true), arity: -1}, {literal: num.OfBool(false), arity: -1}}
	case num.Integers.Has(first.literal.Kind):
		for n := range len(shapes) + 1 {
			all = append(all, shape{literal: num.OfInt(first.literal.Kind, int64(n)), arity: -1})
		}
	default:
		return "other values", true
	}
	for _, s := range all {
		if present[s] == nil {
			return s.text(slices.Repeat([]string{"_"}, max(s.arity, 0))), true
		}
	}
	return "", false
}

func (s shape) text(parts []string) string {
	switch {
	case s.arity < 0:
		return s.literal.String()
	case s.load:
		return parts[0]
	case s.con == nil:
		return "(" + strings.Join(parts, ", ") + ")"
	case s.arity == 0:
		return s.con.Name
	}
	return fmt.Sprintf("%s (%s)", s.con.Name, strings.Join(parts, ", "))
}
