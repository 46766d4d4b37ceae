package golang

import (
	"fmt"
	"go/token"
	"go/types"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A namer hands out the identifiers of one output.
//
// Nothing is ever shadowed that the code could need: a local name differs from
// every local around it, from all that the file declares, imports or takes from
// its package, and from Go's own names. A private top-level name ends in the
// name of the source, so that two sources of one package cannot clash whichever
// is generated first.
type namer struct {
	// taken holds what the rest of the package declares, and imported the names
	// that its files give to imports.
	taken, imported map[string]bool
	suffix          string
	global          map[string]bool

	visible map[string]bool
	locals  []local
	// numbers holds, for each hint, how many of its variants are known to be in use.
	numbers map[string]int
}

type local struct {
	name, hint string
	// number is what numbers held for the hint before.
	number int
}

func newNamer(stem string, taken, imported map[string]bool) *namer {
	var suffix strings.Builder
	for _, r := range stem {
		if isIdentifierRune(r) {
			suffix.WriteRune(r)
		} else {
			fmt.Fprintf(&suffix, "_%x", r)
		}
	}
	return &namer{
		taken: taken, imported: imported, suffix: "_" + suffix.String(),
		global: map[string]bool{}, visible: map[string]bool{}, numbers: map[string]int{},
	}
}

// isFree reports whether the file may declare name at its top level.
func (n *namer) isFree(name string) bool {
	return !n.taken[name] && !n.imported[name] && !n.inUse(name)
}

func (n *namer) inUse(name string) bool {
	return n.global[name] || n.visible[name] || isReserved(name)
}

func isReserved(name string) bool {
	return token.IsKeyword(name) || types.Universe.Lookup(name) != nil || name == "_"
}

// private returns a new name for the top level that Go does not export.
func (n *namer) private(hint string) string {
	hint = lowerFirst(camelCase(identifier(hint, "f")))
	for {
		name := numbered(hint, n.numbers[hint+n.suffix]) + n.suffix
		n.numbers[hint+n.suffix]++
		if n.isFree(name) {
			n.global[name] = true
			return name
		}
	}
}

// importName returns a new name for an import.
func (n *namer) importName(hint string) string {
	for i := 0; ; i++ {
		// Jennifer would rename an import called err.
		if name := numbered(hint, i); !n.taken[name] && !n.inUse(name) && name != "err" && name != "init" && name != "main" {
			n.global[name] = true
			return name
		}
	}
}

// local returns a new name, which lasts until the enclosing scope closes.
func (n *namer) local(hint string) string {
	hint = identifier(hint, "v")
	if isReserved(hint) {
		hint += "_"
	}
	i := n.numbers[hint]
	for n.inUse(numbered(hint, i)) {
		i++
	}
	name := numbered(hint, i)
	n.locals = append(n.locals, local{name, hint, n.numbers[hint]})
	n.visible[name], n.numbers[hint] = true, i+1
	return name
}

// open starts a scope, and returns the function that closes it.
func (n *namer) open() (closeScope func()) {
	outer := len(n.locals)
	return func() {
		for len(n.locals) > outer {
			last := n.locals[len(n.locals)-1]
			n.locals = n.locals[:len(n.locals)-1]
			n.numbers[last.hint] = last.number
			delete(n.visible, last.name)
		}
	}
}

// numbered returns variant i of a name: x, x2, x3 and so on.
func numbered(name string, i int) string {
	if i == 0 {
		return name
	}
	if last, _ := utf8.DecodeLastRuneInString(name); unicode.IsDigit(last) {
		name += "_"
	}
	return name + strconv.Itoa(i+1)
}

func isIdentifierRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// identifier returns hint without what Go does not allow in a name, or fallback
// if no letter is left.
func identifier(hint, fallback string) string {
	name := strings.Map(func(r rune) rune {
		if isIdentifierRune(r) {
			return r
		}
		return -1
	}, hint)
	name = strings.TrimLeftFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	if name == "" {
		return fallback
	}
	return name
}

func camelCase(name string) string {
	words := strings.Split(name, "_")
	for i := 1; i < len(words); i++ {
		words[i] = mapFirst(unicode.ToUpper, words[i])
	}
	return strings.Join(words, "")
}

// lowerFirst returns name as one that Go does not export: FFT64 gives fft64,
// and CRCTable gives crcTable.
func lowerFirst(name string) string {
	runes := []rune(name)
	for i := 0; i < len(runes) && unicode.IsUpper(runes[i]); i++ {
		if i > 0 && i+1 < len(runes) && unicode.IsLower(runes[i+1]) {
			break
		}
		runes[i] = unicode.ToLower(runes[i])
	}
	if token.IsExported(string(runes)) {
		return "x" + name
	}
	return string(runes)
}

// upperFirst returns name as one that Go exports.
func upperFirst(name string) string {
	if upper := mapFirst(unicode.ToUpper, name); token.IsExported(upper) {
		return upper
	}
	return "X" + name
}

func mapFirst(f func(rune) rune, s string) string {
	if s == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(s)
	return string(f(first)) + s[size:]
}
