package elab

// This file decides when, and at which modes, a definition is elaborated.
//
// Definitions are elaborated on demand, so that a caller sees what was inferred
// about its callee. The home of a definition is the instance that stands for
// it: at P if it checks there, and otherwise at the first mode that it does.

import (
	"cmp"
	"slices"

	"example.com/elevator/check/internal/views"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/verify"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// An instance is a definition at one mode.
type instance struct {
	global *global
	// mode is what the definition takes where it names none.
	mode *core.Mode
	// def has no Type until that is known, and no Body until it has checked.
	def *core.Def
	// flexible is whether another mode would give another instance.
	flexible bool
	// staged is whether the definition has static forms, or calls a generator.
	staged bool
	// shared is whether another instance has relied on def's type.
	shared bool

	errors, warnings source.Diagnostics
	symbols          []symbol
}

func (inst *instance) failed() bool { return len(inst.errors) > 0 }

// guesses are what a definition's body has shown about its signature. Changing
// one starts the definition again.
type guesses struct {
	// linear puts a function at GF although no parameter is an array: it uses
	// arrays of its own.
	linear bool
	// roles holds those of the functions in each static name.
	roles map[string]roles
	// revised holds the places where the first way to elaborate has failed: a fun
	// that works on arrays, a force whose arguments cannot wait to read them, and
	// a var whose list changes length.
	revised map[source.Span]bool
}

// restart is the failure of an attempt whose guesses have changed.
var restart = &source.Diagnostic{Message: "start again"}

func (c *Checker) home(g *global) *instance {
	if g.home != nil {
		return g.home
	}
	first := c.instantiate(g, c.spec.Program)
	g.home = first
	if first.failed() {
		g.home = c.shiftedHome(g, first)
	}
	if g.home.failed() && first.errors[0] != echo {
		g.home = cmp.Or(c.lateHome(g), g.home)
	}
	if !g.home.failed() || !first.flexible || first.errors[0] == echo {
		return g.home
	}
	for _, m := range c.spec.Modes {
		if c.static(m) && (g.def.Export || first.staged) {
			// With everything static, the mistake of passing a run-time value for a
			// static one would go unreported.
			continue
		}
		g.home = nil
		if inst := c.instantiate(g, m); !inst.failed() {
			g.home = inst
			return inst
		}
	}
	g.home = first
	return first
}

func (c *Checker) instantiate(g *global, m *core.Mode) *instance {
	for _, inst := range g.instances {
		if inst.mode == m {
			return inst
		}
	}
	inst := &instance{global: g, mode: m}
	g.instances = append(g.instances, inst)
	if g.home == nil {
		g.home = inst
	}
	for {
		before := len(c.finished)
		inst.errors = limit.Descend(&c.stack, func() source.Diagnostics { return c.attempt(inst) })
		if !inst.failed() {
			c.finished = append(c.finished, inst)
			return inst
		}
		if inst.shared {
			c.forget(before)
		}
		if inst.errors[0] != restart {
			return inst
		}
	}
}

func (c *Checker) attempt(inst *instance) source.Diagnostics {
	name := inst.global.name
	*inst = instance{global: inst.global, mode: inst.mode, def: &core.Def{Name: name.Name, Span: name.Span}}
	e := c.newElab(inst.global.module)
	e.instance, e.dataRoles = inst, inst.global.variant.roles
	defer c.retire(e)
	switch failure := source.Catch(e.define); {
	case failure == restart:
		return source.Diagnostics{restart}
	case failure != nil:
		return append(e.errors, failure)
	case len(e.errors) > 0:
		return e.errors
	}
	if errors := verify.Def(c.spec, inst.def); len(errors) > 0 || e.facts == nil {
		return errors
	}
	e.facts.Splices = e.splices
	return views.Check(c.spec, inst.def, e.facts)
}

// forget drops the instances finished since the first n, which may rest on an
// attempt that has failed. They are elaborated again when next needed.
func (c *Checker) forget(n int) {
	for _, inst := range c.finished[n:] {
		g := inst.global
		g.instances = slices.DeleteFunc(g.instances, func(other *instance) bool { return other == inst })
		if g.home == inst {
			g.home = nil
		}
	}
	c.finished = c.finished[:n]
}

// reference returns the term that names inst.
func (e *elab) reference(at source.Span, inst *instance) value {
	if inst.def.Type == nil {
		if inst.failed() {
			panic(echo)
		}
		panic(source.Errorf(at, "%s is recursive, so its type must be written", inst.def.Name).
			Notef(inst.def.Span, "declared here").
			Hintf("give each parameter a type, and the result: %s (x : T) : R = ...", inst.def.Name))
	}
	if inst != e.instance && inst.def.Body == nil {
		inst.shared = true
	}
	return value{&core.Global{Span: at, Def: inst.def}, inst.def.Type}
}

func notAtMode(at source.Span, name string, m *core.Mode, cause *source.Diagnostic) *source.Diagnostic {
	if cause == echo {
		return echo
	}
	d := source.Errorf(at, "%s cannot be used at mode %s", name, m)
	if m.Name == "C" {
		d = source.Errorf(at, "%s cannot run at generation time", name)
	}
	return d.Notef(cause.Span, "%s", cause.Message)
}

// guessLinear starts the definition again at GF, if that is open to it.
func (e *elab) guessLinear() {
	if e.instance == nil || !e.frame.outermost || !e.instance.flexible || e.instance.mode != e.spec.Program {
		return
	}
	if g := &e.instance.global.guesses; !g.linear {
		g.linear = true
		panic(restart)
	}
}

// guessCode is called when f, at C, is needed at run time.
func (e *elab) guessCode(f core.Term) { e.guessRoles(f, inlined) }

// revise starts the definition again with the second way for the code at a
// place. It returns if that has been tried.
func (e *elab) revise(at source.Span) {
	g := &e.instance.global.guesses
	if g.revised[at] {
		return
	}
	if g.revised == nil {
		g.revised = map[source.Span]bool{}
	}
	g.revised[at] = true
	panic(restart)
}
