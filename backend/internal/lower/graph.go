package lower

import (
	"example.com/elevator/backend/internal/scc"
	"example.com/elevator/internal/core"
)

// A graph says how the parts of a staged program refer to each other.
type graph struct {
	recursive map[*core.Def]bool
	// mentions counts the places where each template stands.
	mentions map[*core.Susp]int
}

// A node is a definition or a template; these are the terms that are shared.
type node struct {
	def  *core.Def
	susp *core.Susp
}

func graphOf(s *core.Staged) *graph {
	g := &graph{recursive: map[*core.Def]bool{}, mentions: map[*core.Susp]int{}}
	var roots []node
	for _, export := range s.Program.Exports {
		roots = append(roots, g.nodesIn(s.Values[export])...)
	}
	cycles := scc.Cycles(roots, func(n node) []node {
		if n.def != nil {
			return g.nodesIn(s.Bodies[n.def])
		}
		return g.nodesIn(n.susp.Body)
	})
	for _, cycle := range cycles {
		for _, n := range cycle {
			if n.def != nil {
				g.recursive[n.def] = true
			}
		}
	}
	return g
}

// nodesIn returns the nodes that t mentions outside other nodes.
func (g *graph) nodesIn(t core.Term) (nodes []node) {
	pending := []core.Term{t}
	push := func(t core.Term) { pending = append(pending, t) }
	for len(pending) > 0 {
		t, pending = pending[len(pending)-1], pending[:len(pending)-1]
		switch t := t.(type) {
		case *core.Global:
			nodes = append(nodes, node{def: t.Def})
		case *core.Susp:
			g.mentions[t]++
			nodes = append(nodes, node{susp: t})
		default:
			core.EachSubterm(t, push)
		}
	}
	return nodes
}
