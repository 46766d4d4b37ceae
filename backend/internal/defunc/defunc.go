// Package defunc turns the closures that lie on a cycle of tail calls into
// data, so that package tailcall can make jumps of their calls.
//
// Closures that may meet in one variable, field or parameter form a class,
// which unification finds. A class leads to whatever its closures call last, as
// a function does. Each class on a cycle of that graph is defunctionalised: a
// closure becomes a constructor that holds what it captures, and a call becomes
// one of a function that holds all their bodies. A function that an export takes
// from Go is one more constructor, and one that it returns is wrapped.
//
// A class is pinned, and keeps Go's closures, if Go sees it anywhere else or if
// no one Go type could stand for it.
package defunc

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/scc"
)

// Cycles rewrites p in place. It expects calls as package lower leaves them.
func Cycles(p *ir.Program) {
	if !slices.ContainsFunc(p.Funcs, hasClosure) {
		return
	}
	f := analyse(p)
	var roots []caller
	for _, c := range f.closures {
		roots = append(roots, caller{class: f.classOf(c.Results[0].Type)})
	}
	var chosen []*class
	for _, c := range slices.Concat(scc.Cycles(roots, f.tailCallees)...) {
		if c.class != nil {
			chosen = append(chosen, c.class)
		}
	}
	if len(chosen) > 0 {
		f.convert(p, chosen)
	}
}

func hasClosure(fn *ir.Func) bool {
	for b := range fn.Body.Blocks() {
		if slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpClosure }) {
			return true
		}
	}
	return false
}

// A caller is either a function or a class.
type caller struct {
	fn    *ir.Func
	class *class
}

func (f *flow) tailCallees(c caller) (callees []caller) {
	var pending []*ir.Block
	if c.fn != nil {
		pending = append(pending, c.fn.Body)
	} else if !c.class.pinned {
		for _, closure := range c.class.closures {
			pending = append(pending, closure.Blocks[0])
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		b := pending[0]
		if b.Exit.Kind != ir.Yield || len(b.Instrs) == 0 {
			continue
		}
		switch last := b.Instrs[len(b.Instrs)-1]; {
		case !slices.Equal(last.Results, b.Exit.Args):
		case last.Op == ir.OpIf:
			pending = append(pending, last.Blocks...)
		case last.Op == ir.OpCall:
			callees = append(callees, caller{fn: last.Func})
		case last.Op == ir.OpApply:
			callees = append(callees, caller{class: f.classOf(last.Args[0].Type)})
		}
	}
	return callees
}
