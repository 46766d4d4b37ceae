package pretty

import (
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

func (p *printer) primitive(t core.Term, place level) {
	switch t := t.(type) {
	case *core.Offer:
		p.call(place, "offer", nil, t.Left, t.Right)
	case *core.Choose:
		if t.Right {
			p.call(place, "takeRight", nil, t.Pair)
		} else {
			p.call(place, "takeLeft", nil, t.Pair)
		}
	case *core.Arith:
		p.arith(t, place)
	case *core.Builtin:
		p.builtin(t, place)
	case *core.GoCall:
		if len(t.Args) == 0 {
			p.call(place, t.Name, nil, &core.Tuple{})
		} else {
			p.call(place, t.Name, nil, t.Args...)
		}
	case *core.Lookup:
		p.put("[")
		separated(p, t.Values, func(v num.Value) { p.put(v.String()) })
		p.put("]")
		p.index(t.Index)
	}
}

func (p *printer) arith(t *core.Arith, place level) {
	switch {
	case t.Op.IsInfix():
		p.infix(t.Op, t.Args, place)
	case t.Op == num.Neg:
		p.within(place, prefix, func() {
			p.put("-")
			p.term(t.Args[0], application)
		})
	case t.Op == num.Convert:
		p.call(place, p.plainType(t.Type), nil, t.Args...)
	default:
		p.call(place, t.Op.String(), nil, t.Args...)
	}
}

func (p *printer) plainType(t core.Type) string {
	format := p.typeFormat()
	format.Plain = true
	return format.Type(p.expand(t, p.frame))
}

func (p *printer) infix(op num.Op, args []core.Term, place level) {
	own, left := multiplication, multiplication
	if op == num.Add || op == num.Sub || op == num.Or || op == num.Xor {
		own, left = addition, addition
	} else if op.IsComparison() {
		own, left = comparison, consing
	}
	p.within(place, own, func() {
		p.term(args[0], left)
		p.put(" ", op.String(), " ")
		p.term(args[1], own+1)
	})
}

func (p *printer) builtin(t *core.Builtin, place level) {
	switch t.Prim {
	case core.Read, core.Write, core.WithAlloc:
		p.call(place, t.Prim.String(), t.TypeArgs, t.Args...)
	case core.Get, core.At:
		p.element(t)
	case core.Set:
		p.within(place, anything, func() {
			p.element(t)
			p.put(" := ")
			p.term(t.Args[2], comparison)
		})
	case core.Same:
		p.infix(num.Eq, t.Args, place)
	case core.LoadLE, core.LoadBE:
		p.call(place, t.Prim.String()+" "+p.plainType(t.Type.(*core.Product).Elems[0].(*core.Down).Body), nil, t.Args...)
	case core.WordLE, core.WordBE:
		p.call(place, t.Prim.String()+" "+p.plainType(t.Type), nil, t.Args...)
	case core.Field:
		p.term(t.Args[0], atom)
		p.put(".", selector(t.Path))
	case core.Zero, core.WithField:
		p.within(place, application, func() { p.record(t) })
	default:
		p.call(place, t.Prim.String(), nil, t.Args...)
	}
}

func (p *printer) index(i core.Term) { p.enclosed("[", []core.Term{i}, "]") }

// element writes "xs[i]", or a field of it.
func (p *printer) element(t *core.Builtin) {
	p.term(t.Args[0], atom)
	p.index(t.Args[1])
	if len(t.Path) > 0 {
		p.put(".", selector(t.Path))
	}
}

func selector(path []*gotype.Field) string {
	names := make([]string, len(path))
	for i, field := range path {
		names[i] = field.Name
	}
	return strings.Join(names, ".")
}

// record writes "Point {X = 1}" or, if it does not start from zero, "Point {p with X = 1}".
func (p *printer) record(t *core.Builtin) {
	p.put(p.plainType(t.Type), " {")
	var updates []*core.Builtin
	var base core.Term = t
	for b := t; b != nil && b.Prim == core.WithField; b, _ = base.(*core.Builtin) {
		updates, base = append(updates, b), b.Args[0]
	}
	if b, ok := base.(*core.Builtin); !ok || b.Prim != core.Zero {
		p.term(base, disjunction)
		p.put(" with ")
	}
	slices.Reverse(updates)
	separated(p, updates, func(b *core.Builtin) {
		p.put(selector(b.Path), " = ")
		p.term(b.Args[1], anything)
	})
	p.put("}")
}
