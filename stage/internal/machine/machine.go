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
	"example.com/elevator/stage/internal/forms"
)

// A Machine evaluates the definitions of one program, and remembers their values.
type Machine struct {
	budget
	// root is the definition being evaluated.
	root *core.Def
	// globals holds the values that may be shared, and nil while one is computed.
	globals map[*core.Def]value
	// constants holds the lists of literals that have been indexed, and nil for other lists.
	constants map[core.Term]value
	calls     []call

	// closed finds the template of a Closed Susp that has gone into a term.
	closed map[*core.Susp]*template
	// reduced holds closed templates after reduction under another ambient mode.
	reduced map[reduction]*template
	// survey and parts serve patterns on templates. parts holds the splices that
	// stand for the code that holes have matched.
	survey *forms.Survey
	parts  map[core.Term]*core.Force
	// mentions describes the term that is being built.
	mentions summary
	// exit is the oldest free label in that term, or nil.
	exit        *neutral
	substituter substituter

	// clock numbers variables and epochs in the order of their making.
	clock int64
	// epoch tells apart the evaluations that template reduction starts.
	epoch int64
	// trial is set while StagedValue may still give up.
	trial *trial
}

// outermost is the epoch of what is evaluated outside all templates.
const outermost = 0

// New returns a machine. It calls progress, if not nil, with the number of
// steps so far.
func New(limits limit.Set, progress func(steps int64)) *Machine {
	return &Machine{
		budget:    newBudget(limits, progress),
		globals:   map[*core.Def]value{},
		constants: map[core.Term]value{},
		closed:    map[*core.Susp]*template{},
		reduced:   map[reduction]*template{},
	}
}

// Value returns the value of def as a term.
func (m *Machine) Value(def *core.Def) (core.Term, *source.Diagnostic) {
	return m.attempt(def, func() core.Term { return m.quote(m.global(def, def.Span), nil) })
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
