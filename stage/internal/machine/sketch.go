package machine

import (
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/limit"
)

// sketchLength is about how many bytes of a value a message shows.
const sketchLength = 40

// A sketcher writes the beginning of a value, however large it is.
type sketcher struct{ strings.Builder }

func sketch(v value) string {
	var w sketcher
	w.value(v, false)
	return w.String()
}

func sketchAtom(v value) string {
	var w sketcher
	w.value(v, true)
	return w.String()
}

func (w *sketcher) value(v value, atom bool) {
	switch v := v.(type) {
	case *scalar:
		text := v.Value.String()
		if len(text) > 2*sketchLength {
			text = strings.ToValidUTF8(text[:sketchLength], "") + `..."`
		}
		if atom && (text[0] == '-' || strings.HasPrefix(text, "complex")) {
			text = "(" + text + ")"
		}
		w.WriteString(text)
	case *compound:
		w.compound(v, atom)
	case *closure:
		w.WriteString("<function>")
	case *template:
		w.template(v, atom)
	case *record:
		w.WriteString("<" + core.TypeFormat{Plain: true}.Type(v.typ) + ">")
	case *array:
		w.WriteString("<array>")
	default:
		w.WriteString("_")
	}
}

// template shows a short one, since a pattern may have failed on it.
func (w *sketcher) template(code *template, atom bool) {
	text, err := pretty.Term(code.susp, code.susp.Span, limit.Set{Printed: 2 * sketchLength})
	switch {
	case err != nil:
		w.WriteString("<template>")
	case atom:
		w.WriteString("(" + text + ")")
	default:
		w.WriteString(text)
	}
}

func (w *sketcher) compound(v *compound, atom bool) {
	switch form := v.form.(type) {
	case *core.Tuple:
		w.sequence("(", v.parts, ")")
	case *core.Store:
		if form.Implicit {
			w.value(v.parts[0], atom)
		} else {
			w.applied("store", v.parts, atom)
		}
	case *core.Construct:
		if form.Con.Decl.Family.List {
			w.sequence("[", firstElements(v), "]")
		} else {
			w.applied(form.Con.Name, v.parts, atom)
		}
	}
}

func firstElements(list *compound) (elems []value) {
	for list != nil && len(list.parts) == 2 && len(elems) < sketchLength {
		elems = append(elems, list.parts[0])
		list, _ = list.parts[1].(*compound)
	}
	return elems
}

func (w *sketcher) applied(name string, args []value, atom bool) {
	if atom && len(args) > 0 {
		w.WriteString("(")
		defer w.WriteString(")")
	}
	w.WriteString(name)
	switch {
	case len(args) == 1 && w.Len() <= sketchLength:
		w.WriteString(" ")
		w.value(args[0], true)
	case len(args) > 0:
		w.sequence(" (", args, ")")
	}
}

func (w *sketcher) sequence(open string, elems []value, close string) {
	w.WriteString(open)
	for i, elem := range elems {
		if i > 0 {
			w.WriteString(", ")
		}
		if w.Len() > sketchLength {
			w.WriteString("...")
			break
		}
		w.value(elem, false)
	}
	w.WriteString(close)
}
