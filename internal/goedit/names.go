package goedit

import (
	"go/ast"
	"go/token"
	"iter"
)

// Identifiers yields the identifiers in node that Go looks up or declares in a
// scope, which leaves out fields and methods. A key is taken for a field unless
// its literal spells out a map or an array.
func Identifiers(node ast.Node) iter.Seq[*ast.Ident] {
	return func(yield func(*ast.Ident) bool) {
		members := map[ast.Node]bool{}
		for n := range ast.Preorder(node) {
			switch n := n.(type) {
			case *ast.Ident:
				if !members[n] && !yield(n) {
					return
				}
			case *ast.File:
				members[n.Name] = true
			case *ast.SelectorExpr:
				members[n.Sel] = true
			case *ast.CompositeLit:
				markFieldKeys(members, n)
			case *ast.FuncDecl:
				members[n.Name] = n.Recv != nil
			case *ast.StructType:
				markNames(members, n.Fields)
			case *ast.InterfaceType:
				markNames(members, n.Methods)
			}
		}
	}
}

func markFieldKeys(set map[ast.Node]bool, literal *ast.CompositeLit) {
	switch literal.Type.(type) {
	case *ast.MapType, *ast.ArrayType:
		return
	}
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			set[pair.Key] = true
		}
	}
}

func markNames(set map[ast.Node]bool, fields *ast.FieldList) {
	for _, field := range fields.List {
		for _, name := range field.Names {
			set[name] = true
		}
	}
}

// Names returns the names of the [Identifiers] of node.
func Names(node ast.Node) map[string]bool {
	names := map[string]bool{}
	for id := range Identifiers(node) {
		names[id.Name] = true
	}
	return names
}

// Bound returns the names that node declares, in any scope.
func Bound(node ast.Node) map[string]bool {
	declaring := map[ast.Node]bool{}
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.FieldList:
			markNames(declaring, n)
		case *ast.FuncDecl:
			declaring[n.Name] = true
		case *ast.TypeSpec:
			declaring[n.Name] = true
		case *ast.ValueSpec:
			for _, name := range n.Names {
				declaring[name] = true
			}
		case *ast.AssignStmt:
			for _, left := range n.Lhs {
				declaring[left] = n.Tok == token.DEFINE
			}
		case *ast.RangeStmt:
			declaring[n.Key], declaring[n.Value] = n.Tok == token.DEFINE, n.Tok == token.DEFINE
		}
	}
	bound := map[string]bool{}
	for id := range Identifiers(node) {
		if declaring[id] {
			bound[id.Name] = true
		}
	}
	return bound
}

// A Qualified is a use of a name that another package declares.
type Qualified struct {
	*ast.SelectorExpr
	Path string
}

// Qualified returns the uses of imports in node. No local may hide an import.
func (imports Imports) Qualified(node ast.Node) []Qualified {
	paths := map[string]string{}
	for path := range imports {
		paths[imports.Name(path)] = path
	}
	var uses []Qualified
	for n := range ast.Preorder(node) {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && paths[id.Name] != "" {
				uses = append(uses, Qualified{selector, paths[id.Name]})
			}
		}
	}
	return uses
}
