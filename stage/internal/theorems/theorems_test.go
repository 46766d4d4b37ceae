package theorems

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/core/verify"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/machine"
	"example.com/elevator/stage/internal/smallstep"
	"example.com/elevator/tests/property/random"
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "600", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// chooser draws from t. Rapid favours small numbers, so they are scattered; zero,
// which it shrinks towards, stays zero.
func chooser(t *rapid.T) random.Chooser {
	draws := rapid.Uint32()
	return func(n int) int { return int(draws.Draw(t, "choice")*2654435761>>12) % n }
}

// A sample is a closed term and the type that it was made for.
type sample struct {
	*random.World
	term core.Term
	typ  core.Type
}

const mostFuel = 120

func draw(g *random.Generator) sample {
	g.World = random.NewWorld(g.Choose)
	typ := g.Type(g.Spec.Modes[g.Choose(len(g.Spec.Modes))])
	return sample{g.World, g.Term(typ, g.Choose(mostFuel)), typ}
}

// samples draws as one value, so that a failure shows the term and not the choices.
func samples(partial bool) *rapid.Generator[sample] {
	return rapid.Custom(func(t *rapid.T) sample {
		return draw(&random.Generator{Choose: chooser(t), Partial: partial, Reflect: true})
	})
}

func (s sample) GoString() string {
	return fmt.Sprintf("\n%s%s\n: %s", s.World, text(s.term), core.TypeFormat{}.Type(s.typ))
}

func text(t core.Term) string {
	text, err := pretty.Term(t, source.Span{}, limit.Set{})
	if err != nil {
		return err.Error()
	}
	return text
}

// mostVisits is the work after which a sample is given up as too large.
const mostVisits = 40_000

// A judgement is evaluation, or template reduction under some mode.
type judgement func(*smallstep.Stepper, core.Term) (*smallstep.Step, error)

var evaluation judgement = (*smallstep.Stepper).Evaluate

func reduction(ambient *core.Mode) judgement {
	return func(s *smallstep.Stepper, t core.Term) (*smallstep.Step, error) { return s.Reduce(t, ambient) }
}

// normalise takes all the steps of term, and shows each to visit.
func normalise(t *rapid.T, term core.Term, next judgement, visit func(*smallstep.Step)) (core.Term, error) {
	stepper := smallstep.New(limit.Set{Steps: mostVisits})
	for {
		step, err := next(stepper, term)
		if err != nil && source.From(err)[0].Hint != "" {
			t.Skip("too large")
		}
		if step == nil {
			return term, err
		}
		if term = step.Term; visit != nil {
			visit(step)
		}
	}
}

// typeSafety checks substructurality, preservation and progress, for evaluation
// and for template reduction under one mode.
func typeSafety(t *rapid.T, s sample, ambient *core.Mode) {
	sound := func(step *smallstep.Step) {
		if err := verify.Term(s.Spec, step.Term, s.typ); err != nil {
			t.Fatalf("preservation fails after %s %s: %v\n%s", step.Rule, step.Under, err, text(step.Term))
		}
		if err := substructural(step.Term); err != nil {
			t.Fatalf("substructurality fails after %s %s: %v\n%s", step.Rule, step.Under, err, text(step.Term))
		}
	}
	sound(&smallstep.Step{Term: s.term, Rule: "no step"})
	if v, err := normalise(t, s.term, evaluation, sound); err != nil || !isValue(v) {
		t.Fatalf("progress fails (%v): no step, and no value:\n%s", err, text(v))
	}
	if a, err := normalise(t, s.term, reduction(ambient), sound); err != nil || !isTemplate(a, ambient) {
		t.Fatalf("progress fails (%v): no step under %s, and no normal template:\n%s", err, ambient, text(a))
	}
}

func TestTypeSafety(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples(false).Draw(t, "term")
		typeSafety(t, s, rapid.SampledFrom(s.Spec.Modes).Draw(t, "ambient"))
	})
}

// twins are two terms that differ only at modes that are not at least observer.
type twins struct {
	sample
	other    core.Term
	observer *core.Mode
}

func (p twins) GoString() string {
	return fmt.Sprintf("%#v\nand, over %s,\n%s", p.sample, p.observer, text(p.other))
}

func drawTwins(choose random.Chooser, fault random.Fault) twins {
	world := random.NewWorld(choose)
	modes := world.Spec.Modes
	at := modes[choose(len(modes))]
	below := slices.DeleteFunc(slices.Clone(modes), func(m *core.Mode) bool { return !at.AtLeast(m) })
	observer := below[choose(len(below))]
	typ, fuel := (&random.Generator{World: world, Choose: choose}).Type(at), choose(mostFuel)
	reflect := choose(2) == 1 || fault == random.Pry

	var public []int
	generate := func() core.Term {
		next := 0
		replay := func(n int) int {
			if next++; next > len(public) {
				public = append(public, choose(n))
			}
			return public[next-1]
		}
		return (&random.Generator{World: world, Choose: replay, Observer: observer, ChooseSecret: choose, Fault: fault, Reflect: reflect}).Term(typ, fuel)
	}
	return twins{sample{world, generate(), typ}, generate(), observer}
}

