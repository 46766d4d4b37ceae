package remark

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// A Report is the notes on one loop, or on a piece of unrolled code, as text.
type Report struct {
	Span       source.Span
	Vectorised bool
	// Verdict is a few words, such as "loop vectorised", and Summary the rest of the line.
	Verdict, Summary string
	Details          []string
}

// Reports returns the reports on f, which l is the log of, in the order of the source.
func (l *Log) Reports(f *ir.Func) []Report {
	reports := unrolled(f.Body)
	for _, loop := range l.Loops {
		reports = append(reports, loop.report())
	}
	slices.SortStableFunc(reports, func(a, b Report) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return reports
}

func (l *Loop) report() Report {
	if l.Joined != nil && len(l.Parts) == 0 {
		host := l.Joined
		for host.Joined != nil && len(host.Parts) == 0 && host.Joined != l {
			host = host.Joined
		}
		r := (&Loop{Span: l.Span, Parts: host.Parts}).report()
		r.Summary, r.Details = "it is one with the loop at "+position(host.Span), l.Changes
		return r
	}
	var parts []Report
	lanes := slices.ContainsFunc(l.Parts, func(p *Part) bool { return p.has(Lanes) })
	for _, p := range l.Parts {
		// The loop over the strips of a loop has nothing to add.
		if r := p.report(); !(lanes && p.has(Around) && !p.has(Lanes)) && !slices.ContainsFunc(parts, r.equal) {
			parts = append(parts, r)
		}
	}
	r := Report{Verdict: "loop removed", Summary: "it does nothing"}
	if len(parts) == 0 && len(l.Changes) > 0 {
		r.Summary = l.Changes[0]
		l = &Loop{Span: l.Span, Changes: l.Changes[1:]}
	}
	switch vectorised := slices.DeleteFunc(slices.Clone(parts), func(p Report) bool { return !p.Vectorised }); {
	case len(parts) == 1:
		r = parts[0]
	case len(parts) > 1:
		r = Report{Vectorised: len(vectorised) > 0, Verdict: parts[0].Verdict, Summary: "it became several loops"}
		if 0 < len(vectorised) && len(vectorised) < len(parts) {
			r.Verdict = "loop vectorised in part"
		}
		for _, p := range parts {
			r.Details = append(r.Details, "- "+p.Verdict+": "+p.Summary)
			for _, line := range p.Details {
				r.Details = append(r.Details, "  "+line)
			}
		}
	}
	r.Span, r.Details = l.Span, slices.Concat(l.Changes, r.Details)
	return r
}

var unrolling = regexp.MustCompile(`, unrolled \d+ times`)

// equal reports whether two parts of a loop differ in nothing but their unrolling.
func (r Report) equal(other Report) bool {
	return r.Verdict == other.Verdict && r.Summary == other.Summary && slices.EqualFunc(r.Details, other.Details, func(a, b string) bool {
		return unrolling.ReplaceAllString(a, "") == unrolling.ReplaceAllString(b, "")
	})
}

func position(span source.Span) string {
	line, column := span.File.Position(span.Start)
	return fmt.Sprintf("%d:%d", line, column)
}

func (p *Part) has(role Role) bool {
	return slices.ContainsFunc(p.Outcomes, func(o Outcome) bool { return o.Role == role })
}

func (p *Part) report() Report {
	// Each line is said once, with the targets that it holds for.
	var lines, winners []string
	targets := map[string][]string{}
	slices.SortFunc(p.Outcomes, func(a, b Outcome) int { return cmp.Compare(a.Target, b.Target) })
	for _, o := range p.Outcomes {
		if o.Role == Lanes && o.Target != "" {
			winners = append(winners, o.Target)
		}
		for _, line := range o.lines(p.Instr.Span) {
			if targets[line] == nil {
				lines = append(lines, line)
			}
			if !slices.Contains(targets[line], o.Target) {
				targets[line] = append(targets[line], o.Target)
			}
		}
	}
	isCommon := func(line string) bool { return len(targets[line]) >= len(p.Outcomes) || targets[line][0] == "" }
	r := Report{Vectorised: p.has(Lanes) || p.has(Inside), Verdict: "loop not vectorised"}
	if r.Vectorised {
		r.Verdict = "loop vectorised"
	}
	switch {
	case isCommon(lines[0]) && len(winners) == 0:
		r.Summary, lines = lines[0], lines[1:]
	case len(winners) > 0:
		r.Summary = "for " + strings.Join(winners, ", ")
	default:
		r.Summary = "the targets differ"
	}
	var common []string
	for _, line := range lines {
		if isCommon(line) && len(p.Outcomes) > 1 || targets[line][0] == "" {
			common = append(common, line)
		} else {
			r.Details = append(r.Details, strings.Join(targets[line], ", ")+": "+line)
		}
	}
	r.Details = append(r.Details, common...)
	return r
}

// lines returns what there is to say of o, for the loop at a span, with the gist first.
func (o Outcome) lines(loop source.Span) []string {
	var gist string
	switch o.Role {
	case Lanes:
		gist = fmt.Sprintf("%d lanes of %d bits", o.Lanes, o.Bits)
		if o.Unroll > 1 {
			gist += fmt.Sprintf(", unrolled %d times", o.Unroll)
		}
	case Inside:
		gist = "it runs once for all lanes of the loop around it"
	case Around:
		gist = "a loop inside it is vectorised instead"
	case Scalar:
		gist = o.Reason
		if o.Blame.File != nil && !o.Blame.File.Library && o.Blame != loop {
			gist += ", at " + position(o.Blame)
		}
	}
	lines := []string{gist}
	if o.Limit != "" {
		lines = append(lines, "no more lanes, since "+o.Limit)
	}
	for _, guard := range o.Guards {
		lines = append(lines, "only if "+guard)
	}
	for _, caveat := range o.Caveats {
		lines = append(lines, "but "+caveat)
	}
	if o.Hint != "" {
		lines = append(lines, "hint: "+o.Hint)
	}
	return lines
}

// minCopies is how often an access must be repeated to count as unrolled code.
const minCopies = 4

// unrolled reports on the accesses that b repeats, outside any loop and with no
// vector code in their place.
func unrolled(b *ir.Block) (reports []Report) {
	var most *ir.Instr
	copies := map[source.Span]int{}
	for _, in := range b.Instrs {
		if _, isAccess := in.Access(); isAccess && in.Span.File != nil {
			copies[in.Span]++
			if most == nil || copies[in.Span] > copies[most.Span] {
				most = in
			}
		}
		if in.Op == ir.OpBlock || in.Op == ir.OpIf && !slices.ContainsFunc(in.Blocks, callsRoutine) {
			for _, nested := range in.Blocks {
				reports = append(reports, unrolled(nested)...)
			}
		}
	}
	// Beside a loop, such accesses mostly belong to it.
	if most == nil || copies[most.Span] < minCopies || slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpFor }) {
		return reports
	}
	return append(reports, Report{
		Span: most.Span, Verdict: "unrolled code not vectorised",
		Summary: fmt.Sprintf("its %d accesses here are too few, or too unlike, to fill lanes", copies[most.Span]),
		Details: []string{"hint: a run-time `for` around this code, over many inputs, may be vectorised"},
	})
}

func callsRoutine(b *ir.Block) bool {
	return slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpRoutine })
}
