package elab

// This file replaces solved holes with their solutions. It changes the
// definition's terms in place, as nothing else has seen them yet.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

func (e *elab) filled(at source.Span, t core.Type) core.Type {
	if s, ok := core.Resolve(t).(*core.Scalar); ok {
		return s
	}
	return core.Subst(core.Identity).Type(e.bounded(at, t))
}

func fill[T core.Type](e *elab, at source.Span, slot *T) {
	*slot = e.filled(at, *slot).(T)
}

func (e *elab) fillTerm(root core.Term) {
	for _, v := range e.vars {
		fill(e, v.Span, &v.Type)
	}
	work := append(make([]core.Term, 0, 32), root)
	push := func(t core.Term) { work = append(work, t) }
	for len(work) > 0 {
		t := work[len(work)-1]
		work = work[:len(work)-1]
		e.fillNode(t)
		core.EachSubterm(t, push)
		if match, ok := t.(*core.Match); ok {
			for _, arm := range match.Arms {
				core.EachSuspPattern(arm.Pattern, func(p *core.SuspPattern) { push(p.Code) })
			}
		}
	}
}

func (e *elab) fillNode(t core.Term) {
	switch t := t.(type) {
	case *core.TypeApp:
		fill(e, t.Span, &t.Arg)
	case *core.Susp:
		fill(e, t.Span, &t.Result)
	case *core.Force:
		for i := range t.Args {
			if t.Args[i].Type != nil {
				fill(e, t.Span, &t.Args[i].Type)
			}
		}
	case *core.Match:
		fill(e, t.Span, &t.Type)
	case *core.Offer:
		fill(e, t.Span, &t.Type)
	case *core.Construct:
		fill(e, t.Span, &t.Type)
	case *core.Arith:
		fill(e, t.Span, &t.Type)
	case *core.Builtin:
		fill(e, t.Span, &t.Type)
		for i := range t.TypeArgs {
			fill(e, t.Span, &t.TypeArgs[i])
		}
	case *core.For:
		fill(e, t.Span, &t.Type)
	case *core.Block:
		fill(e, t.Span, &t.Type)
	case *core.Leave:
		fill(e, t.Span, &t.Type)
	case *core.While:
		fill(e, t.Span, &t.Type)
	}
}
