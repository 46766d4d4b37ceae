package vector

import (
	"slices"
	"strings"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
)

const (
	// maxSize and maxHeight bound the nests that are tried, in instructions and in
	// levels of loops, of which maxInner may lie inside the vector loop.
	maxSize   = 6000
	maxHeight = 6
	maxInner  = 3
	// minGain is the estimated speed-up that is worth a routine. A processor runs more
	// scalar instructions at once than vector ones.
	minGain = 1.5
)

// Vectorise gives each loop of f that it can a routine for each of targets, and keeps
// the loop for the cases that those do not cover. Targets that need the features of
// another come before it. It expects the marks of bounds.Hoist, and calls kept with
// each plan that it uses.
func Vectorise(f *ir.Func, targets []Target, log *remark.Log, kept func(Target, *Plan)) {
	v := vectoriser{newSurvey(f), log, kept}
	v.block(f.Body, targets)
}

type vectoriser struct {
	*survey
	log  *remark.Log
	kept func(Target, *Plan)
}

// block vectorises the loops in b, and returns the targets for which it did any.
func (v *vectoriser) block(block *ir.Block, targets []Target) (served []Target) {
	if len(targets) == 0 {
		return nil
	}
	var b affine.Builder
	for _, in := range block.Instrs {
		// A loop without a position is the compiler's own: a check, or a few peeled iterations.
		if in.Op == ir.OpFor && in.Span.File != nil {
			served = append(served, v.loop(&b, in, targets)...)
			continue
		}
		if in.Op == ir.OpLoop {
			v.log.Record(in, remark.Outcome{Reason: "how often it runs is not known when it starts"})
		}
		for _, nested := range in.Blocks {
			served = append(served, v.block(nested, targets)...)
		}
		b.Instrs = append(b.Instrs, in)
	}
	block.Instrs = b.Instrs
	return served
}

// needs reports whether a processor that can run target can run other too.
func needs(target, other Target) bool {
	return !slices.ContainsFunc(other.Features(), func(feature string) bool { return !slices.Contains(target.Features(), feature) })
}

// upgradeMargin is how far estimates must differ to decide between two routines that
// the same processors can run.
const upgradeMargin = 1.1

// improvesOn reports whether a is worth having beside other. Estimates assume short
// loops, so where they are close, wider registers win if the loops can fill them.
func (a *attempt) improvesOn(other *attempt) bool {
	lanes := a.machine.RegisterBytes() / a.plan.Widest
	fills := (a.plan.MaxLanes == 0 || lanes <= a.plan.MaxLanes) &&
		slices.ContainsFunc(a.plan.Loops(), func(l *Loop) bool { return l.Vector && int64(lanes) <= l.Expected() })
	return a.cost*upgradeMargin < other.cost || fills && a.cost < other.cost*upgradeMargin
}

func (v *vectoriser) loop(b *affine.Builder, loop *ir.Instr, targets []Target) (served []Target) {
	var chosen []*attempt
	var left []Target
	refusals := map[Target]remark.Outcome{}
	for _, target := range slices.Backward(targets) {
		best, refused := v.bestAttempt(loop, target)
		fallback := slices.IndexFunc(chosen, func(a *attempt) bool { return needs(target, a.machine) })
		switch {
		case best != nil && (fallback < 0 || best.improvesOn(chosen[fallback])) && best.compile():
			chosen = slices.Insert(chosen, 0, best)
			v.record(best, target)
		case fallback >= 0:
			v.record(chosen[fallback], target)
		default:
			left, refusals[target] = slices.Insert(left, 0, target), refused
			continue
		}
		served = append(served, target)
	}
	inner := v.block(loop.Blocks[0], left)
	for _, target := range left {
		outcome := refusals[target]
		if slices.Contains(inner, target) {
			outcome = remark.Outcome{Role: remark.Around}
		}
		outcome.Target = target.Name()
		v.log.Record(loop, outcome)
	}
	if len(chosen) == 0 {
		b.Instrs = append(b.Instrs, loop)
		return inner
	}
	for _, a := range chosen {
		v.kept(a.machine, a.plan)
	}
	install(b, loop, chosen)
	return append(served, inner...)
}

