package remark

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

const (
	// maxQuote is the most bytes of source that are quoted.
	maxQuote = 60
	// maxDepth is how many operations of a nameless value are spelled out.
	maxDepth = 3
	// unknown stands for what has no spelling.
	unknown = "..."
)

// ownMark starts the names that the source does not have. No Go name keeps it.
const ownMark = "%"

// Own returns a name for a value that the compiler has made, which notes never show.
func Own(name string) string { return ownMark + name }

func quoted(text string) string { return "`" + text + "`" }

// excerpt returns the text at span if it is the user's, and short.
func excerpt(span source.Span) (string, bool) {
	text := strings.Join(strings.Fields(span.Text()), " ")
	return text, text != "" && !span.File.Library && len(text) <= maxQuote
}

// Instr describes an access or an operation, as in "`xs[i - 1]`".
func Instr(in *ir.Instr) string {
	text, ok := excerpt(in.Span)
	if access, isAccess := in.Access(); isAccess {
		if target, isElement := element(text); ok && isElement {
			return quoted(target)
		}
		// The span may be that of a whole assignment, or of a call of the library.
		array, index := spell(access.Array, 0, true)+"[", spell(access.Index, maxDepth, false)
		if ok && strings.Contains(text, array) && !strings.Contains(index, unknown) {
			return quoted(strings.TrimSuffix(array+index+"]."+string(access.Path), "."))
		}
		return "an element of " + Value(access.Array.Root(), "an array")
	}
	switch {
	case ok:
		return quoted(text)
	case in.Op == ir.OpArith && in.Arith != num.Convert:
		return quoted(in.Arith.String())
	case in.Op == ir.OpExtern:
		return quoted(in.Extern.Name)
	}
	return "an operation"
}

// Name returns a name for a variable that holds what an access reaches.
func Name(access *ir.Instr) string {
	if text, isQuote := strings.CutPrefix(Instr(access), "`"); isQuote {
		return strings.TrimSuffix(text, "`")
	}
	return Own("element")
}

// element returns the xs[i] or xs[i].X with which text starts.
func element(text string) (string, bool) {
	open := strings.IndexByte(text, '[')
	if open <= 0 || strings.ContainsAny(text[:open], " (") {
		return "", false
	}
	depth := 0
	for i, c := range text {
		switch {
		case c == '[':
			depth++
		case c == ']':
			depth--
		case c == ' ' && depth == 0:
			return text[:i], true
		}
	}
	return text, depth == 0
}

// Value describes v by its name or by how it is computed, as in "`n / 2`". If it
// has neither, it is otherwise.
func Value(v *ir.Value, otherwise string) string {
	if text := spell(v, maxDepth, false); text != unknown {
		return quoted(text)
	}
	return otherwise
}

// spell returns v as an expression, in parentheses if it is an operand that needs them.
func spell(v *ir.Value, depth int, operand bool) string {
	if c, known := v.Constant(); known && c.Kind == num.Int && c.Int() == math.MaxInt64 {
		return unknown
	} else if known {
		return c.String()
	}
	if v.Name != "" && !strings.HasPrefix(v.Name, ownMark) {
		return v.Name
	}
	in := v.Def
	if in == nil || depth == 0 {
		return unknown
	}
	arg := func(i int) string { return spell(in.Args[i], depth-1, true) }
	var text string
	switch {
	case in.Op == ir.OpLen:
		return "len " + arg(0)
	case in.Op == ir.OpLoad:
		return fmt.Sprintf("%s[%s]", arg(0), spell(in.Args[1], depth-1, false))
	case in.Op != ir.OpArith:
		return unknown
	case in.Arith == num.Convert:
		return spell(in.Args[0], depth, operand)
	case in.Arith == num.Add && strings.HasPrefix(arg(1), "-"):
		text = arg(0) + " - " + arg(1)[1:]
	case in.Arith.IsInfix():
		text = fmt.Sprint(arg(0), " ", in.Arith, " ", arg(1))
	default:
		text = in.Arith.String()
		for i := range in.Args {
			text += " " + arg(i)
		}
	}
	if operand {
		return "(" + text + ")"
	}
	return text
}

// Poly describes p, as in "`i * n + j - 1`".
func Poly(p affine.Poly) string { return quoted(spellPoly(p)) }

func spellPoly(p affine.Poly) string {
	var text strings.Builder
	add := func(scale int64, factors []string) {
		switch {
		case text.Len() > 0 && scale < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		case scale < 0:
			text.WriteString("-")
		}
		if size := max(scale, -scale); size != 1 || len(factors) == 0 {
			factors = slices.Insert(factors, 0, fmt.Sprint(size))
		}
		text.WriteString(strings.Join(factors, " * "))
	}
	for _, positive := range []bool{true, false} {
		for _, t := range p.Terms {
			var factors []string
			for _, a := range t.Atoms {
				factors = append(factors, spellAtom(a, len(t.Atoms) > 1 || t.Scale != 1 || len(p.Terms) > 1))
			}
			if t.Scale > 0 == positive {
				add(t.Scale, factors)
			}
		}
	}
	if p.Const != 0 || p.IsConst() {
		add(p.Const, nil)
	}
	return text.String()
}

func spellAtom(a affine.Atom, operand bool) string {
	if a.IsLen() {
		return "len " + spell(a.Value, maxDepth, true)
	}
	return spell(a.Value, maxDepth, operand)
}

// AnyOf describes the condition that one of ps is at least zero, as in
// "`k >= 0` or `k <= -8`".
func AnyOf(ps ...affine.Poly) string {
	var texts []string
	for _, p := range ps {
		texts = append(texts, comparison(p, ">=", "<="))
	}
	if len(ps) == 2 && ps[0].Plus(ps[1]).Is(-2) {
		texts = []string{comparison(ps[0].Shift(1), "!=", "!=")}
	}
	if text := strings.Join(texts, " or "); !strings.Contains(text, unknown) {
		return text
	}
	return "a test of its bounds passes"
}

// comparison describes p op 0 without negative terms. Mirrored is op with its
// operands exchanged.
func comparison(p affine.Poly, op, mirrored string) string {
	if !slices.ContainsFunc(p.Terms, func(t affine.Term) bool { return t.Scale > 0 }) {
		p, op = p.Scaled(-1), mirrored
	}
	left := affine.Poly{Terms: slices.DeleteFunc(slices.Clone(p.Terms), func(t affine.Term) bool { return t.Scale < 0 })}
	return quoted(spellPoly(left) + " " + op + " " + spellPoly(left.Minus(p)))
}
