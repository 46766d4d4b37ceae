// Package machine runs the calculus: evaluation and template reduction, for any
// mode spec, with environments in place of substitution.
//
// Three walks call each other. eval takes a term and a scope to a value. reduce
// takes a term and a scope to a fresh term: under an ambient mode it evaluates
// the subterms at modes that the ambient one may see, and copies the rest; under
// no ambient mode it only copies, which applies the scope as a substitution.
// quote takes a value back to a term.
//
// reduce binds each variable that it passes to a neutral value, so evaluation
// may be open. Whatever is stuck on a neutral value is neutral in turn, and
// holds the term that it stands for.
//
// A template is reduced once, when it is made. A splice does not copy it, but
// stays a Force of the shared Susp, so a chain of n generator calls costs O(n)
// even where its text would be exponential. The entries of a substitution are
// passed by name: a thunk keeps its term, for quote, beside its value.
//
// Failures unwind as panics with a *source.Diagnostic.
package machine

import (
	"maps"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// A Machine evaluates the definitions of one program, and remembers their values.
type Machine struct {
	budget
	// root is the definition being evaluated.
	root *core.Def
	// globals holds the values that may be shared, and nil while one is computed.
	globals map[*core.Def]value
	calls   []call

	// closed finds the template of a Closed Susp that has gone into a term.
	closed map[*core.Susp]*template
	// reduced holds closed templates after reduction under another ambient mode.
	reduced map[reduction]*template
	// mentions describes the term that is being built.
	mentions    summary
	substituter substituter

	// clock numbers variables and epochs in the order of their making.
	clock int64
	// epoch tells apart the evaluations that template reduction starts.
	epoch int64
	// stopAtGo makes a call of Go in the outermost epoch fail with errCallsGo.
	stopAtGo bool
}

// outermost is the epoch of what is evaluated outside all templates.
const outermost = 0

// New returns a machine. It calls progress, if not nil, with the number of
// steps so far.
func New(limits limit.Set, progress func(steps int64)) *Machine {
	return &Machine{
		budget:  newBudget(limits, progress),
		globals: map[*core.Def]value{},
		closed:  map[*core.Susp]*template{},
		reduced: map[reduction]*template{},
	}
}

// Value returns the value of def as a term.
func (m *Machine) Value(def *core.Def) (core.Term, *source.Diagnostic) {
	return m.attempt(def, func() core.Term { return m.quote(m.global(def, def.Span), nil) })
}

// errCallsGo ends an evaluation that is better left to run time.
var errCallsGo = source.Errorf(source.Span{}, "only generated code can call Go")

// StagedValue returns the value of def, with all that it leaves to the modes at
// least ambient done. If the value takes a call of Go, it returns the StagedBody:
// what is stuck on the call would have every let and loop unrolled around it.
func (m *Machine) StagedValue(def *core.Def, ambient *core.Mode) (core.Term, *source.Diagnostic) {
	if def.Type.Mode().AtLeast(ambient) {
		return m.Value(def)
	}
	m.stopAtGo = true
	t, failure := m.attempt(def, func() core.Term { return m.quote(m.global(def, def.Span), ambient) })
	m.stopAtGo = false
	if failure == errCallsGo {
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

// attempt runs one job with a full budget, and leaves the machine fit for the next.
func (m *Machine) attempt(def *core.Def, job func() core.Term) (result core.Term, failure *source.Diagnostic) {
	m.root, m.calls, m.epoch = def, nil, outermost
	m.restart()
	failure = source.Catch(func() { result = job() })
	if failure != nil {
		maps.DeleteFunc(m.globals, func(_ *core.Def, v value) bool { return v == nil })
	}
	return result, failure
}

func (m *Machine) now() int64 {
	m.clock++
	return m.clock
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
