package machine

// This file explains a failure by the calls that led to it.

import (
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A call is an App or a Force in the user's code that has not yet returned.
type call struct {
	site core.Term
	// scope is that of the function's body, and so holds its arguments.
	scope *binding
	// forgotten counts the tail calls that came just before it.
	forgotten int
}

const (
	// tailCalls is how many of a run of tail calls are kept: the first and the last two.
	tailCalls = 3
	// innerNotes and outerNotes are how many calls are shown at the two ends of a chain.
	innerNotes, outerNotes = 6, 3
)

func inLibrary(at source.Span) bool { return at.File == nil || at.File.Library }

// enter records a call. Those from outer on led to it in tail position.
func (m *Machine) enter(site core.Term, s scope, outer int) {
	if inLibrary(site.Pos()) {
		return
	}
	next := call{site: site, scope: s.terms}
	if run := m.calls[outer:]; len(run) == tailCalls {
		run[2].forgotten = run[1].forgotten + 1
		run[1], run[2] = run[2], next
		return
	}
	m.calls = append(m.calls, next)
}

// fail gives up on the job. A failure in the library is the fault of the user's call.
func (m *Machine) fail(d *source.Diagnostic) {
	if cause := d.Span; inLibrary(cause) {
		d.Span = m.root.Span
		if len(m.calls) > 0 {
			d.Span = m.calls[len(m.calls)-1].site.Pos()
		}
		if cause.File != nil {
			d.Notef(cause, "it happens here, in the library")
		}
	}
	m.noteCalls(d)
	panic(d)
}

func (m *Machine) noteCalls(d *source.Diagnostic) {
	named := slices.DeleteFunc(m.calls, func(c call) bool { return callee(c.site) == nil })
	slices.Reverse(named)
	hidden := 0
	for i, c := range named {
		if i >= innerNotes && i < len(named)-outerNotes {
			hidden += 1 + c.forgotten
			continue
		}
		if hidden > 0 {
			d.Notef(source.Span{}, "... %d more calls ...", hidden)
		}
		d.Notef(c.site.Pos(), "in the call %s", c)
		hidden = c.forgotten
	}
}

// callee returns the definition that site applies, if it names one.
func callee(site core.Term) *core.Def {
	if _, ok := site.(*core.App); !ok {
		return nil
	}
	head, _ := unapply(site)
	if global, ok := head.(*core.Global); ok {
		return global.Def
	}
	return nil
}

// unapply returns the function that t applies, and the applications from the first to the last.
func unapply(t core.Term) (head core.Term, applications []core.Term) {
	for {
		switch app := t.(type) {
		case *core.App:
			t, applications = app.Fun, append(applications, app)
		case *core.TypeApp:
			t, applications = app.Fun, append(applications, app)
		default:
			slices.Reverse(applications)
			return t, applications
		}
	}
}

// String returns the call with the values of its arguments.
func (c call) String() string {
	def := callee(c.site)
	_, applications := unapply(c.site)
	words := []string{def.Name}
	body := def.Body
	for _, app := range applications {
		var param *core.Var
		param, body = nextParameter(body)
		if app, ok := app.(*core.TypeApp); ok {
			if !app.Implicit {
				words = append(words, core.TypeFormat{Plain: true}.Atom(app.Arg))
			}
		} else {
			words = append(words, sketchAtom(c.scope.find(param)))
		}
	}
	return strings.Join(words, " ")
}

// nextParameter looks past the lets that take earlier parameters apart.
func nextParameter(t core.Term) (param *core.Var, body core.Term) {
	for {
		switch form := t.(type) {
		case *core.Lam:
			return form.Param, form.Body
		case *core.Match:
			if len(form.Arms) == 1 {
				t = form.Arms[0].Body
				continue
			}
		}
		return nil, nil
	}
}