func modeSafety(t *rapid.T, p twins) {
	v, err := normalise(t, p.term, evaluation, nil)
	u, otherErr := normalise(t, p.other, evaluation, nil)
	if holdsWaitingMatch(v) || holdsWaitingMatch(u) {
		// Secret code can make a match wait for a variable, though not change its outcome.
		return
	}
	if err != nil || otherErr != nil || observe(v, p.observer) != observe(u, p.observer) {
		t.Fatalf("mode safety fails (%v, %v): %s can tell\n%s\nfrom\n%s", err, otherErr, p.observer, text(v), text(u))
	}
}

func TestModeSafety(t *testing.T) {
	pairs := rapid.Custom(func(t *rapid.T) twins { return drawTwins(chooser(t), random.NoFault) })
	differ := 0
	rapid.Check(t, func(t *rapid.T) {
		p := pairs.Draw(t, "terms")
		if text(p.term) != text(p.other) {
			differ++
		}
		modeSafety(t, p)
	})
	if differ < 50 {
		t.Errorf("only %d pairs of terms differed", differ)
	}
}

// TestTheCheckerAcceptsOnlySafeTerms breaks a rule in each term. With a sound
// checker it has little to do; TestBreakingARuleFailsAProperty runs it with others.
func TestTheCheckerAcceptsOnlySafeTerms(t *testing.T) {
	faults := rapid.SampledFrom([]random.Fault{random.Reuse, random.Drop, random.Leak, random.Peek, random.Confuse, random.Lose, random.Escape, random.Pry})
	pairs := rapid.Custom(func(t *rapid.T) twins { return drawTwins(chooser(t), faults.Draw(t, "fault")) })
	rapid.Check(t, func(t *rapid.T) {
		p := pairs.Draw(t, "terms")
		if verify.Term(p.Spec, p.term, p.typ) == nil && verify.Term(p.Spec, p.other, p.typ) == nil {
			typeSafety(t, p.sample, p.observer)
			modeSafety(t, p)
		}
	})
}

// agree compares the machine's result with that of the small steps. The printer
// substitutes splices out, and names binders by the shape of the term alone.
func agree(t *rapid.T, s sample, got core.Term, failure *source.Diagnostic, want core.Term, err error) {
	if failure != nil || err != nil {
		if failure == nil || err == nil {
			t.Fatalf("the machine fails with %v, and the small steps with %v", failure, err)
		}
		return
	}
	if text(got) != text(want) {
		t.Fatalf("the machine gives\n%s\nand the small steps\n%s", text(got), text(want))
	}
	if err := verify.Term(s.Spec, got, s.typ); err != nil {
		t.Fatalf("the machine's result does not check: %v\n%s", err, text(got))
	}
	checkClosed(t, got)
}

func checkClosed(t *rapid.T, term core.Term) {
	if susp, ok := term.(*core.Susp); ok && susp.Closed && hasFreeVariables(susp) {
		t.Fatalf("an open template is marked closed: %s", text(susp))
	}
	core.EachSubterm(term, func(sub core.Term) { checkClosed(t, sub) })
}

func TestMachineAgreesWithSmallSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples(true).Draw(t, "term")
		def := &core.Def{Type: s.typ, Body: s.term}
		want, err := normalise(t, s.term, evaluation, nil)
		got, failure := machine.New(limit.Set{}, nil).Value(def)
		agree(t, s, got, failure, want, err)

		for _, ambient := range s.Spec.Modes {
			if s.typ.Mode().AtLeast(ambient) || err != nil {
				continue
			}
			staged, err := normalise(t, want, reduction(ambient), nil)
			got, failure = machine.New(limit.Set{}, nil).StagedValue(def, ambient)
			agree(t, s, got, failure, staged, err)
		}
	})
}

func TestTheGeneratorReachesEveryRule(t *testing.T) {
	reached := map[string]int{}
	var inspect func(core.Term)
	inspect = func(term core.Term) {
		if app, ok := term.(*core.TypeApp); ok {
			if susp, ok := app.Arg.(*core.TypeSusp); ok {
				reached[fmt.Sprintf("type template with %d parameters", len(susp.Params))]++
			}
		}
		core.EachSubterm(term, inspect)
	}
	rapid.Check(t, func(t *rapid.T) {
		s := samples(false).Draw(t, "term")
		inspect(s.term)
		_, err := normalise(t, s.term, evaluation, func(step *smallstep.Step) {
			for _, rule := range append(step.Under, step.Rule) {
				reached[rule]++
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	})
	for _, rule := range []string{
		"force-susp", "load-store", "type-beta", "beta", "splice",
		"susp", "force", "store", "load", "type-app", "app",
		"in-susp", "in-force", "eval-force", "in-substitution", "in-store", "eval-store",
		"in-load", "eval-load", "in-load-body", "in-fun", "in-type-app", "in-app",
		"type template with 0 parameters", "type template with 1 parameters",
		"match", "take-left", "for-next", "while", "lift", "share", "get", "set",
		"match-susp", "leave", "leave-block", "block-end", "split", "rejoin", "view", "thaw", "at", "loadLE", "storeBE", "field", "same", "dup",
	} {
		if reached[rule] == 0 {
			t.Errorf("never reached: %s", rule)
		}
	}
	t.Log(reached)
}
