package remark

import (
	"fmt"

	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
)

// Guards describes conditions, for so many lanes.
func Guards(cs depend.Conditions, lanes int64) (texts []string) {
	for _, c := range cs {
		texts = append(texts, AnyOf(c.Alternatives(lanes)...))
	}
	return texts
}

// Dependence describes d, as in "`xs[i - 8]` reads what `xs[i]` wrote 8 iterations before".
func Dependence(d depend.Dependence) string {
	earlier, isAccess := d.Earlier.Access()
	later, _ := d.Later.Access()
	when := "in an earlier iteration"
	if d.Distance > 1 {
		when = fmt.Sprintf("%d iterations before", d.Distance)
	}
	switch {
	case d.Earlier.Op == ir.OpFor:
		return "it has too many accesses to one array"
	case !isAccess:
		return Instr(d.Earlier) + " may use any array"
	case d.Earlier == d.Later:
		return fmt.Sprintf("%s may be written in more than one iteration", Instr(d.Later))
	case !earlier.Writes:
		return fmt.Sprintf("%s may overwrite what %s read %s", Instr(d.Later), Instr(d.Earlier), when)
	case later.Writes:
		return fmt.Sprintf("%s may overwrite what %s wrote %s", Instr(d.Later), Instr(d.Earlier), when)
	case d.Distance > 1:
		return fmt.Sprintf("%s reads what %s wrote %s", Instr(d.Later), Instr(d.Earlier), when)
	}
	return fmt.Sprintf("%s may read what %s wrote %s", Instr(d.Later), Instr(d.Earlier), when)
}

// Blocked returns the outcome for a loop that d keeps from running in lock step.
func Blocked(d depend.Dependence) Outcome {
	return Outcome{Role: Scalar, Reason: Dependence(d), Blame: d.Later.Span}
}
