package property

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"

	"example.com/elevator/frontend"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/tests/elevtest"
	"example.com/elevator/tests/property/kernel"
)

var (
	rounds   = flag.Int("rounds", 2, "how many kernels of each family to try, times -scale")
	families = flag.String("family", "", "try only the families that match this `regexp`")
	file     = flag.String("file", "", "try the exports of this `source`, in place of random kernels")
	compare  = flag.Bool("compare", false, "hold the exports of -file to their portable path, without the reference interpreter")
	shrunk   = flag.Int("shrink", 1, "how many failing kernels to shrink")
	keep     = flag.String("keep", "", "copy the generated module to this new `folder`")
)

// batchSize bounds the kernels in one build.
const batchSize = 300

// TestKernels wants the bits of the reference interpreter from every path, and no
// access to memory that the interpreter does not make.
func TestKernels(t *testing.T) {
	t.Parallel()
	if *file != "" {
		examineFile(t, *file)
		return
	}
	subjects := randomSubjects()
	paths := examine(t, "", subjects)
	vectorised := slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return len(s.targets) == 0 })
	if len(paths) > 1 && *families == "" && len(vectorised) < len(subjects)/2 {
		t.Errorf("%d of %d kernels vectorise: too few for this test to say much", len(vectorised), len(subjects))
	}
}

func randomSubjects() (subjects []*subject) {
	for i, family := range kernel.Families() {
		if !regexp.MustCompile(*families).MatchString(family) {
			continue
		}
		for round := range *rounds * *scale * kernel.Weight(family) {
			// A kernel is the same whichever others are tried.
			name := fmt.Sprintf("K%s%d", family, round)
			rng := newRand(*seed, name)
			subjects = append(subjects, &subject{Kernel: kernel.New(rng, name, family, round+i+int(*seed%1000)), seed: rng.Uint64()})
		}
	}
	return subjects
}

// examineFile tries the exports of a source, whose parameters are named as package kernel says.
func examineFile(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	preamble, subjects := subjectsOf(t, string(text))
	for _, s := range subjects {
		s.compared = *compare
	}
	examine(t, preamble, subjects)
	for _, s := range subjects {
		if s.failure == nil && len(s.planner.trials) < 10 {
			t.Errorf("%s had only %d trials: it is too slow to interpret, or fast and not exact on small whole numbers", s.Name, len(s.planner.trials))
		}
	}
}

// subjectsOf returns the exports of a source, and the rest of it.
func subjectsOf(t *testing.T, text string) (preamble string, subjects []*subject) {
	file := parse(text)
	if file == nil {
		t.Fatal("the source does not load")
	}
	for _, decl := range file.Decls {
		source := text[decl.Pos().Start:decl.Pos().End] + "\n"
		if def, ok := decl.(*syntax.Def); ok && def.Export {
			name := def.Name.Name
			subjects = append(subjects, &subject{Kernel: kernel.Kernel{Name: name, Source: source}, seed: newRand(*seed, name).Uint64()})
		} else {
			preamble += source
		}
	}
	return preamble, subjects
}

// parse returns what parses of a source. Checking it will report the rest.
func parse(text string) *syntax.File {
	program, _ := frontend.Load("kernel.elev", frontend.Config{Overlay: map[string][]byte{"kernel.elev": []byte(text)}})
	if program == nil {
		return nil
	}
	return program.Main
}

// examine runs subjects on every path, reports those that fail, and returns the paths.
func examine(t *testing.T, preamble string, subjects []*subject) []elevtest.Path {
	paths := elevtest.Paths(t)
	trials := 0
	for some := range slices.Chunk(subjects, batchSize) {
		b := newBatch(t, preamble, some)
		b.check()
		b.build(paths)
		if *keep != "" && some[0] == subjects[0] {
			b.keep(*keep)
		}
		b.plan()
		b.run(paths)
		if _, err := b.module.TryGo("vet", "."); err != nil {
			b.blame("vet", err)
		}
		for _, s := range b.subjects {
			trials += len(s.planner.trials)
		}
	}
	t.Logf("seed %d: %d trials on each path, of these kernels:%s", *seed, trials, coverage(subjects, paths))

	failed := slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return s.failure == nil })
	slices.SortStableFunc(failed, func(a, b *subject) int { return len(a.Source) - len(b.Source) })
	for i, s := range failed {
		if i < *shrunk && s.failure.phase != "check" && s.failure.phase != "vet" {
			s = shrink(t, preamble, s, paths)
		}
		text, err := frontend.Format("kernel.elev", []byte(s.Source), frontend.Limits{})
		if err != nil {
			text = []byte(s.Source)
		}
		t.Errorf("%s: %s: %s\n%s", s.Name, s.failure.phase, s.failure.message, text)
	}
	return paths
}
