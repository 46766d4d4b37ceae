package lower

// This file finds the arguments that a helper can be specialised for: functions
// and templates that capture nothing. A program has only so many, so specialising
// ends. The helper then inlines them, and a tail call through one is a tail call
// of a known function.

import (
	"fmt"

	"example.com/elevator/internal/core"
)

const (
	// maxCodeSize is the number of terms in the largest such argument.
	maxCodeSize = 500
	// maxCodeVariants is how often one callee is specialised for such arguments.
	maxCodeVariants = 32
)

// codeKey returns a text that names v, or "" unless v is code that captures nothing.
func codeKey(v value) string {
	switch v := v.(type) {
	case *lambda:
		if capturesNothing(v.lam, v.env) {
			return fmt.Sprintf("lambda %p", v.lam)
		}
	case *template:
		if isFunctionOrName(v.body) && len(v.params) == 0 && capturesNothing(v.body, v.env) {
			return fmt.Sprintf("template %p", v.body)
		}
	case *partial:
		if len(v.args) == 0 {
			return fmt.Sprintf("global %p", v.callee)
		}
	}
	return ""
}

func isFunction(t core.Term) bool {
	_, ok := t.(*core.Lam)
	return ok
}

func isFunctionOrName(t core.Term) bool {
	_, ok := t.(*core.Global)
	return ok || isFunction(t)
}

// capturesNothing reports whether t is small and needs nothing that e binds.
func capturesNothing(t core.Term, e *env) bool {
	pending := []core.Term{t}
	for i := 0; i < len(pending) && len(pending) <= maxCodeSize; i++ {
		if ref, ok := pending[i].(*core.Ref); ok && e.lookup(ref.Var) != nil {
			return false
		}
		core.EachSubterm(pending[i], func(t core.Term) { pending = append(pending, t) })
	}
	return len(pending) <= maxCodeSize && !e.bindsTypes()
}

// transplant returns, for use in the current function, an argument that is a
// type, a force or code that captures nothing.
func (l *lowerer) transplant(v value) value {
	switch v := v.(type) {
	case *lambda:
		return &lambda{origin: l.here(), lam: v.lam}
	case *template:
		return &template{origin: l.here(), body: v.body, result: typeIn{Type: v.result.closed()}, copyable: v.copyable}
	case *partial:
		return &partial{origin: l.here(), callee: v.callee}
	}
	return v
}
