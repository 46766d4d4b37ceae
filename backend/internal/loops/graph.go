package loops

import (
	"slices"

	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/scc"
)

// A graph holds the dependences between the statements of an inner loop: the
// instructions of its body, each with all that is nested in it.
type graph struct {
	nest  *depend.Nest
	stmts []*ir.Instr
	// statement holds the statement that defines a value, and owner that of an access.
	statement map[*ir.Value]*ir.Instr
	owner     map[*ir.Instr]*ir.Instr
	// needs holds the statements that must run before each, in the same iteration or
	// in earlier ones.
	needs map[*ir.Instr][]*ir.Instr
	// backwards lists the statements that need a later one through memory.
	backwards []*ir.Instr
	// cycles holds the statements, in order, with which each is on a cycle.
	cycles map[*ir.Instr][]*ir.Instr
}

func (r *rewriter) graphOf(loop *ir.Instr) (*graph, bool) {
	n, ok := r.nest(loop)
	if !ok || !mayBeCopied(loop, maxPeeled) || loop.Blocks[0].ExitsEarly() || mayPanic(loop) {
		return nil, false
	}
	body := loop.Blocks[0]
	g := &graph{
		nest: n, stmts: body.Instrs, statement: map[*ir.Value]*ir.Instr{}, owner: map[*ir.Instr]*ir.Instr{},
		needs: map[*ir.Instr][]*ir.Instr{}, cycles: map[*ir.Instr][]*ir.Instr{},
	}
	for _, stmt := range g.stmts {
		g.owner[stmt] = stmt
		for in := range within(stmt) {
			g.owner[in] = stmt
		}
		for _, v := range stmt.Results {
			g.statement[v] = stmt
		}
	}
	for _, stmt := range g.stmts {
		for operand := range stmt.Operands() {
			g.need(stmt, g.source(*operand, body))
		}
	}
	anyPair(n, func(x, y *depend.Access) bool {
		if x.Before(y) && n.MayMeet(x, y, depend.Same) || n.MayMeet(x, y, depend.Later) {
			g.need(g.owner[y.Instr], g.owner[x.Instr])
			if y.Before(x) {
				g.backwards = append(g.backwards, g.owner[y.Instr])
			}
		}
		return false
	})
	for _, cycle := range scc.Cycles(g.stmts, func(stmt *ir.Instr) []*ir.Instr { return g.needs[stmt] }) {
		ordered := slices.DeleteFunc(slices.Clone(g.stmts), func(stmt *ir.Instr) bool { return !slices.Contains(cycle, stmt) })
		for _, stmt := range cycle {
			g.cycles[stmt] = ordered
		}
	}
	return g, true
}

// source returns the statement that computes v, in this iteration or in an earlier
// one, or nil.
func (g *graph) source(v *ir.Value, body *ir.Block) *ir.Instr {
	for range body.Params {
		if i := slices.Index(body.Params, v); i > 0 {
			v = body.Exit.Args[i-1]
		}
	}
	return g.statement[v]
}

func (g *graph) need(stmt, earlier *ir.Instr) {
	if earlier != nil && !slices.Contains(g.needs[stmt], earlier) {
		g.needs[stmt] = append(g.needs[stmt], earlier)
	}
}

// sorted returns the statements, each after those that it needs. Those on a cycle
// stay in their order, and so do all others where they can.
func (g *graph) sorted() (order []*ir.Instr) {
	seen := map[*ir.Instr]bool{}
	var visit func(stmt *ir.Instr)
	visit = func(stmt *ir.Instr) {
		if seen[stmt] {
			return
		}
		members := g.cycles[stmt]
		if members == nil {
			members = []*ir.Instr{stmt}
		}
		for _, member := range members {
			seen[member] = true
		}
		for _, member := range members {
			for _, earlier := range g.needs[member] {
				visit(earlier)
			}
		}
		order = append(order, members...)
	}
	for _, stmt := range g.stmts {
		visit(stmt)
	}
	return order
}

// Reorder moves each statement of an inner loop after those that it needs from
// earlier iterations, so that the iterations can run in lock step. It loads
// xs[i + 1], say, before it stores xs[i].
var Reorder = Pass{rule: (*rewriter).reorder, times: 1}

func (r *rewriter) reorder(loop *ir.Instr) bool {
	if !r.isTotal(loop) {
		return false
	}
	g, ok := r.graphOf(loop)
	if !ok {
		return false
	}
	// Only the order of accesses matters to the vectoriser.
	order, moved := g.sorted(), false
	for _, x := range g.nest.Accesses {
		for _, y := range g.nest.Accesses {
			moved = moved || (x.Writes || y.Writes) && x.Before(y) && slices.Index(order, g.owner[x.Instr]) > slices.Index(order, g.owner[y.Instr])
		}
	}
	if !moved {
		return false
	}
	if slices.ContainsFunc(g.backwards, func(stmt *ir.Instr) bool { return g.cycles[stmt] == nil }) {
		r.log.Changed(loop, "its statements are reordered")
	}
	loop.Blocks[0].Instrs = order
	r.emit(loop)
	return true
}
