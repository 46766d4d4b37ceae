package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// hasHull reports whether inside can test s.
func (s site) hasHull() bool {
	box, _, ok := affine.Hull(s.loops)
	_, left := s.access.Reach(box)
	return ok && left == 0
}

// inside returns a condition under which every one of sites is in range in all
// the iterations of its loops. It is exact for a rectangular nest.
func (w *writer) inside(sites []site) *ir.Value {
	var checks []*check
	merged, tested := map[checkKey]*check{}, map[string]bool{}
	all := w.Truth(true)
	for _, s := range sites {
		box, ordered, _ := affine.Hull(s.loops)
		for _, pair := range ordered {
			if key := pair[0].Key() + " " + pair[1].Key(); !tested[key] {
				all, tested[key] = w.And(all, w.Compare(pair[0], num.Le, pair[1])), true
			}
		}
		c := &check{site: site{s.access, box}}
		c.extent, _ = s.access.Reach(box)
		key := checkKey{nil, s.access.Length.Key(), c.extent.Key(), c.condition()}
		if merged[key] != nil {
			merged[key].extent.Merge(c.extent)
		} else if !slices.ContainsFunc(box, neverRuns) {
			merged[key], checks = c, append(checks, c)
		}
	}
	// An empty loop has nothing to gain, so it may as well fail the test.
	escapes := w.Truth(false)
	for _, c := range checks {
		escapes = w.Or(escapes, w.Escapes(c.extent, c.access.Length))
	}
	return w.And(all, w.Not(escapes))
}
