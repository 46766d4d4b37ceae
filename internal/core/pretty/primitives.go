package pretty

import (
	"example.com/elevator/internal/core"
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
		p.infix(t, place)
	case t.Op == num.Neg:
		p.within(place, prefix, func() {
			p.put("-")
			p.term(t.Args[0], application)
		})
	case t.Op == num.Convert:
		format := p.typeFormat()
		format.Plain = true
		p.call(place, format.Type(p.expand(t.Type, p.frame)), nil, t.Args...)
	default:
		p.call(place, t.Op.String(), nil, t.Args...)
	}
}

func (p *printer) infix(t *core.Arith, place level) {
	own, left := multiplication, multiplication
	switch t.Op {
	case num.Add, num.Sub, num.Or, num.Xor:
		own, left = addition, addition
	default:
		if t.Op.IsComparison() {
			own, left = comparison, consing
		}
	}
	p.within(place, own, func() {
		p.term(t.Args[0], left)
		p.put(" ", t.Op.String(), " ")
		p.term(t.Args[1], own+1)
	})
}

func (p *printer) builtin(t *core.Builtin, place level) {
	switch t.Prim {
	case core.Read, core.Write, core.WithAlloc:
		p.call(place, t.Prim.String(), t.TypeArgs, t.Args...)
	case core.Get:
		p.term(t.Args[0], atom)
		p.index(t.Args[1])
	case core.Set:
		p.within(place, anything, func() {
			p.term(t.Args[0], atom)
			p.index(t.Args[1])
			p.put(" := ")
			p.term(t.Args[2], comparison)
		})
	default:
		p.call(place, t.Prim.String(), nil, t.Args...)
	}
}

func (p *printer) index(i core.Term) { p.enclosed("[", []core.Term{i}, "]") }