// An attempt is a plan with its estimated cost and, once it is compiled, its code.
type attempt struct {
	*translator
	cost float64
	code *Code
}

// bestAttempt returns the cheapest way to vectorise a nest, if any pays, and otherwise why not.
func (v *vectoriser) bestAttempt(loop *ir.Instr, target Target) (best *attempt, refused remark.Outcome) {
	m := v.measures[loop]
	switch {
	case m.height > maxHeight:
		return nil, remark.Outcome{Reason: "it holds other loops"}
	case m.size > maxSize:
		return nil, remark.Outcome{Reason: "its body is too large"}
	}
	for height := 1; height <= min(m.height, 1+maxInner); height++ {
		t, refusal := v.translate(loop, target, approach{height: height})
		if refusal != nil && refusal.retry != nil {
			t, refusal = v.translate(loop, target, *refusal.retry)
		}
		if refusal != nil {
			refused = refusal.Outcome
			continue
		}
		a := &attempt{translator: t, cost: max(target.Estimate(t.plan), t.leastCost)}
		refused = t.whyNoFaster()
		if a.cost*minGain <= m.cost && (best == nil || a.cost < best.cost) {
			best = a
		}
	}
	if best != nil {
		return best, remark.Outcome{Reason: "it needs more registers than there are"}
	}
	if m.height > 1+maxInner {
		refused = remark.Outcome{Reason: "it holds other loops"}
	}
	return nil, refused
}

func (t *translator) whyNoFaster() remark.Outcome {
	if t.obstacle != nil {
		return *t.obstacle
	}
	for _, n := range t.plan.Root.AllNodes() {
		strided := (n.Op == Load || n.Op == Store) && n.Varies && !n.Stream.Stride.Is(int64(n.Width))
		if in := t.origins[n]; in != nil && (strided || n.Op == Gather || n.Op == Scatter || n.Op == Compress) {
			return remark.Outcome{Reason: "it would be no faster: there is too little other work to pay for moving " + remark.Instr(in) + " lane by lane", Blame: in.Span}
		}
	}
	return remark.Outcome{Reason: "it would be no faster"}
}

// compile reports whether the target has code for the plan.
func (a *attempt) compile() bool {
	a.code = a.machine.Compile(a.plan)
	if a.code == nil {
		return false
	}
	lanes := int64(a.code.Lanes * a.code.Unroll)
	for i, text := range remark.Guards(a.conditions, lanes) {
		var keys []string
		for _, p := range a.conditions[i].Alternatives(lanes) {
			keys = append(keys, p.Key())
		}
		a.guards.add(guard{strings.Join(keys, " or "), text, func(b *affine.Builder) *ir.Value { return a.conditions[i].Build(b, lanes) }})
	}
	return true
}

// record notes what an attempt makes of the loops of its nest, on a target.
func (v *vectoriser) record(a *attempt, target Target) {
	for _, r := range a.roles {
		o := remark.Outcome{Target: target.Name(), Role: r.role}
		if r.role == remark.Lanes {
			o.Lanes, o.Bits, o.Unroll, o.Limit, o.Caveats = a.code.Lanes, 8*a.plan.Widest, a.code.Unroll, a.limit, a.describeCaveats()
			if target != a.machine {
				o.Limit = "wider registers would be no faster, so it runs the " + a.machine.Name() + " code"
			}
			for _, g := range a.guards {
				if g.text != "" {
					o.Guards = append(o.Guards, g.text)
				}
			}
		}
		v.log.Record(r.instr, o)
	}
}

func (a *attempt) describeCaveats() []string {
	caveats := slices.Clone(a.caveats)
	for _, n := range a.code.LaneByLane {
		verb := " is loaded lane by lane"
		if n.Op.IsEffect() {
			verb = " is stored lane by lane"
		}
		caveats = append(caveats, remark.Instr(a.origins[n])+verb)
	}
	slices.Sort(caveats)
	return slices.Compact(caveats)
}
