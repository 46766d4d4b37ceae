package machine

import "example.com/elevator/internal/core"

// A value is a weak normal form, or a thunk in a scope.
type value interface{ value() }

type (
	// A scalar is a literal of a known kind.
	scalar core.Lit

	// A closure is a function or an additive pair, with what its variables stand for.
	closure struct {
		term  core.Term
		scope scope
	}

	// A compound is what a Tuple, a Construct or a Store builds. The annotations
	// of form are in the scope of types.
	compound struct {
		form  core.Term
		types *typeBinding
		parts []value
	}

	// An array is changed in place, but only by the epoch that made it: template
	// reduction goes into every branch, and each must find it as it was.
	array struct {
		// form is the Builtin or ArrayValue that made it, in the scope of types.
		form  core.Term
		types *typeBinding
		elems []value
		epoch int64
	}

	// A template is a normal Susp. Its free variables stand for themselves.
	template struct {
		susp *core.Susp
		summary
		// used says, for each parameter, whether a splice needs it.
		used []bool
		// spliced is the template without the other parameters, once it is needed.
		spliced *template
		// result is the value of a closed computation on scalars, once it is known.
		result value
	}

	// A neutral is a variable, or a term that is stuck. Its free variables
	// stand for themselves.
	neutral struct {
		term   core.Term
		oldest int64
		// mentioned is set when it goes into a term.
		mentioned bool
	}

	// A thunk is an entry of a substitution. Only a scope holds one.
	thunk struct {
		term  core.Term
		scope scope
		// reusable says that its mode has contraction, and so result may be kept.
		reusable bool
		result   value
	}
)

func (*scalar) value()   {}
func (*closure) value()  {}
func (*compound) value() {}
func (*array) value()    {}
func (*template) value() {}
func (*neutral) value()  {}
func (*thunk) value()    {}

func isNeutral(v value) bool {
	_, ok := v.(*neutral)
	return ok
}

// A summary is what the machine must know of a term without walking it.
type summary struct {
	// oldest is the clock time of the oldest variable that it mentions. It is
	// closed if that is later than the time when work on it began.
	oldest int64
	// waiting holds the modes of the subterms that were left as syntax, and that
	// a lower ambient mode would evaluate.
	waiting modeSet
}

const (
	// unknownAge is older than every variable, and noVariable younger.
	unknownAge = 0
	noVariable = 1<<63 - 1
)

func (s *summary) include(other summary) {
	s.oldest = min(s.oldest, other.oldest)
	for _, mode := range other.waiting {
		s.waiting.add(mode)
	}
}

// summarise returns the term that build makes, and its summary alone.
func summarise[T core.Term](m *Machine, build func() T) (T, summary) {
	outer := m.mentions
	m.mentions = summary{oldest: noVariable}
	t := build()
	inner := m.mentions
	m.mentions = outer
	return t, inner
}

// stuck returns the neutral value of the term that build makes.
func (m *Machine) stuck(build func() core.Term) value {
	t, s := summarise(m, build)
	return &neutral{term: t, oldest: s.oldest}
}
