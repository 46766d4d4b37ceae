package backend

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/source"
)

// A Remark says what became of the loop, or the unrolled code, at Span.
type Remark struct {
	Span source.Span
	// Vectorised reports whether some of it runs in vector code, on some target.
	Vectorised bool
	// Reason says how, or why not, and in which exports. Further lines, which are
	// indented, give the transformations and what each target made of it.
	Reason string

	verdict string
}

// String returns the remark without its position.
func (r Remark) String() string { return r.verdict + ": " + r.Reason }

// explain turns the notes on each function into remarks. Exports that share a
// loop, and made the same of it, share its remark.
func (u *unit) explain() {
	type finding struct {
		span source.Span
		text string
	}
	var findings []finding
	reports, exports := map[finding]remark.Report{}, map[finding][]string{}
	callers := exportsReaching(u.program)
	for _, f := range u.program.Funcs {
		for _, report := range u.log(f).Reports(f) {
			// The user cannot change the library's own helpers.
			if report.Span.File.Library {
				continue
			}
			key := finding{report.Span, fmt.Sprint(report.Verdict, report.Summary, report.Details)}
			if _, seen := reports[key]; !seen {
				findings, reports[key] = append(findings, key), report
			}
			for _, name := range callers[f] {
				if !slices.Contains(exports[key], name) {
					exports[key] = append(exports[key], name)
				}
			}
		}
	}
	for _, key := range findings {
		report := reports[key]
		lines := append([]string{report.Summary + " (in " + strings.Join(exports[key], ", ") + ")"}, report.Details...)
		u.remarks = append(u.remarks, Remark{report.Span, report.Vectorised, strings.Join(lines, "\n    "), report.Verdict})
	}
}

// exportsReaching returns, for each function, the names of the exports that are or call it.
func exportsReaching(p *ir.Program) map[*ir.Func][]string {
	callees := map[*ir.Func][]*ir.Func{}
	for _, f := range p.Funcs {
		for in := range f.Body.All() {
			if in.Op == ir.OpCall {
				callees[f] = append(callees[f], in.Func)
			}
		}
	}
	names := map[*ir.Func][]string{}
	for _, export := range p.Funcs {
		for pending := []*ir.Func{export}; export.Exported && len(pending) > 0; pending = pending[1:] {
			if known := names[pending[0]]; len(known) == 0 || known[len(known)-1] != export.Name {
				names[pending[0]], pending = append(known, export.Name), append(pending, callees[pending[0]]...)
			}
		}
	}
	return names
}
