package core

import (
	"go/types"
	"strings"

	"example.com/elevator/internal/num"
)

// A TypeFormat writes types and kinds as source text.
type TypeFormat struct {
	// Name names a variable. If it is nil, variables keep their own names.
	Name func(*Var) string
	// Plain leaves out modes, and what the notation added: the type as a user
	// of the notation wrote it.
	Plain bool
}

// How tightly a context binds the type that stands in it.
const (
	anyType = iota
	arrowOperand
	postfixOperand
	atomOnly
)

// A typeWriter stops at maxTypeText, since types that share parts can be
// exponentially larger as text.
type typeWriter struct {
	TypeFormat
	strings.Builder
}

const maxTypeText = 1 << 16

// Type returns the text of t.
func (f TypeFormat) Type(t Type) string { return f.text(t, anyType) }

// Atom returns the text of t, in parentheses unless it is a single word.
func (f TypeFormat) Atom(t Type) string { return f.text(t, atomOnly) }

// Kind returns the text of k.
func (f TypeFormat) Kind(k Kind) string {
	w := &typeWriter{TypeFormat: f}
	w.kind(k)
	return w.String()
}

func (f TypeFormat) text(t Type, level int) string {
	w := &typeWriter{TypeFormat: f}
	w.typ(t, level)
	if w.Len() > maxTypeText {
		w.put("...")
	}
	return w.String()
}

func (w *typeWriter) put(parts ...string) {
	for _, part := range parts {
		w.WriteString(part)
	}
}

func (w *typeWriter) name(v *Var) string {
	if w.Name == nil {
		return v.Name
	}
	return w.Name(v)
}

func (w *typeWriter) mode(m *Mode) string {
	if w.Plain {
		return ""
	}
	return "<" + m.Name + ">"
}

func (w *typeWriter) kind(k Kind) {
	switch k := k.(type) {
	case *TypeKind:
		w.put("Type", w.mode(k.At))
	case *NumberKind:
		w.put("Number")
	case *UpKind:
		w.contextual(k.Context, func(int) { w.kind(k.Body) })
		w.put(" Up<", k.At.Name, ">")
	}
}

func (w *typeWriter) entry(v *Var) {
	w.put(w.name(v), " : ")
	if v.Kind != nil {
		w.kind(v.Kind)
	} else {
		w.typ(v.Type, anyType)
	}
}

func (w *typeWriter) contextual(context []*Var, body func(level int)) {
	if len(context) == 0 {
		body(postfixOperand)
		return
	}
	w.put("[")
	for i, v := range context {
		if i > 0 {
			w.put(", ")
		}
		w.entry(v)
	}
	w.put(" |- ")
	body(anyType)
	w.put("]")
}

func (w *typeWriter) list(ts []Type, separator string, level int) {
	for i, t := range ts {
		if i > 0 {
			w.put(separator)
		}
		if t == nil {
			w.put("_")
		} else {
			w.typ(t, level)
		}
	}
}

// visible strips from t what a Plain format leaves out.
func (w *typeWriter) visible(t Type) Type {
	t = Resolve(t)
	if !w.Plain {
		return t
	}
	switch t := t.(type) {
	case *Up:
		if t.Implicit {
			return w.visible(t.Body)
		}
	case *Down:
		if t.Implicit {
			return w.visible(t.Body)
		}
	case *Forall:
		if t.Implicit {
			return w.visible(t.Body)
		}
	}
	return t
}

func tightness(t Type) int {
	switch t := t.(type) {
	case *Arrow, *Forall:
		return anyType
	case *TypeForce, *TypeSusp, *With:
		return arrowOperand
	case *Product:
		if len(t.Elems) > 0 {
			return arrowOperand
		}
	case *Up, *Down, *Array, *Loan, *Exit:
		return postfixOperand
	case *Data:
		if len(t.Args) > 0 {
			return postfixOperand
		}
	}
	return atomOnly
}

func (w *typeWriter) typ(t Type, level int) {
	if w.Len() > maxTypeText {
		return
	}
	t = w.visible(t)
	if tightness(t) < level {
		w.put("(")
		defer w.put(")")
	}
	switch t := t.(type) {
	case *Scalar:
		w.put(w.base(t.Base), w.mode(t.At))
	case *Hole:
		w.put("_")
	case *TypeVar:
		w.put(w.name(t.Var))
	case *TypeForce:
		w.put("force ")
		w.typ(t.Template, atomOnly)
		if len(t.Args) > 0 {
			w.put(" @ (")
			w.list(t.Args, ", ", anyType)
			w.put(")")
		}
	case *TypeSusp:
		w.susp(t)
	case *Up:
		w.contextual(t.Context, func(level int) { w.typ(t.Body, level) })
		w.put(" Up<", t.At.Name, ">")
	case *Down:
		w.typ(t.Body, postfixOperand)
		w.put(" Down<", t.At.Name, ">")
	case *Forall:
		w.put("(")
		w.entry(t.Var)
		w.put(") -> ")
		w.typ(t.Body, anyType)
	case *Arrow:
		w.typ(t.From, arrowOperand)
		if t.At.Contraction || w.Plain {
			w.put(" -> ")
		} else {
			w.put(" -o ")
		}
		w.typ(t.To, anyType)
	case *Product:
		if len(t.Elems) == 0 {
			w.put("()")
		}
		w.list(t.Elems, " * ", postfixOperand)
	case *With:
		w.list([]Type{t.Left, t.Right}, " & ", postfixOperand)
	case *Array:
		w.array(t)
	case *Loan:
		w.typ(t.Elem, postfixOperand)
		w.put(" Loan")
	case *Exit:
		w.typ(t.Value, postfixOperand)
		w.put(" Exit")
	case *Data:
		w.data(t)
	}
}

func (w *typeWriter) base(b Base) string {
	switch {
	case b.Var != nil:
		return w.name(b.Var)
	case b.Go != nil:
		return types.TypeString(b.Go.Go, func(*types.Package) string { return "" })
	case b.Hole != nil && b.Hole.Default != num.Opaque:
		return b.Hole.Default.String()
	case b.Hole != nil:
		return "_"
	}
	return b.Kind.String()
}

func (w *typeWriter) susp(t *TypeSusp) {
	w.put("susp ")
	if len(t.Params) == 0 {
		w.typ(t.Body, atomOnly)
		return
	}
	w.put("(")
	for i, v := range t.Params {
		if i > 0 {
			w.put(", ")
		}
		w.put(w.name(v))
	}
	w.put(" . ")
	w.typ(t.Body, anyType)
	w.put(")")
}

// array writes the paper's form of t wherever there is one.
func (w *typeWriter) array(t *Array) {
	elem := Resolve(t.Elem)
	switch e := elem.(type) {
	case *Scalar:
		elem = &Scalar{e.Base, t.At}
	case *Up:
		if len(e.Context) == 0 && e.Body.Mode() == t.At {
			elem = e.Body
		}
	}
	w.typ(elem, postfixOperand)
	w.put(" Array")
	if t.At.Contraction {
		w.put(w.mode(t.At))
	}
}

func (w *typeWriter) data(t *Data) {
	switch len(t.Args) {
	case 0:
	case 1:
		w.typ(t.Args[0], postfixOperand)
		w.put(" ")
	default:
		w.put("(")
		w.list(t.Args, ", ", anyType)
		w.put(") ")
	}
	w.put(t.Decl.Family.Name, w.mode(t.Decl.At))
}
