// Package total checks that definitions at total modes recurse structurally.
//
// It uses the size-change principle, which covers mutual and lexicographic
// recursion alike. Each call gives a matrix that says which of the callee's
// arguments are smaller than, or the same as, which of the caller's parameters.
// The matrices are closed under composition, and recursion ends if every one
// from a definition to itself that is unchanged by repetition makes some
// parameter smaller.
package total

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A relation says how a value compares with a parameter.
type relation = byte

const (
	unknown relation = iota
	same
	smaller
)

// A call is a path of calls. Its matrix has a row for each parameter of from,
// and a column for each of to.
type call struct {
	from, to *core.Def
	matrix   string
}

// maxCalls bounds the closure, which can be exponential in the parameters.
const maxCalls = 200_000

// Check returns an error for each total definition that may recurse for ever.
func Check(defs []*core.Def) (errors source.Diagnostics) {
	direct := map[*core.Def][]site{}
	callsOf := func(def *core.Def) []site {
		if _, ok := direct[def]; !ok && def.Body != nil {
			direct[def] = sites(def)
		}
		return direct[def]
	}
	for _, def := range defs {
		if m := def.Type.Mode(); m.Total {
			if at, loops := endless(def, callsOf); loops {
				errors = append(errors, source.Errorf(at, "%s is at total mode %s, but this recursion is not structural", def.Name, m).
					Hintf("recurse on a field of a parameter, or on n - 1 for a Nat n that is not 0"))
			}
		}
	}
	return errors
}

// endless follows every path of calls from def, and returns the first call of
// one that comes back and may do so for ever.
func endless(def *core.Def, callsOf func(*core.Def) []site) (source.Span, bool) {
	work := slices.Clone(callsOf(def))
	seen := map[call]bool{}
	for len(work) > 0 {
		path := work[0]
		work = work[1:]
		if seen[path.call] {
			continue
		}
		seen[path.call] = true
		if len(seen) > maxCalls || path.to == def && compose(path.call, path.call) == path.call && !shrinks(path.call) {
			return path.at, true
		}
		for _, next := range callsOf(path.to) {
			work = append(work, site{compose(path.call, next.call), path.at})
		}
	}
	return source.Span{}, false
}

func compose(first, second call) call {
	rows, middle, columns := arity(first.from), arity(first.to), arity(second.to)
	matrix := make([]relation, rows*columns)
	for i := range rows {
		for j := range middle {
			for k := range columns {
				if a, b := first.matrix[i*middle+j], second.matrix[j*columns+k]; a != unknown && b != unknown {
					matrix[i*columns+k] = max(matrix[i*columns+k], a, b)
				}
			}
		}
	}
	return call{first.from, second.to, string(matrix)}
}

func shrinks(c call) bool {
	n := arity(c.from)
	for i := range n {
		if c.matrix[i*n+i] == smaller {
			return true
		}
	}
	return false
}

// parameters returns the term parameters of def, and the body under them.
func parameters(def *core.Def) (params []*core.Var, body core.Term) {
	for body = def.Body; ; {
		lam, ok := body.(*core.Lam)
		if !ok {
			return params, body
		}
		if body = lam.Body; lam.Param.Kind == nil {
			params = append(params, lam.Param)
		}
	}
}

func arity(def *core.Def) int {
	params, _ := parameters(def)
	return len(params)
}
