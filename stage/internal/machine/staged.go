package machine

// This file prepares definitions for the backend.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A trial is an attempt to compute a value that could also be computed at run
// time. It ends with errNotWorthIt where the value would make far more code than
// the computation: where it needs Go, since every let and loop would be unrolled
// around the stuck call, and where it shares so much that its tree explodes.
type trial struct {
	// parts is how many more closures, thunks and compounds may be quoted.
	parts int64
}

var errNotWorthIt = source.Errorf(source.Span{}, "the value is better computed at run time")

// spareParts is how much larger than its computation a value may be.
const spareParts = 1 << 16

func (m *Machine) callingGo() {
	if m.trial != nil && m.epoch == outermost {
		panic(errNotWorthIt)
	}
}

func (m *Machine) quotingPart() {
	if m.trial != nil && m.epoch == outermost {
		if m.trial.parts--; m.trial.parts < 0 {
			panic(errNotWorthIt)
		}
	}
}

// StagedValue returns the value of def, or a term that gives it, with all that it
// leaves to the modes at least ambient done.
func (m *Machine) StagedValue(def *core.Def, ambient *core.Mode) (core.Term, *source.Diagnostic) {
	if def.Type.Mode().AtLeast(ambient) {
		return m.Value(def)
	}
	m.trial = &trial{parts: spareParts}
	t, failure := m.attempt(def, func() core.Term {
		v := m.global(def, def.Span)
		m.trial.parts += m.steps
		return m.quote(v, ambient)
	})
	m.trial = nil
	if failure == errNotWorthIt {
		return m.StagedBody(def, ambient)
	}
	return t, failure
}

// StagedBody is like StagedValue, but does not evaluate def itself.
func (m *Machine) StagedBody(def *core.Def, ambient *core.Mode) (core.Term, *source.Diagnostic) {
	return m.attempt(def, func() core.Term {
		if def.Type.Mode().AtLeast(ambient) {
			return def.Body
		}
		return m.reduce(def.Body, scope{}, ambient)
	})
}

// Mentioned calls visit on each definition that t mentions, outside the splices
// and templates in seen, which it adds to.
func (m *Machine) Mentioned(t core.Term, seen map[*core.Susp]bool, visit func(*core.Def)) *source.Diagnostic {
	return source.Catch(func() {
		pending := []core.Term{t}
		for len(pending) > 0 {
			t := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			m.step(t)
			switch t := t.(type) {
			case *core.Global:
				visit(t.Def)
			case *core.Match:
				for _, arm := range t.Arms {
					core.EachSuspPattern(arm.Pattern, refuseAtRunTime)
				}
			case *core.Susp:
				if seen[t] {
					continue
				}
				seen[t] = true
			}
			core.EachSubterm(t, func(sub core.Term) { pending = append(pending, sub) })
		}
	})
}

func refuseAtRunTime(p *core.SuspPattern) {
	panic(source.Errorf(p.Span, "this pattern would have to take a template apart at run time").
		Hintf("generated code holds no syntax: the template and its types must be known when go generate runs, so make them static"))
}
