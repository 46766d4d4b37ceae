// Package views checks that a view of an array is not read after the array may
// have changed or gone back to its owner.
//
// In the core a view is a snapshot, so a late read is safe. This check is what
// lets generated code read the array itself instead of a copy. It follows a
// definition in order of evaluation, and notes which views each variable may
// hold: a function holds those that it mentions, and the result of any operation
// those of its operands, unless its type has no room for code. A write makes the
// views of its array stale, and so does giving the array away or back. No value
// that holds a stale view may be used.
package views

import (
	"maps"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// Facts are what the elaborator knows about the terms of a definition.
type Facts struct {
	// Types holds the types of the terms that stand for expressions of the source.
	Types map[core.Term]core.Type
	// ReadOnly holds the loans whose borrowers do not write.
	ReadOnly map[*core.Ref]bool
	// Splices lists the forces that stand for static forms. Their templates run in
	// place, and name the same variables as the code around them.
	Splices []*core.Force
}

// NewFacts returns empty facts.
func NewFacts() *Facts {
	return &Facts{Types: map[core.Term]core.Type{}, ReadOnly: map[*core.Ref]bool{}}
}

// A view is one that the definition takes.
type view struct {
	source.Span
	// array stands for all the variables that are declared where it is.
	array *core.Var
	// depth counts the loops and functions around it.
	depth int
}

// A set of views is never changed in place.
type set []*view

func (s set) union(other set) set {
	for _, v := range other {
		if !slices.Contains(s, v) {
			s = append(slices.Clip(s), v)
		}
	}
	return s
}

// A state is what is known on the paths that lead to a place.
type state struct {
	// stale holds each stale view with the use of its array that made it so.
	stale map[*view]*core.Ref
	dead  bool
}

func (s state) merge(other state) state {
	if other.dead {
		return s
	}
	if s.dead || len(s.stale) == 0 {
		return other
	}
	merged := maps.Clone(s.stale)
	maps.Copy(merged, other.stale)
	return state{stale: merged}
}

type checker struct {
	*Facts
	state
	spec *core.Spec
	// leaky caches hasLeakyParameter.
	leaky   bool
	splices map[*core.Force]bool
	views   map[*core.Builtin]*view
	// ofArray lists the views of the array that is declared at each place.
	ofArray map[source.Span]set
	held    map[*core.Var]set
	// mentioned collects the views that the delayed code in progress holds.
	mentioned set
	// exits holds, for each label, the paths that jump to it, and leaving their values.
	exits   map[*core.Var]state
	leaving map[*core.Var]set
	// depth counts the loops and functions around, and loops the loops in the innermost function.
	depth, loops int
	stack        limit.Stack
}

// Check checks a definition that the core checker has passed.
func Check(spec *core.Spec, def *core.Def, facts *Facts) source.Diagnostics {
	c := &checker{
		Facts: facts, spec: spec, splices: map[*core.Force]bool{}, views: map[*core.Builtin]*view{},
		ofArray: map[source.Span]set{}, held: map[*core.Var]set{}, exits: map[*core.Var]state{}, leaving: map[*core.Var]set{},
	}
	c.leaky = c.hasLeakyParameter(def.Body)
	for _, force := range facts.Splices {
		c.splices[force] = true
	}
	if failure := source.Catch(func() { c.term(def.Body) }); failure != nil {
		return source.Diagnostics{failure}
	}
	return nil
}

// term follows t, and returns the views that its value may hold.
func (c *checker) term(t core.Term) set {
	held := limit.Descend(&c.stack, func() set { return c.form(t) })
	if typ := c.Types[t]; len(held) > 0 && typ != nil && !c.mayHold(typ) {
		return nil
	}
	return held
}

func (c *checker) form(t core.Term) set {
	switch t := t.(type) {
	case *core.Ref:
		return c.operation(t, []core.Term{t})
	case *core.Lam, *core.Offer:
		return c.delayed(t)
	case *core.Susp:
		if !t.At.AtLeast(c.spec.Code) {
			return c.delayed(t)
		}
	case *core.Force:
		return c.force(t)
	case *core.Match:
		return c.match(t)
	case *core.For:
		c.operation(t, []core.Term{t.From, t.To, t.Step})
		return c.loop(t.State, t.Init, t.Body)
	case *core.While:
		return c.loop(t.State, t.Init, t.Cond, t.Body)
	case *core.Block:
		c.exits[t.Label] = state{dead: true}
		held := c.term(t.Body)
		c.state = c.merge(c.exits[t.Label])
		return held.union(c.leaving[t.Label])
	case *core.Leave:
		label := t.Label.Var
		c.leaving[label] = c.term(t.Value).union(c.leaving[label])
		c.exits[label], c.dead = c.merge(c.exits[label]), true
		return nil
	case *core.Builtin:
		if t.Prim == core.View {
			return c.take(t)
		}
	}
	return c.operation(t, operands(t))
}

// operands returns those of t. A call runs only once it has all its arguments.
func operands(t core.Term) (terms []core.Term) {
	if _, call := t.(*core.App); !call {
		core.EachSubterm(t, func(part core.Term) { terms = append(terms, part) })
		return terms
	}
	for {
		app, ok := t.(*core.App)
		if !ok {
			terms = append(terms, t)
			slices.Reverse(terms)
			return terms
		}
		terms, t = append(terms, app.Arg), app.Fun
	}
}

// operation follows operands, and then what t does to the arrays among them.
func (c *checker) operation(t core.Term, operands []core.Term) (held set) {
	var refs []*core.Ref
	for _, operand := range operands {
		if ref, ok := operand.(*core.Ref); ok {
			refs, held = append(refs, ref), held.union(c.use(ref))
		} else if operand != nil {
			held = held.union(c.term(operand))
		}
	}
	for _, ref := range refs {
		if views := c.ofArray[ref.Var.Span]; len(views) > 0 && !ref.Var.Mode().Contraction && c.ends(t, ref) {
			ended := state{stale: map[*view]*core.Ref{}}
			for _, v := range views {
				ended.stale[v] = ref
			}
			c.stale = ended.merge(state{stale: c.stale}).stale
		}
	}
	for _, v := range held {
		if end := c.stale[v]; end != nil && !c.dead {
			panic(inFlight(v, end))
		}
	}
	return held
}

// ends reports whether ref, an operand of t, ends the views of its array.
func (c *checker) ends(t core.Term, ref *core.Ref) bool {
	switch ref.Use {
	case core.Threaded:
		return false
	case core.Indexed:
		op, ok := t.(*core.Builtin)
		return ok && (op.Prim == core.Set || op.Prim == core.StoreLE || op.Prim == core.StoreBE)
	}
	return !c.ReadOnly[ref]
}

func (c *checker) use(ref *core.Ref) set {
	held := c.held[ref.Var]
	for _, v := range held {
		switch {
		case c.dead:
		case c.stale[v] != nil:
			panic(late(ref, v, c.stale[v]))
		case ref.Use == core.Threaded && v.depth >= c.depth && c.loops > 0:
			panic(carried(ref, v))
		}
	}
	c.mentioned = c.mentioned.union(held)
	return held
}

func (c *checker) take(t *core.Builtin) set {
	array := t.Args[0].(*core.Ref)
	v := c.views[t]
	if v == nil {
		v = &view{Span: t.Span, array: array.Var, depth: c.depth}
		c.views[t], c.ofArray[array.Var.Span] = v, c.ofArray[array.Var.Span].union(set{v})
	}
	if c.stale[v] != nil {
		c.stale = maps.Clone(c.stale)
		delete(c.stale, v)
	}
	return c.use(array).union(set{v})
}

// delayed follows code that runs later, and returns the views from outside it
// that it mentions.
func (c *checker) delayed(t core.Term) set {
	return c.mentions(func() {
		before, loops := c.dead, c.loops
		// At generation time, the only function with run-time code in it is the turn of a loop.
		if lam, ok := t.(*core.Lam); ok && lam.Param.Type != nil && lam.Param.Temporary && lam.Param.Mode().AtLeast(c.spec.Code) {
			c.loops++
		} else {
			c.loops = 0
		}
		c.depth++
		core.EachSubterm(t, func(part core.Term) {
			c.term(part)
			c.dead = before
		})
		c.depth--
		c.loops = loops
	})
}

// mentions returns the views that f meets, of those taken no deeper than here.
func (c *checker) mentions(f func()) set {
	outer := c.mentioned
	c.mentioned = nil
	f()
	inner := slices.DeleteFunc(slices.Clone(c.mentioned), func(v *view) bool { return v.depth > c.depth })
	c.mentioned = outer.union(inner)
	return inner
}

func (c *checker) force(t *core.Force) (held set) {
	if !c.splices[t] {
		// The arguments are substituted by name, so the template holds all that they mention.
		held = c.mentions(func() { c.operation(t, operands(t)) })
		for _, v := range held {
			if end := c.stale[v]; end != nil && !c.dead {
				panic(inFlight(v, end))
			}
		}
		return held
	}
	for _, arg := range t.Args {
		if ref, ok := arg.Term.(*core.Ref); ok && ref.Use == core.Threaded {
			held = held.union(c.use(ref))
		}
	}
	return held.union(c.term(t.Template))
}

func (c *checker) match(t *core.Match) (held set) {
	scrutinee := c.term(t.Scrutinee)
	before, after := c.state, state{dead: len(t.Arms) > 0, stale: c.stale}
	for _, arm := range t.Arms {
		c.state = before
		c.bind(arm.Pattern, scrutinee)
		held = held.union(c.term(arm.Body))
		after = after.merge(c.state)
	}
	c.state = after
	return held
}

func (c *checker) bind(p core.Pattern, held set) {
	if len(held) == 0 {
		return
	}
	for _, v := range core.Bound(nil, p) {
		if c.mayHold(v.Type) {
			c.held[v] = c.held[v].union(held)
		}
	}
}

// loop follows the parts of a loop, and again if they have made more views stale.
func (c *checker) loop(pattern core.Pattern, init core.Term, parts ...core.Term) set {
	held := c.term(init)
	c.bind(pattern, held)
	c.depth++
	c.loops++
	for again := true; again; {
		before := c.state
		for _, part := range parts {
			held = held.union(c.term(part))
			c.state = c.merge(before)
		}
		again = false
		for v := range c.stale {
			again = again || v.depth < c.depth && before.stale[v] == nil && !before.dead
		}
	}
	c.depth--
	c.loops--
	return held
}
