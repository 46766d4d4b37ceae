// Package kernel writes random kernels as source text.
//
// Each kernel is built round one family of loops, such as reductions or matrix
// products, with random bounds, indexes and arithmetic. Parameters have fixed names,
// which tell the tests what to pass:
//
//	a, b, c   arrays of the kernel's main type; x is a scalar of that type
//	d         an array of its second type
//	raw, out  arrays of bytes; text is a string
//	ps, qs    arrays of structs
//	ix        an array of indexes below n
//	n, m, l   sizes, of which n is mostly the large one
//	k         a stride or a distance, which is often 1
//
// Every array is as long as the kernel needs, or just too short.
package kernel

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"

	"example.com/elevator/internal/num"
)

// A Kernel is an export, with the definitions that only it uses.
type Kernel struct {
	Name, Family, Source string
}

// A family writes the statements of a kernel whose main type is one of kinds.
type family struct {
	name  string
	kinds num.Set
	write func(*writer) string
	// reorders is set where fast changes what the compiler does.
	reorders bool
}

var families = slices.Concat(streamFamilies, carriedFamilies, layoutFamilies, exitFamilies, nestFamilies, []family{spelledFamily})

// Families lists the names of the families.
func Families() (names []string) {
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}

// Weight returns how many kernels of a family to try for one of most others.
func Weight(family string) int {
	switch family {
	case "spelled":
		return (len(spellings) + 3) / 4
	case "ranges", "accesses", "distance", "neighbours", "wavefront", "imperfect":
		return 2 // These look for the few cases in which a transformation would be wrong.
	}
	return 1
}

// New returns a kernel of a family. Successive rounds go through the widths of element.
func New(rng *rand.Rand, name, familyName string, round int) Kernel {
	f := families[slices.Index(Families(), familyName)]
	w := &writer{rng: rng, name: name, round: round, tame: rng.IntN(4) > 0}
	w.t = w.kindOfWidth(f.kinds, []int{32, 8, 64, 16}[round%4])
	w.fast = num.Floats.Has(w.t) && (w.oneIn(8) || f.reorders && !w.oneIn(3))
	w.u, w.index = w.t, pick(w, num.Int, num.Int, num.Int32, num.Int32, num.Uint32, num.Uint16, num.Uint8)
	if w.oneIn(3) {
		w.u = w.anyKind(num.Reals)
	}
	w.leaves = []local{{"x", w.t}}
	body := f.write(w)
	if w.oneIn(8) && !w.inplace && f.name != spelledFamily.name {
		body = seq(w.shuffled(body, w.loop(0, w.store))...)
	}
	return Kernel{name, familyName, w.export(body)}
}

// A local is a variable or an element.
type local struct {
	text string
	kind num.Kind
}

type writer struct {
	rng   *rand.Rand
	name  string
	round int
	// t is the main type, u the second, and index that of the elements of ix.
	t, u, index num.Kind
	// record is the type of the elements of ps and qs.
	record        Struct
	fast, inplace bool
	// tame keeps to the operations that are most likely to vectorise.
	tame bool
	// leaves holds what expressions may read.
	leaves []local
	// helpers come before the export, and variables at its start.
	helpers, variables []string
	results            []string
	names              int
}

func pick[T any](w *writer, items ...T) T { return items[w.rng.IntN(len(items))] }

func (w *writer) oneIn(n int) bool { return w.rng.IntN(n) == 0 }

