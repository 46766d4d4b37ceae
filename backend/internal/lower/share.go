package lower

// This file lowers a suspended computation once, however often it is forced.
//
// A template that is first forced in the scope where it was made (its home) is
// evaluated there and then. If the first force is inside a branch, a loop or a
// closure, the code is built on the side. Code that cannot fail or run long goes
// to the home, where every later force sees it. Other code must not run unless
// it is forced, so it is deferred: it becomes a closure in the home, and each
// force calls that. Most such closures are gone in the end. A call that starts
// both arms of a branch moves in front of the branch, and a closure that is
// small or called once is inlined (deferred.go).

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
)

// sharing is what a template remembers of being forced.
type sharing struct {
	// forced is its result, which can be used wherever forcedIn is visible.
	forced   value
	forcedIn *scope
	closure  *ir.Value
}

// isShareable reports whether one result of t may serve every force of it.
func (l *lowerer) isShareable(t *template) bool {
	if isFunction(t.body) && !t.result.Mode().Contraction {
		return false
	}
	return t.copyable && (t.result.Mode().Contraction || l.resultShape(t).Copyable)
}

func (l *lowerer) resultShape(t *template) *shape.Shape {
	return l.shapeOf(t.result.Type, t.result.env)
}

// share forces a template that is shareable.
func (l *lowerer) share(t *template) value {
	if t.forced != nil && l.visible(t.forcedIn) {
		return t.forced
	}
	home := t.home.current()
	if t.closure == nil && home == l.scope {
		t.forced, t.forcedIn = l.eval(t.body, t.env), home
		return t.forced
	}
	if t.closure == nil {
		var v value
		side := home.child()
		side.inLoop = l.scope.inLoop
		l.inside(side, func() {
			v = l.eval(t.body, t.env)
			if side.risky() {
				l.yield(l.spread(nil, v, l.resultShape(t), shape.Tags))
			}
		})
		if !side.risky() {
			home.absorb(side)
			t.forced, t.forcedIn = v, home
			return v
		}
		signature := &ir.Signature{Results: l.resultShape(t).Leaves(nil, shape.Tags)}
		l.back(home, func() { t.closure = l.emit(l.instr(ir.OpClosure, nil, signature), side)[0] })
		l.deferred[t.closure] = t
	}
	l.remember(t, l.emit(l.instr(ir.OpApply, []*ir.Value{t.closure}, t.closure.Type.(*ir.Signature).Results...)))
	return t.forced
}

func (l *lowerer) remember(t *template, results []*ir.Value) {
	t.forced, t.forcedIn = gather(&results, l.resultShape(t)), l.scope
}

// hoistCommonForces moves in front of a branch the deferred computations that
// both arms force before they do anything that could be told apart.
func (l *lowerer) hoistCommonForces(yes, no *scope) {
	for yes.risks.len > 0 && no.risks.len > 0 {
		kept, dropped := yes.risks.first.value.value, no.risks.first.value.value
		if kept.Op != ir.OpApply || dropped.Op != ir.OpApply || kept.Args[0] != dropped.Args[0] || l.deferred[kept.Args[0]] == nil {
			return
		}
		yes.risks.pop().value, no.risks.pop().value = nil, nil
		for i, result := range dropped.Results {
			l.aliases.add(result, kept.Results[i])
		}
		l.remember(l.deferred[kept.Args[0]], l.emit(kept))
	}
}
