// Package stage runs generators. It evaluates a checked program as far as
// generation time goes, and leaves normal templates for the backend.
package stage

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/machine"
)

// A Config sets up evaluation. Its zero value has the default limits.
type Config struct {
	Limits limit.Set
	// Progress, if not nil, is called now and then with the number of steps so far.
	Progress func(steps int64)
}

// Run evaluates the exports of p, and does the splices in all the code that
// they lead to. An export that calls Go, or whose value would make far more code
// than its computation, is left to run time. The error lists the failures of
// every export.
func Run(p *core.Program, cfg Config) (*core.Staged, error) {
	r := &run{
		machine: machine.New(cfg.Limits, cfg.Progress),
		staged:  &core.Staged{Program: p, Values: map[*core.Export]core.Term{}, Bodies: map[*core.Def]core.Term{}},
		seen:    map[*core.Susp]bool{},
	}
	for _, export := range p.Exports {
		r.staged.Values[export] = r.follow(r.machine.StagedValue(export.Def, p.Spec.Code))
	}
	for i := 0; i < len(r.mentioned); i++ {
		def := r.mentioned[i]
		r.staged.Bodies[def] = r.follow(r.machine.StagedBody(def, p.Spec.Code))
	}
	if len(r.failures) > 0 {
		return nil, r.failures
	}
	return r.staged, nil
}

type run struct {
	machine *machine.Machine
	staged  *core.Staged
	// mentioned lists the keys of staged.Bodies in the order of their finding.
	mentioned []*core.Def
	seen      map[*core.Susp]bool
	failures  source.Diagnostics
}

// follow takes the outcome of one job, and queues the definitions that it mentions.
func (r *run) follow(t core.Term, failure *source.Diagnostic) core.Term {
	if failure == nil {
		failure = r.machine.Mentioned(t, r.seen, func(def *core.Def) {
			if _, queued := r.staged.Bodies[def]; !queued {
				r.staged.Bodies[def] = nil
				r.mentioned = append(r.mentioned, def)
			}
		})
	}
	if failure != nil && !slices.ContainsFunc(r.failures, func(d *source.Diagnostic) bool { return same(d, failure) }) {
		r.failures = append(r.failures, failure)
	}
	return t
}

func same(a, b *source.Diagnostic) bool {
	return a.Span == b.Span && a.Message == b.Message && slices.Equal(a.Notes, b.Notes)
}

// Eval returns the value of def, which is checked in the scope of p, as source text.
func Eval(p *core.Program, def *core.Def, cfg Config) (string, error) {
	v, failure := machine.New(cfg.Limits, cfg.Progress).Value(def)
	if failure != nil {
		return "", failure
	}
	return pretty.Value(v, def.Span, cfg.Limits)
}