func (w *writer) shuffled(items ...string) []string {
	items = slices.Clone(items)
	w.rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// kindOfWidth favours floats, and leaves out complex kinds and Nat most of the time.
func (w *writer) kindOfWidth(set num.Set, bits int) num.Kind {
	if set&num.Complexes != 0 && bits == 64 && w.oneIn(4) {
		return pick(w, num.Complexes.Kinds()...)
	}
	kinds := slices.Concat((set & num.Reals).Kinds(), (set & num.Floats).Kinds(), (set & num.Floats).Kinds())
	if fitting := slices.DeleteFunc(slices.Clone(kinds), func(k num.Kind) bool { return k.Bits() != bits }); len(fitting) > 0 {
		kinds = fitting
	}
	return pick(w, kinds...)
}

func (w *writer) anyKind(set num.Set) num.Kind {
	if w.fast {
		return pick(w, w.t, num.Float32, num.Float64, num.Int32)
	}
	return w.kindOfWidth(set, pick(w, 8, 16, 32, 32, 64))
}

// fresh returns a new name.
func (w *writer) fresh(stem string) string {
	w.names++
	return fmt.Sprint(stem, w.names)
}

// helper declares a definition, whose text follows its name, and returns the name.
func (w *writer) helper(stem, rest string) string {
	name := w.fresh(stem) + "_" + w.name
	w.helpers = append(w.helpers, name+" "+rest+";;\n")
	return name
}

// result declares a variable that the kernel returns.
func (w *writer) result(init string) string {
	name := w.fresh("v")
	w.variables, w.results = append(w.variables, fmt.Sprintf("var %s = %s", name, init)), append(w.results, name)
	return name
}

// variable declares one that it may return.
func (w *writer) variable(init string) string {
	name := w.result(init)
	if w.oneIn(2) {
		w.results = w.results[:len(w.results)-1]
	}
	return name
}

// with returns what write gives with more leaves in scope.
func (w *writer) with(write func() string, leaves ...local) string {
	outer := w.leaves
	w.leaves = slices.Concat(outer, leaves)
	defer func() { w.leaves = outer }()
	return write()
}

func seq(steps ...string) string {
	return strings.Join(slices.DeleteFunc(steps, func(step string) bool { return step == "" }), ";\n")
}

// fill expands the holes of a template, each afresh, after putting args in as fmt does:
//
//	$T, $U        an expression of the main or the second type
//	$L            a literal of the main type
//	$C            a condition
//	$S            a store
//	$Type         the main type, and $Second the second
//	${a or b}     one of the choices
func (w *writer) fill(template string, args ...any) string {
	if len(args) > 0 {
		// The last verb keeps fmt from complaining of arguments that a template does not use.
		template = fmt.Sprintf(fmt.Sprint(template, "%[", len(args)+1, "]s"), append(slices.Clip(args), "")...)
	}
	return os.Expand(template, func(hole string) string {
		switch hole {
		case "T":
			return w.expr(w.t, w.rng.IntN(3))
		case "U":
			return w.expr(w.u, w.rng.IntN(3))
		case "L":
			return w.literal(w.t)
		case "C":
			return w.test()
		case "S":
			return w.store()
		case "Type":
			return w.t.String()
		case "Second":
			return w.u.String()
		}
		return w.fill(pick(w, strings.Split(hole, " or ")...))
	})
}

// returning matches an early return, to which export adds the other results.
var returning = regexp.MustCompile(`return <([^>]*)>`)

func (w *writer) export(body string) string {
	results := func(first ...string) string { return "(" + strings.Join(append(first, w.results...), ", ") + ")" }
	last := results()
	if returning.MatchString(body) {
		body, last = returning.ReplaceAllString(body, "return "+results("$1")), results("-1")
	}
	body = seq(seq(w.variables...), "("+body+")", last)

	var params []string
	mentions := func(pattern string) int { return len(regexp.MustCompile(pattern).FindAllString(body, -1)) }
	arrays := [][2]any{
		{"a", w.t}, {"b", w.t}, {"c", w.t}, {"d", w.u}, {"raw", num.Uint8}, {"out", num.Uint8},
		{"ps", w.record.Name}, {"qs", w.record.Name}, {"ix", w.index},
	}
	measured := ""
	for _, array := range arrays {
		uses := mentions(fmt.Sprintf(`\b%s\b`, array[0]))
		if uses > 0 {
			params = append(params, fmt.Sprintf("(&%s : %s Array)", array[0], array[1]))
		}
		if uses > 0 && uses == mentions(fmt.Sprintf(`\b%s\[i\]`, array[0])) && w.oneIn(4) {
			measured = fmt.Sprintf("let n = len %s in\n", array[0])
		}
	}
	for _, scalar := range [][2]any{{"text", num.String}, {"x", w.t}, {"n", num.Int}, {"m", num.Int}, {"l", num.Int}, {"k", num.Int}} {
		if scalar[0] == "n" && measured == "" || scalar[0] != "n" && mentions(fmt.Sprintf(`\b%s\b`, scalar[0])) > 0 {
			params = append(params, fmt.Sprintf("(%s : %s)", scalar[0], scalar[1]))
		}
	}
	words := "export"
	if w.fast {
		words += " fast"
	}
	if w.inplace {
		words += " inplace"
	}
	return fmt.Sprintf("%s%s %s %s =\n%s%s;;\n", strings.Join(w.helpers, ""), words, w.name, strings.Join(params, " "), measured, body)
}
