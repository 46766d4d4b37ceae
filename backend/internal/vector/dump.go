package vector

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/remark"
)

// Dump returns p as text, with a line for each node.
func (p *Plan) Dump() string {
	d := dumper{names: map[*Node]string{}}
	d.loop(p.Root, "")
	for _, result := range p.Results {
		fmt.Fprintf(&d, "result %s\n", d.operands(result.Parts, ""))
	}
	return d.String()
}

type dumper struct {
	strings.Builder
	names map[*Node]string
}

func spell(p affine.Poly) string { return strings.Trim(remark.Poly(p), "`") }

func (d *dumper) loop(l *Loop, indent string) {
	var variables []string
	for _, c := range l.AllCarried() {
		variables = append(variables, d.name(c.Value)+" = "+d.node(c.Init, indent))
	}
	kind := "loop"
	if l.Vector {
		kind = "vector loop"
	}
	fmt.Fprintf(d, "%s%s %s in %s .. %s", indent, kind, spell(l.Counter.Poly()), spell(l.From), spell(l.To))
	if l.Unroll != 0 {
		fmt.Fprintf(d, ", unrolled by %d, remainder %t", l.Unroll, l.Remainder)
	}
	fmt.Fprintf(d, " (%s)\n", strings.Join(variables, ", "))
	inner := indent + "  "
	for _, n := range l.Body {
		if n.Op == Run {
			d.loop(n.Loop, inner)
		} else {
			d.node(n, inner)
		}
	}
	for _, c := range l.AllCarried() {
		fmt.Fprintf(d, "%snext %s = %s, finally %s\n", inner, d.name(c.Value), d.node(c.Next, inner), d.name(c.Final))
	}
}

func (d *dumper) name(n *Node) string {
	if d.names[n] == "" {
		d.names[n] = fmt.Sprint("v", len(d.names))
	}
	return d.names[n]
}

func (d *dumper) operands(nodes []*Node, indent string) string {
	var names []string
	for _, n := range nodes {
		names = append(names, d.node(n, indent))
	}
	return strings.Join(names, " ")
}

// node prints n, after its operands, unless it has been printed, and returns its name.
func (d *dumper) node(n *Node, indent string) string {
	switch {
	case n.Op == Const:
		return n.Const.String()
	case d.names[n] != "" || n.Op == Variable:
		return d.name(n)
	}
	words := slices.DeleteFunc([]string{n.Op.String(), details(n), d.operands(n.Args, indent)}, func(word string) bool { return word == "" })
	if n.Op.IsEffect() {
		fmt.Fprintf(d, "%s%s\n", indent, strings.Join(words, " "))
		return ""
	}
	fmt.Fprintf(d, "%s%s : %v = %s\n", indent, d.name(n), n.Kind, strings.Join(words, " "))
	return d.name(n)
}

func (a *Array) String() string {
	if a.Param == nil {
		return "table"
	}
	return a.Param.Name
}

// details describes what n has besides its operands.
func details(n *Node) string {
	switch {
	case n.Param != nil:
		return n.Param.Name
	case n.Op == Counter:
		return spell(n.Loop.Counter.Poly())
	case n.Op == Store:
		return fmt.Sprintf("%v at byte %s + %v", n.Stream.Array, spell(n.Stream.Base), n.Offsets)
	case n.Stream != nil:
		return fmt.Sprintf("%v at byte %s", n.Stream.Array, spell(n.Stream.Base.Shift(n.Imm)))
	case n.Array != nil:
		return n.Array.String()
	case n.Op == Scan:
		return Op(n.Imm).String()
	case n.Op == Logic || ShiftLeft <= n.Op && n.Op <= RotateLeft || n.Op == RotateBytes:
		return fmt.Sprintf("[%d]", n.Imm)
	}
	return ""
}
