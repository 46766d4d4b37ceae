package lower

// This file decides between inlining a definition and calling it. The first use
// is inlined and measured. If that was costly, later uses are calls, so a chain
// of definitions that each use the last one twice grows by a constant per link.

import (
	"slices"

	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

const (
	// smallFunction and smallTemplate are the numbers of operations up to which
	// code is inlined wherever it is used. A splice asks for inlining.
	smallFunction, smallTemplate = 150, 500
	// maxInlinedSteps is the work up to which code is inlined where that pays most.
	maxInlinedSteps = 30_000
	// maxRecalled is how many recent applications of a callee are remembered.
	maxRecalled = 4
)

// A callee is closed code that may become a Go function: a definition, or a
// template that takes its entries as arguments.
type callee struct {
	name string
	span source.Span
	typ  core.Type
	// arity is the number of arguments that it takes before it does anything.
	arity     int
	recursive bool
	small     int64
	inline    func(args []value) value

	peak   cost
	recent []application
	// codeVariants counts its helpers that are specialised for functions.
	codeVariants int
	// tooCostly is set once unfolding it has taken too long.
	tooCostly bool
}

// An application is a use of a callee that was inlined and gave a scalar.
type application struct {
	args   []value
	result value
	scope  *scope
}

// global returns the value of def, applied to args.
func (l *lowerer) global(def *core.Def, args []value) value {
	body := l.staged.Bodies[def]
	if susp, ok := withoutStores(body).(*core.Susp); ok && len(susp.Params) > 0 {
		c := l.templateCallee(susp, def.Name)
		c.recursive = c.recursive || l.graph.recursive[def]
		return &template{origin: l.here(), params: susp.Params, callee: c}
	}
	c := l.callees[node{def: def}]
	if c == nil {
		c = &callee{name: def.Name, span: def.Span, typ: def.Type, arity: arity(body), recursive: l.graph.recursive[def], small: smallFunction}
		c.inline = func(args []value) value { return l.eval(body, nil, args...) }
		l.callees[node{def: def}] = c
	}
	if c.arity == 0 && !c.recursive && l.shapeOf(def.Type, nil).Copyable {
		return l.apply(l.share(l.closedTemplate(node{def: def}, body, def.Type, true)), args...)
	}
	return l.invoke(c, args)
}

func withoutStores(t core.Term) core.Term {
	for {
		store, ok := t.(*core.Store)
		if !ok {
			return t
		}
		t = store.Body
	}
}

func arity(t core.Term) int {
	for n := 0; ; n++ {
		switch u := withoutStores(t).(type) {
		case *core.Lam:
			t = u.Body
		case *core.Susp:
			if len(u.Params) > 0 {
				return n
			}
			t = u.Body
		default:
			return n
		}
	}
}

func (l *lowerer) templateCallee(t *core.Susp, name string) *callee {
	if c := l.callees[node{susp: t}]; c != nil {
		return c
	}
	n := len(t.Params)
	c := &callee{name: name, span: t.Span, typ: t.Result, arity: n, small: smallTemplate}
	for _, param := range slices.Backward(t.Params) {
		switch {
		case param.Kind != nil:
			c.typ = &core.Forall{Var: param, Body: c.typ}
		case shape.ByName(param):
			c.typ = &core.Arrow{At: c.typ.Mode(), From: &core.Up{At: param.Mode(), Body: param.Type}, To: c.typ}
		default:
			c.typ = &core.Arrow{At: c.typ.Mode(), From: param.Type, To: c.typ}
		}
	}
	c.inline = func(args []value) value { return l.eval(t.Body, l.bindEntries(nil, t.Params, args), args[n:]...) }
	l.callees[node{susp: t}] = c
	return c
}

// invoke applies c to args.
func (l *lowerer) invoke(c *callee, args []value) value {
	if len(args) < c.arity {
		return &partial{origin: l.here(), callee: c, args: args}
	}
	for _, earlier := range c.recent {
		if slices.Equal(earlier.args, args) && l.visible(earlier.scope) {
			return earlier.result
		}
	}
	var result value
	if c.recursive {
		result = l.unfold(c, args)
	} else if c.peak.steps <= maxInlinedSteps && l.inliningPays(c, args) {
		result = l.budget.measure(&c.peak, func() value { return l.inline(c, args) })
	}
	if result == nil {
		result = l.call(c, args)
	}
	if isScalar(result) {
		c.recent = append(c.recent[max(0, len(c.recent)+1-maxRecalled):], application{args, result, l.scope})
	}
	return result
}

// inline lowers the body of c in the current scope.
func (l *lowerer) inline(c *callee, args []value) value {
	defer func(outer *callee) { l.running = outer }(l.running)
	l.running = c
	return c.inline(args)
}

// inliningPays reports whether c is small, or a call of it would stand in the way
// of vector code, of bounds checks made once, of the folding of constants, or of
// inlining the functions and unfolding the lists that it takes.
func (l *lowerer) inliningPays(c *callee, args []value) bool {
	if c.peak.emitted <= c.small || l.scope.inLoop {
		return true
	}
	all := tupleOf(args...)
	return anyLeaf(all, isCodeOrArray) || len(args) > 0 && !anyLeaf(all, isUnknown)
}

func isCodeOrArray(v value) bool {
	switch v := v.(type) {
	case *lambda, *partial:
		return true
	case *template:
		return len(v.params) > 0 || isFunction(v.body)
	case *dynamic:
		return v.shape.Kind == shape.Array || v.shape.Kind == shape.View
	case *construct:
		return knownLength(v) > 0
	}
	return false
}

func isUnknown(v value) bool {
	switch v.(type) {
	case *dynamic, *template, *construct, *record:
		return true
	}
	return false
}
