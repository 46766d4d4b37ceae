package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
)

// cTypes holds C's name for each Go type that a case may use.
var cTypes = map[string]string{
	"float32": "float", "float64": "double", "int": "long", "int32": "int", "int16": "short", "uint8": "unsigned char",
}

// inC returns the Go body of l as C statements, which make the same accesses in
// the same order. A slice becomes a pointer.
func inC(l loop) (string, error) {
	function, err := parser.ParseExpr("func() {\n" + l.Go + "\n}")
	if err != nil {
		return "", fmt.Errorf("case %s: %w", l.Name, err)
	}
	t := translator{loop: l}
	text := t.stmt(function.(*ast.FuncLit).Body)
	return text, t.err
}

type translator struct {
	loop
	err error
}

func (t *translator) refuse(what string) string {
	t.err = fmt.Errorf("case %s: %s has no translation to C", t.Name, what)
	return ""
}

func (t *translator) stmt(s ast.Stmt) string {
	switch s := s.(type) {
	case *ast.BlockStmt:
		text := "{\n"
		for _, nested := range s.List {
			text += t.stmt(nested) + "\n"
		}
		return text + "}"
	case *ast.IfStmt:
		if s.Init != nil {
			break
		}
		text := "if (" + t.expr(s.Cond) + ") " + t.stmt(s.Body)
		if s.Else != nil {
			text += " else " + t.stmt(s.Else)
		}
		return text
	case *ast.ForStmt:
		return fmt.Sprintf("for (%s; %s; %s) %s", t.simple(s.Init), t.expr(s.Cond), t.simple(s.Post), t.stmt(s.Body))
	case *ast.RangeStmt:
		if s.Key == nil || s.Value != nil {
			break
		}
		return fmt.Sprintf("for (long %s = 0; %[1]s < %s; %[1]s++) %[3]s", t.expr(s.Key), t.expr(s.X), t.stmt(s.Body))
	case *ast.ReturnStmt:
		if len(s.Results) == 1 {
			return "return " + t.expr(s.Results[0]) + ";"
		}
	case *ast.BranchStmt:
		if s.Label == nil {
			return s.Tok.String() + ";"
		}
	}
	return t.simple(s) + ";"
}

// simple translates the statements that may stand in the header of a loop.
func (t *translator) simple(s ast.Stmt) string {
	switch s := s.(type) {
	case nil:
		return ""
	case *ast.IncDecStmt:
		return t.expr(s.X) + s.Tok.String()
	case *ast.DeclStmt:
		spec, ok := s.Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec)
		if ok && len(spec.Names) == 1 && spec.Values == nil {
			return cTypes[types.ExprString(spec.Type)] + " " + spec.Names[0].Name + " = 0"
		}
	case *ast.AssignStmt:
		if len(s.Lhs) != 1 {
			break
		}
		target, value := t.expr(s.Lhs[0]), t.expr(s.Rhs[0])
		switch {
		case s.Tok != token.DEFINE:
			return target + " " + s.Tok.String() + " " + value
		case strings.Trim(value, "(-0123456789)") == "":
			return "long " + target + " = " + value
		}
		return "__auto_type " + target + " = " + value
	}
	return t.refuse(fmt.Sprintf("a statement of type %T", s))
}

func (t *translator) expr(e ast.Expr) string {
	switch e := e.(type) {
	case nil:
		return ""
	case *ast.Ident:
		return e.Name
	case *ast.BasicLit:
		if e.Kind == token.FLOAT && t.Type == "float32" {
			return e.Value + "f"
		}
		return e.Value
	case *ast.ParenExpr:
		return t.expr(e.X)
	case *ast.UnaryExpr:
		return "(" + strings.Replace(e.Op.String(), "^", "~", 1) + t.expr(e.X) + ")"
	case *ast.BinaryExpr:
		return "(" + t.expr(e.X) + " " + e.Op.String() + " " + t.expr(e.Y) + ")"
	case *ast.IndexExpr:
		return t.expr(e.X) + "[" + t.expr(e.Index) + "]"
	case *ast.SliceExpr:
		if e.Low == nil {
			return t.expr(e.X)
		}
		return "(" + t.expr(e.X) + " + " + t.expr(e.Low) + ")"
	case *ast.CallExpr:
		name, x := t.expr(e.Fun), t.expr(e.Args[0])
		switch {
		case cTypes[name] != "":
			return "((" + cTypes[name] + ")" + x + ")"
		case name == "abs":
			return "__builtin_fabsf(" + x + ")"
		case (name == "min" || name == "max") && len(e.Args) == 2:
			order := map[string]string{"min": "<", "max": ">"}[name]
			return fmt.Sprintf("(%s %s %s ? %[1]s : %[3]s)", x, order, t.expr(e.Args[1]))
		}
	}
	return t.refuse(types.ExprString(e))
}
