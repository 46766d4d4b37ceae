// Package sexpr prints syntax trees without their positions, for tests to
// compare.
package sexpr

import (
	"fmt"
	"go/constant"
	"reflect"
	"strings"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// String returns a node as "(Kind field ...)", leaving out the fields that are
// zero. Names and literals stand bare, and operators stand for their nodes.
func String(node any) string {
	switch n := node.(type) {
	case source.Span:
		return ""
	case *syntax.Ident:
		if n.Mode != nil {
			return n.Name + "<" + n.Mode.Name + ">"
		}
		return n.Name
	case *syntax.NamePattern:
		return n.Name
	case *syntax.Literal:
		return String(n.Value)
	case *syntax.LiteralPattern:
		return String(n.Value)
	case constant.Value:
		return n.ExactString()
	case *syntax.Binary:
		return fmt.Sprintf("(%s %s %s)", n.Op, String(n.X), String(n.Y))
	case *syntax.Unary:
		return fmt.Sprintf("(%s %s)", n.Op, String(n.X))
	case string:
		return fmt.Sprintf("%q", n)
	}
	v := reflect.Indirect(reflect.ValueOf(node))
	var parts []string
	if v.Kind() == reflect.Slice {
		for _, elem := range v.Seq2() {
			parts = append(parts, String(elem.Interface()))
		}
		return "[" + strings.Join(parts, " ") + "]"
	}
	parts = append(parts, v.Type().Name())
	for field, value := range v.Fields() {
		if value.IsZero() {
			continue
		}
		if value.Kind() == reflect.Bool {
			parts = append(parts, strings.ToLower(field.Name))
		} else if text := String(value.Interface()); text != "" {
			parts = append(parts, text)
		}
	}
	return "(" + strings.Join(parts, " ") + ")"
}
