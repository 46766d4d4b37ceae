package machine

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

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
		// spine is set on the cells of a list once it has been indexed.
		spine *spine
	}

	// A record is a value of a Go type without literals. A nil field is zero, and
	// none is neutral.
	record struct {
		at     source.Span
		typ    *core.Scalar
		fields []value
	}

	// An array is changed in place, but only by the epoch that made it: template
	// reduction goes into every branch, and each must find it as it was.
	array struct {
		at source.Span
		// typ is in the scope of types.
		typ   *core.Array
		types *typeBinding
		elems []value
		epoch int64
		// window is nil unless elems are on loan from another array.
		window *core.Window
	}

	// A loan is an array whose windows are lent.
	loan struct {
		array   *array
		windows []*core.Window
	}

	// A jump is a Leave on the way to its Block. It stands for a term of the type
	// typ, in the scope of types.
	jump struct {
		at     source.Span
		label  *neutral
		result value
		typ    core.Type
		types  *typeBinding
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
		// exit is the oldest label that it may jump to, or nil.
		exit *neutral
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
func (*record) value()   {}
func (*array) value()    {}
func (*loan) value()     {}
func (*jump) value()     {}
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
	outer := m.exit
	m.exit = nil
	t, s := summarise(m, build)
	v := &neutral{term: t, oldest: s.oldest, exit: m.exit}
	m.exit = outer
	return v
}
