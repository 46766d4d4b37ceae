package kernel

import (
	"fmt"
	"regexp"
	"strings"

	"example.com/elevator/internal/num"
)

// A Struct is a Go type that kernels may use.
type Struct struct {
	Name string
	// declaration is its Go type, and fields holds the selectors of its numbers.
	declaration string
	fields      []local
}

// structsOf returns the structs whose first field is of kind k.
func structsOf(k num.Kind) []Struct {
	t := k.GoName()
	x, y, z, w := local{"X", k}, local{"Y", k}, local{"Z", k}, local{"W", k}
	return []Struct{
		{"Pair" + k.String(), "struct{ X, Y " + t + " }", []local{x, y}},
		{"Triple" + k.String(), "struct{ X, Y, Z " + t + " }", []local{x, y, z}},
		{"Quad" + k.String(), "struct{ X, Y, Z, W " + t + " }", []local{x, y, z, w}},
		{"Padded" + k.String(), "struct{ X " + t + "; Y uint8; Z float32; W int16 }", []local{x, {"Y", num.Uint8}, {"Z", num.Float32}, {"W", num.Int16}}},
		{"Nested" + k.String(), "struct{ X " + t + "; In Pair" + k.String() + " }", []local{x, {"In.X", k}, {"In.Y", k}}},
	}
}

// Structs returns the Go declarations of all structs, and the externs of those
// that source mentions.
func Structs(source string) (declarations, externs string) {
	mentioned := map[string]bool{}
	for _, word := range regexp.MustCompile(`[A-Z]\w+`).FindAllString(source, -1) {
		mentioned[word] = true
	}
	for _, k := range num.Reals.Kinds() {
		for _, s := range structsOf(k) {
			declarations += fmt.Sprintf("type %s %s\n", s.Name, s.declaration)
			if mentioned[s.Name] {
				externs += fmt.Sprintf("extern %s = %[1]s;;\n", s.Name)
			}
		}
	}
	return declarations, externs
}

func (w *writer) structs() string {
	w.record = pick(w, structsOf(w.t)...)
	from := pick(w, "ps[i]", "qs[i]", "p", "qs[i + 1]")
	for _, f := range w.record.fields {
		w.leaves = append(w.leaves, local{from + "." + f.text, f.kind})
	}
	assign := func(target string) string {
		f := pick(w, w.record.fields...)
		if w.oneIn(2) {
			return w.update(target+"."+f.text, num.Add, w.expr(f.kind, 1))
		}
		return target + "." + f.text + " := " + w.expr(f.kind, 2)
	}
	var body string
	switch w.rng.IntN(7) {
	case 0, 1:
		var values []string
		for _, f := range w.record.fields {
			if !strings.Contains(f.text, ".") && (len(values) == 0 || !w.oneIn(6)) {
				values = append(values, f.text+" = "+w.expr(f.kind, 1))
			}
		}
		body = w.perhapsIf(6, fmt.Sprintf("ps[i] := %s {%s}", w.record.Name, strings.Join(values, ", ")))
	case 2:
		body = seq("var r = p", assign("r"), "ps[i] := r")
	case 3:
		body = pick(w, "a[i] := "+w.expr(w.t, 2), w.update(w.result(w.literal(w.t)), num.Add, w.expr(w.t, 1)))
	case 4:
		body = w.perhapsIf(2, w.fill("ps[${i or i + 1 or n - 1 - i}] := %s", from))
	default:
		body = repeated(1+w.rng.IntN(3), func(int) string { return w.perhapsIf(6, assign("ps[i]")) })
	}
	return w.fill("for i in 0 .. n do\nlet p = ${ps or qs}[i] in\n%s\nend", body)
}
