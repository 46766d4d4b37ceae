package vector

import (
	"cmp"
	"slices"
)

// Loops lists the loops of p, each before those inside it.
func (p *Plan) Loops() []*Loop { return p.Root.withInner() }

func (l *Loop) withInner() []*Loop {
	loops := []*Loop{l}
	for _, n := range l.Body {
		if n.Op == Run {
			loops = append(loops, n.Loop.withInner()...)
		}
	}
	return loops
}

// AllCarried lists all that l carries, reductions included.
func (l *Loop) AllCarried() []*Carried {
	all := slices.Clone(l.Carried)
	for _, r := range l.Reductions {
		for _, v := range r.Variables {
			all = append(all, &v.Carried)
		}
	}
	return all
}

// bodyRoots returns the address of each node that one run of the body of l must
// compute, leaving out the bodies of inner loops.
func (l *Loop) bodyRoots() (roots []**Node) {
	for i, n := range l.Body {
		if n.Op != Load {
			roots = append(roots, &l.Body[i])
		}
		if n.Op == Run {
			for _, c := range n.Loop.AllCarried() {
				roots = append(roots, &c.Init)
			}
		}
	}
	for _, c := range l.AllCarried() {
		roots = append(roots, &c.Next)
	}
	for _, c := range l.Cursors {
		roots = append(roots, &c.Mask)
	}
	return roots
}

// roots returns the address of each node that the plan refers to from outside the graph.
func (p *Plan) roots() (roots []**Node) {
	for _, c := range p.Root.AllCarried() {
		roots = append(roots, &c.Init)
	}
	for _, l := range p.Loops() {
		roots = append(roots, l.bodyRoots()...)
		for _, r := range l.Reductions {
			for _, v := range r.Variables {
				roots = append(roots, &v.Merge)
			}
		}
	}
	for _, result := range p.Results {
		for i := range result.Parts {
			roots = append(roots, &result.Parts[i])
		}
	}
	return roots
}

// reachable lists the nodes that roots are computed from, in their Order, and each
// after its operands where that is the same.
func reachable(roots []**Node) (nodes []*Node) {
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if !seen[n] {
			seen[n] = true
			for _, arg := range n.Args {
				visit(arg)
			}
			nodes = append(nodes, n)
		}
	}
	for _, root := range roots {
		visit(*root)
	}
	slices.SortStableFunc(nodes, func(a, b *Node) int { return cmp.Compare(a.Order, b.Order) })
	return nodes
}

// Nodes lists what one run of the body of l computes, in Order, leaving out the
// bodies of inner loops. The plan must be finished.
func (l *Loop) Nodes() []*Node {
	if l.nodes == nil {
		l.nodes = reachable(l.bodyRoots())
	}
	return slices.Clone(l.nodes)
}

// AllNodes is like Nodes, with those of inner loops after them.
func (l *Loop) AllNodes() (nodes []*Node) {
	for _, inner := range l.withInner() {
		nodes = append(nodes, inner.Nodes()...)
	}
	return nodes
}

// A rewriter makes the graph of a plan anew. It works from the roots down, so a
// rule sees the old operands of a node, and asks for the new ones that it keeps.
type rewriter struct {
	*graph
	rule func(r *rewriter, n *Node) *Node
	uses map[*Node]int
	done map[*Node]*Node
}

// rewrite replaces each node of p by what rule returns, unless that is nil. Loads,
// variables and effects keep their identity.
func (g *graph) rewrite(p *Plan, rule func(r *rewriter, n *Node) *Node) {
	r := &rewriter{graph: g, rule: rule, uses: map[*Node]int{}, done: map[*Node]*Node{}}
	roots := p.roots()
	for _, root := range roots {
		r.uses[*root]++
	}
	for _, n := range reachable(roots) {
		for _, arg := range n.Args {
			r.uses[arg]++
		}
	}
	g.shared, g.held = map[nodeKey]*Node{}, true
	for _, root := range roots {
		*root = r.of(*root)
	}
}

// of returns the new node for n.
func (r *rewriter) of(n *Node) *Node {
	if r.done[n] == nil {
		outer := r.order
		r.order = n.Order
		result := r.rule(r, n)
		if result == nil {
			result = r.rebuilt(n)
		}
		r.done[n], r.order = result, outer
		// A node that is shared with a later one must be ready for the earlier.
		if len(result.Args) > 0 {
			result.Order = min(result.Order, n.Order)
		}
	}
	return r.done[n]
}

func (r *rewriter) all(nodes ...*Node) []*Node {
	results := make([]*Node, len(nodes))
	for i, n := range nodes {
		results[i] = r.of(n)
	}
	return results
}

func (r *rewriter) rebuilt(n *Node) *Node {
	if n.Op == Input || n.Op == Counter || n.Op == Variable || n.Op == OrderedSum || n.Op >= Load {
		n.Args = r.all(n.Args...)
		return n
	}
	copied := *n
	copied.Args = r.all(n.Args...)
	return r.pure(copied)
}

// soleUse reports whether n has that operation, and only one user.
func (r *rewriter) soleUse(n *Node, op Op) bool { return n.Op == op && r.uses[n] == 1 }
