package backend

import (
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/source"
)

// A Remark says whether the loop at Span was vectorised, and how or why not.
type Remark struct {
	Span       source.Span
	Vectorised bool
	Reason     string
}

func (u *unit) vectorise() {
	joiners := map[source.Span][]source.Span{}
	for _, pair := range u.joined {
		joiners[pair[1]] = append(joiners[pair[1]], pair[0])
	}
	seen := map[Remark]bool{}
	for _, f := range u.program.Funcs {
		if !f.HasLoop() {
			continue
		}
		for _, r := range vector.Vectorise(f, u.assembly) {
			for _, span := range append([]source.Span{r.Span}, joiners[r.Span]...) {
				if remark := (Remark{span, r.Vectorised, r.Reason}); !seen[remark] {
					seen[remark] = true
					u.remarks = append(u.remarks, remark)
				}
			}
		}
	}
}
