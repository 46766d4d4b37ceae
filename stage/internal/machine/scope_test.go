package machine

import (
	"math/rand/v2"
	"testing"

	"example.com/elevator/internal/core"
)

func TestLongScopesKeepTheirShadowing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	vars := make([]*core.Var, 200)
	for i := range vars {
		vars[i] = &core.Var{}
	}
	scopes := []scope{{}}
	for range 3000 {
		// Scopes branch, so an index must not see what a sibling binds.
		parent := scopes[max(0, len(scopes)-1-rng.IntN(3))]
		scopes = append(scopes, parent.bind(vars[rng.IntN(len(vars))], &scalar{}))
	}
	for range 5000 {
		s, v := scopes[rng.IntN(len(scopes))], vars[rng.IntN(len(vars))]
		var want value
		for b := s.terms; b != nil && want == nil; b = b.parent {
			if b.v == v {
				want = b.value
			}
		}
		if got := s.terms.find(v); got != want {
			t.Fatalf("got %p, want %p", got, want)
		}
	}
}
