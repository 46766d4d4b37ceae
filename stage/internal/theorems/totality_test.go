package theorems

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/verify"
	"example.com/elevator/internal/limit"
	"example.com/elevator/stage/internal/machine"
	"example.com/elevator/tests/property/random"
)

// TestDataCannotMakeTotalCodeLoop ties knots. Each gives a well-typed term that
// never ends, so the checker must refuse one of its types. It must accept their
// harmless twins, unless a type template hides what they do.
func TestDataCannotMakeTotalCodeLoop(t *testing.T) {
	knots := rapid.Custom(func(t *rapid.T) *random.Knot { return random.NewKnot(chooser(t)) })
	rapid.Check(t, func(t *rapid.T) {
		k := knots.Draw(t, "knot")
		refused := slices.ContainsFunc(k.Decls, func(decl *core.DataDecl) bool {
			errors := verify.Data(k.Spec, decl)
			if len(errors) > 0 && !strings.Contains(errors[0].Message, "total mode") {
				t.Fatalf("a type is not well formed: %v", errors)
			}
			return len(errors) > 0
		})
		if k.Spin == nil {
			if refused && !k.Templates {
				t.Fatal("a strictly positive type is refused")
			}
			return
		}
		spin := &core.Def{Type: random.Int(k.Total), Body: k.Spin}
		if errors := verify.Def(k.Spec, spin); len(errors) > 0 {
			t.Fatalf("the loop is not well typed: %v\n%s", errors, text(k.Spin))
		}
		if v, failure := machine.New(limit.Set{Steps: 2000}, nil).Value(spin); failure == nil {
			t.Fatalf("the loop ends, with %s", text(v))
		}
		if !refused {
			t.Fatalf("totality fails: this never ends\n%s", text(k.Spin))
		}
	})
}
