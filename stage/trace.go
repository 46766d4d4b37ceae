package stage

import (
	"iter"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/limit"
	"example.com/elevator/stage/internal/smallstep"
)

// A Step is a term on the way to a value, and how the one before became it.
type Step struct {
	// Term is source text.
	Term string
	// Rule names the axiom, and Under the congruences around it, from the
	// outside in. The first Step has neither.
	Rule  string
	Under []string
}

// Trace yields the body of def and then each of its small steps. An error ends
// it. The limit on printed size holds for all the steps together.
func Trace(def *core.Def, cfg Config) iter.Seq2[Step, error] {
	return func(yield func(Step, error) bool) {
		limits := cfg.Limits.OrDefaults()
		stepper, room := smallstep.New(limits), limits.Printed
		var err error
		for step := (&smallstep.Step{Term: def.Body}); step != nil; step, err = stepper.Evaluate(step.Term) {
			var text string
			if text, err = pretty.Term(step.Term, def.Span, limits); err != nil {
				break
			}
			if room -= int64(len(text) + len(step.Rule)); room < 0 {
				err = limit.Exceeded(def.Span, "printed", limits.Printed, "the trace is too long")
				break
			}
			if !yield(Step{text, step.Rule, step.Under}, nil) {
				return
			}
		}
		if err != nil {
			yield(Step{}, err)
		}
	}
}
