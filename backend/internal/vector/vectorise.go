package vector

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// A Remark says what became of the loop at Span.
type Remark struct {
	Span       source.Span
	Vectorised bool
	// Reason says how, or why not, in the words of the source.
	Reason string
}

const (
	// maxSize and maxHeight bound the nests that are tried, in instructions and
	// in levels of loops.
	maxSize   = 4000
	maxHeight = 4
	// minGain is the estimated speed-up that is worth a routine.
	minGain = 1.25
)

// Vectorise gives each loop of f that it can a routine of target, and keeps the
// loop for the cases that the routine does not cover. It expects the marks of
// bounds.Hoist.
func Vectorise(f *ir.Func, target Target) []Remark {
	v := vectoriser{survey: newSurvey(f), target: target, remarked: map[*ir.Instr]bool{}}
	v.block(f.Body)
	slices.SortStableFunc(v.remarks, func(a, b Remark) int { return int(a.Span.Start - b.Span.Start) })
	return v.remarks
}

type vectoriser struct {
	*survey
	target   Target
	remarks  []Remark
	remarked map[*ir.Instr]bool
}

func (v *vectoriser) remark(loop *ir.Instr, vectorised bool, reason string) {
	if loop.Span.File != nil && !v.remarked[loop] {
		v.remarked[loop] = true
		v.remarks = append(v.remarks, Remark{loop.Span, vectorised, reason})
	}
}

// block vectorises the loops in b, and reports whether it did any.
func (v *vectoriser) block(block *ir.Block) (some bool) {
	var b affine.Builder
	for _, in := range block.Instrs {
		// A loop without a position is the compiler's own: a check, or a few peeled iterations.
		if in.Op == ir.OpFor && in.Span.File != nil {
			some = v.loop(&b, in) || some
			continue
		}
		if in.Op == ir.OpLoop {
			v.remark(in, false, "how often it runs is not known when it starts")
		}
		for _, nested := range in.Blocks {
			some = v.block(nested) || some
		}
		b.Instrs = append(b.Instrs, in)
	}
	block.Instrs = b.Instrs
	return some
}

const innerInstead = "a loop inside it is vectorised instead"

func (v *vectoriser) loop(b *affine.Builder, loop *ir.Instr) bool {
	best, reason := v.bestAttempt(loop)
	if best == nil {
		inner := v.block(loop.Blocks[0])
		if inner {
			reason = innerInstead
		}
		v.remark(loop, false, reason)
		b.Instrs = append(b.Instrs, loop)
		return inner
	}
	for i, r := range best.roles {
		switch {
		case r.loop.Vector:
			v.remark(r.instr, true, best.describe())
		case r.inside:
			v.remark(r.instr, true, "it runs once for all lanes of the loop around it")
		case r.instr.Span != best.roles[i+1].instr.Span: // else the two were made from one static for
			v.remark(r.instr, false, innerInstead)
		}
	}
	best.install(b)
	if best.limitsRows {
		v.block(loop.Blocks[0])
	}
	return true
}

// An attempt is a plan with its code.
type attempt struct {
	*translator
	Code
}

// bestAttempt returns the cheapest way to vectorise a nest, or why there is none.
func (v *vectoriser) bestAttempt(loop *ir.Instr) (best *attempt, reason string) {
	shape := v.shapes[loop]
	switch {
	case shape.height > maxHeight:
		return nil, "it holds other loops"
	case shape.size > maxSize:
		return nil, "its body is too large"
	}
	for height := 1; height <= min(shape.height, 2); height++ {
		t, refusal := v.translate(loop, height)
		if refusal != nil {
			reason = refusal.Message
			continue
		}
		reason = cmp.Or(t.obstacle, "it would be no faster: there is too little work for each element that is moved into a lane")
		a := &attempt{t, v.target.Compile(t.plan)}
		a.Cost = max(a.Cost, t.leastCost)
		if a.Cost*minGain <= shape.cost && (best == nil || a.Cost < best.Cost) {
			best = a
		}
	}
	if shape.height > 2 {
		reason = "it holds other loops"
	}
	return best, reason
}

func (a *attempt) describe() string {
	text := fmt.Sprintf("%d lanes of %d bits", a.Lanes, 8*a.plan.Widest)
	if a.Unroll > 1 {
		text += fmt.Sprintf(", unrolled %d times", a.Unroll)
	}
	if a.obstacle != "" {
		text += ", but " + a.obstacle
	}
	return text
}

// install appends the call of the routine, with the loop as its alternative.
func (a *attempt) install(b *affine.Builder) {
	loop := a.root
	// The shortest loops, which feel every test, fail the first.
	can := a.guards.build(b, int64(a.Lanes*a.Unroll))
	can = b.And(can, b.Emit(ir.OpCanVector, nil, affine.Bool).Results[0])
	results := ir.TypesOf(loop.Results)
	call := func(results ...ir.Type) []*ir.Value {
		var args []*ir.Value
		for _, p := range a.plan.Params {
			args = append(args, p.argument(b))
		}
		in := b.Emit(ir.OpRoutine, args, results...)
		in.Routine = a.Keep()
		return slices.Clone(in.Results)
	}
	if !a.plan.Resumes {
		portable := &ir.Block{}
		b.Supplant(loop, can, b.Nested(func() []*ir.Value { return call(results...) }), portable, portable)
		return
	}
	counter := loop.Args[0].Type
	start := b.Nested(func() []*ir.Value {
		stopped := call(append([]ir.Type{affine.Int}, results...)...)
		stopped[0] = b.Convert(stopped[0], counter)
		return stopped
	})
	skip := &ir.Block{Exit: ir.Exit{Args: slices.Concat(loop.Args[:1], loop.Args[2:])}}
	resumed := b.If(can, start, skip, append([]ir.Type{counter}, results...)...).Results
	resumed[0].Name = "done"
	loop.Args = slices.Concat(resumed[:1], loop.Args[1:2], resumed[1:])
	b.Instrs = append(b.Instrs, loop)
}
