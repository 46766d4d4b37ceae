package goedit

import (
	"go/ast"
	"go/build/constraint"
	"slices"
	"strings"
)

// BuildConstraint returns that of the go:build line of file, or nil.
func BuildConstraint(file *ast.File) constraint.Expr {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if comment.Pos() < file.Package && constraint.IsGoBuild(comment.Text) {
				x, _ := constraint.Parse(comment.Text)
				return x
			}
		}
	}
	return nil
}

// And returns x && y, without repeating a term. Nil is the constraint that
// always holds.
func And(x, y constraint.Expr) constraint.Expr {
	for _, term := range terms(y) {
		if x == nil {
			x = term
		} else if !slices.ContainsFunc(terms(x), func(known constraint.Expr) bool { return known.String() == term.String() }) {
			x = &constraint.AndExpr{X: x, Y: term}
		}
	}
	return x
}

// terms returns the operands of a conjunction.
func terms(x constraint.Expr) []constraint.Expr {
	switch x := x.(type) {
	case nil:
		return nil
	case *constraint.AndExpr:
		return append(terms(x.X), terms(x.Y)...)
	}
	return []constraint.Expr{x}
}

// Constrain returns a generated file of Go or assembly that is built only where
// x holds too. The file's first paragraph is its header.
func Constrain(text []byte, x constraint.Expr) []byte {
	if x == nil {
		return text
	}
	header, rest, _ := strings.Cut(string(text), "\n\n")
	line, after, _ := strings.Cut(rest, "\n")
	if own, err := constraint.Parse(line); err == nil {
		x, rest = And(own, x), strings.TrimPrefix(after, "\n")
	}
	return []byte(header + "\n\n//go:build " + x.String() + "\n\n" + rest)
}
