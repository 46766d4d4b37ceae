package pretty

import (
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
)

// A level says how tightly a term binds, or must bind to stand in a place.
type level uint8

const (
	anything level = iota
	disjunction
	conjunction
	comparison
	consing
	addition
	multiplication
	prefix
	application
	atom
)

// deeper calls write one level down, and then returns to the same frame.
func (p *printer) deeper(write func()) {
	if p.stack.Depth() >= p.limits.Depth {
		p.refuse("depth", p.limits.Depth, "the value nests too deeply to print")
	}
	frame, result := p.frame, p.result
	limit.Descend(&p.stack, func() struct{} {
		write()
		return struct{}{}
	})
	p.frame, p.result = frame, result
}

// term writes t for a place of the given level.
func (p *printer) term(t core.Term, place level) {
	p.deeper(func() { p.form(p.unfold(t), place) })
}

// within writes a form of the level own, in parentheses if its place needs them.
func (p *printer) within(place, own level, write func()) {
	if own >= place {
		write()
		return
	}
	p.put("(")
	write()
	p.put(")")
}

func (p *printer) form(t core.Term, place level) {
	switch t := t.(type) {
	case *core.Tuple:
		p.enclosed("(", t.Elems, ")")
	case *core.Construct:
		p.construct(t, place)
	case *core.ArrayValue:
		p.within(place, application, func() { p.enclosed("array [", t.Elems, "]") })
	case *core.Store:
		p.call(place, "store", nil, t.Body)
	default:
		p.result = false
		p.code(t, place)
	}
}

// code writes the forms that are not data.
func (p *printer) code(t core.Term, place level) {
	switch t := t.(type) {
	case *core.Ref:
		p.put(p.variable(t.Var))
	case *core.Global:
		p.put(p.mention(nil, t.Def.Name))
	case *core.Lit:
		p.literal(t, place)
	case *core.Lam:
		p.function(t, place)
	case *core.App:
		p.within(place, application, func() {
			p.term(t.Fun, application)
			p.put(" ")
			p.term(t.Arg, atom)
		})
	case *core.TypeApp:
		p.within(place, application, func() {
			p.term(t.Fun, application)
			p.put(" ", p.typeAtom(t.Arg))
		})
	case *core.Susp:
		p.within(place, application, func() { p.susp(t) })
	case *core.Force:
		if !p.hole(t, place) {
			p.within(place, application, func() { p.force(t) })
		}
	case *core.Match:
		if !p.connective(t, place) {
			p.within(place, anything, func() { p.match(t) })
		}
	case *core.For:
		p.within(place, anything, func() { p.forLoop(t) })
	case *core.While:
		p.within(place, anything, func() { p.whileLoop(t) })
	case *core.Block:
		p.within(place, anything, func() { p.labelled(t) })
	case *core.Leave:
		p.call(place, "leave", nil, t.Label, t.Value)
	case *core.LoanValue:
		p.call(place, "loan", nil, t.Array)
	default:
		p.primitive(t, place)
	}
}

func (p *printer) enclosed(open string, elems []core.Term, close string) {
	p.put(open)
	separated(p, elems, func(elem core.Term) { p.term(elem, anything) })
	p.put(close)
}

// call writes a keyword or a built-in function with its arguments.
func (p *printer) call(place level, name string, types []core.Type, args ...core.Term) {
	p.within(place, application, func() {
		p.put(p.mention(nil, name))
		for _, typ := range types {
			p.put(" ", p.typeAtom(typ))
		}
		for _, arg := range args {
			p.put(" ")
			p.term(arg, atom)
		}
	})
}

func (p *printer) literal(t *core.Lit, place level) {
	text := p.literalText(t)
	own := atom
	if text[0] == '-' {
		own = prefix
	} else if strings.HasPrefix(text, "complex") {
		own = application
	}
	p.within(place, own, func() { p.put(text) })
}

func (p *printer) literalText(t *core.Lit) string {
	if t.Type.Base.Var == nil {
		return t.Value.String()
	}
	if base := p.expand(t.Type, p.frame).(*core.Scalar).Base; base.Var == nil {
		v, _ := num.OfConstant(base.Kind, t.Exact)
		return v.String()
	}
	return t.Exact.String()
}

func (p *printer) construct(t *core.Construct, place level) {
	switch {
	case t.Con.Decl.Family.List:
		p.list(t, place)
	case len(t.Args) == 0:
		p.put(t.Con.Name)
	case len(t.Args) == 1:
		p.call(place, t.Con.Name, nil, t.Args...)
	default:
		p.within(place, application, func() { p.enclosed(t.Con.Name+" (", t.Args, ")") })
	}
}

// list writes "[a, b]" or, if the end is not in sight, "a :: b :: rest".
func (p *printer) list(first *core.Construct, place level) {
	type element struct {
		term  core.Term
		frame *frame
	}
	var elems []element
	var rest core.Term = first
	for {
		cell, ok := rest.(*core.Construct)
		if !ok || len(cell.Args) == 0 {
			break
		}
		p.hop()
		elems = append(elems, element{cell.Args[0], p.frame})
		rest = p.unfold(cell.Args[1])
	}
	write := func(elem element, place level) {
		p.frame = elem.frame
		p.term(elem.term, place)
	}
	if _, ends := rest.(*core.Construct); ends {
		p.put("[")
		separated(p, elems, func(elem element) { write(elem, anything) })
		p.put("]")
		return
	}
	last := element{rest, p.frame}
	p.within(place, consing, func() {
		for _, elem := range elems {
			write(elem, addition)
			p.put(" :: ")
		}
		write(last, consing)
	})
}

func (p *printer) function(t *core.Lam, place level) {
	if t.Implicit {
		p.binding([]*core.Var{t.Param}, func(binders) { p.term(t.Body, place) })
		return
	}
	p.within(place, anything, func() {
		p.put("fun")
		p.parameters(t)
	})
}

// parameters writes those of t and of the functions directly in it, and then the body.
func (p *printer) parameters(t *core.Lam) {
	p.binding([]*core.Var{t.Param}, func(declared binders) {
		if !t.Implicit {
			p.put(" ", declared[t.Param].name)
		}
		p.deeper(func() {
			body := p.unfold(t.Body)
			if inner, ok := body.(*core.Lam); ok {
				p.parameters(inner)
			} else {
				p.put(" ->")
				p.block(body)
			}
		})
	})
}

func (p *printer) susp(t *core.Susp) {
	if len(t.Params) == 0 {
		p.put("susp ")
		p.indent++
		p.term(t.Body, atom)
		p.indent--
		return
	}
	p.binding(t.Params, func(declared binders) {
		p.put("susp (")
		separated(p, t.Params, func(param *core.Var) { p.put(declared[param].name) })
		p.put(" .")
		p.block(t.Body)
		p.put(")")
	})
}

func (p *printer) force(t *core.Force) {
	p.call(application, "force", nil, t.Template)
	if len(t.Args) > 0 {
		p.substitution(t.Args)
	}
}

func (p *printer) substitution(args []core.Arg) {
	p.put(" @ (")
	separated(p, args, func(arg core.Arg) {
		if arg.Term != nil {
			p.term(arg.Term, anything)
		} else {
			p.put(p.typeText(arg.Type))
		}
	})
	p.put(")")
}
