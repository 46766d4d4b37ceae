// Package spell finds the name that a misspelt one was meant to be.
package spell

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// longest keeps the quadratic distance away from names that nobody typed.
const longest = 64

// Closest returns the candidate nearest to name, if one is near enough to be a
// slip. Case counts for nothing, and a tie goes to the earlier candidate.
func Closest(name string, candidates []string) (closest string, ok bool) {
	if len(name) > longest {
		return "", false
	}
	best := (utf8.RuneCountInString(name)+2)/3 + 1
	for _, candidate := range candidates {
		if len(candidate) > longest || candidate == name {
			continue
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(candidate)); d < best {
			closest, best, ok = candidate, d, true
		}
	}
	return closest, ok
}
