package elab

// This file reports names that nothing declares, with a guess at what was meant.

import (
	"maps"
	"slices"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
	"example.com/elevator/internal/syntax"
)

// maxCandidates bounds the names that one run compares with misspelt ones.
const maxCandidates = 200_000

func (c *Checker) suggest(d *source.Diagnostic, name string, candidates func() []string) *source.Diagnostic {
	if c.candidatesSeen > maxCandidates {
		return d
	}
	names := candidates()
	c.candidatesSeen += len(names)
	if closest, ok := spell.Closest(name, names); ok {
		d.Hintf("did you mean %s?", closest)
	}
	return d
}

// goTypes and goWords say what Elevator has for the words of Go.
var (
	goTypes = map[string]string{
		"int": "Int", "int8": "Int8", "int16": "Int16", "int32": "Int32", "int64": "Int64", "rune": "Int32",
		"uint": "Nat", "uint8": "Uint8", "uint16": "Uint16", "uint32": "Uint32", "uint64": "Uint64", "byte": "Uint8",
		"float32": "Float32", "float64": "Float64", "complex64": "Complex64", "complex128": "Complex128",
		"bool": "Bool", "string": "String", "Uint": "Nat", "Byte": "Uint8", "Float": "Float32 or Float64",
	}
	goWords = map[string]string{
		"true": "write True", "false": "write False", "nil": "the empty list is []",
		"popcount": "write onesCount", "popCount": "write onesCount", "popcnt": "write onesCount",
		"clz": "write leadingZeros", "ctz": "write trailingZeros", "bswap": "write reverseBytes",
		"rotl": "write rotateLeft", "rotr": "write rotateLeft x (-k)", "rotateRight": "write rotateLeft x (-k)",
		"float64Bits": "write floatBits", "float64FromBits": "write floatFromBits",
		"make":  "alloc n x makes an array of n copies of x",
		"panic": "write fail \"message\"",
		"math":  "sqrt, sin, cos, exp and others need no package; for more, write: extern f = \"math\".Name;;",
	}
)

func (e *elab) undefined(id *syntax.Ident) *source.Diagnostic {
	if id.Name == "_" {
		return source.Errorf(id.Span, "_ is a pattern, and has no value")
	}
	return e.unknown(id, "undefined name", func(m *module) []string {
		return slices.Concat(slices.Collect(maps.Keys(m.values)), slices.Collect(maps.Keys(m.owners)), builtinNames())
	})
}

func (e *elab) undefinedType(id *syntax.Ident) *source.Diagnostic {
	return e.unknown(id, "undefined type", func(m *module) []string {
		return slices.Concat(slices.Collect(maps.Keys(m.types)), []string{"Array", "Number", "Type", "Up", "Down"})
	})
}

func (e *elab) unknown(id *syntax.Ident, what string, declared func(*module) []string) *source.Diagnostic {
	if e.module.bad[id.Name] {
		return echo
	}
	d := source.Errorf(id.Span, "%s %s", what, id.Name)
	if name := goTypes[id.Name]; name != "" {
		return d.Hintf("write %s", name)
	}
	if hint := goWords[id.Name]; hint != "" {
		return d.Hintf("%s", hint)
	}
	return e.suggest(d, id.Name, func() []string {
		names := slices.Sorted(maps.Keys(e.names))
		for _, m := range slices.Concat(e.module.layers...) {
			names = append(names, slices.Sorted(slices.Values(slices.DeleteFunc(declared(m), m.hides)))...)
		}
		return append(names, slices.Sorted(maps.Keys(builtinTypes))...)
	})
}
