package lower

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
)

// A budget holds the lowering of one export to the limits.
type budget struct {
	limits limit.Set
	export *core.Export
	stack  limit.Stack
	cost
}

// A cost is an amount of work done and of code emitted.
type cost struct{ steps, emitted int64 }

// stepWeight is roughly how many of a generator's steps one step here is worth.
const stepWeight = 4

func (b *budget) start(export *core.Export) { b.export, b.cost = export, cost{} }

func (b *budget) exceed(name string, value int64, cause string) {
	panic(limit.Exceeded(b.export.Def.Span, name, value, "the code of "+b.export.Def.Name+" "+cause))
}

func (b *budget) step() {
	b.steps++
	if b.steps*stepWeight > b.limits.Steps {
		b.exceed("steps", b.limits.Steps, "takes too long to inline")
	}
}

func (b *budget) emit() {
	b.emitted++
	if b.emitted > b.limits.Emitted {
		b.exceed("emitted", b.limits.Emitted, "has too many operations")
	}
}

// typeWeight keeps types far smaller than code, as Go repeats one at each use.
const typeWeight = 20

func (b *budget) checkType(size int64) {
	if size > 1 && size*typeWeight > max(b.limits.Emitted, limit.Set{}.OrDefaults().Emitted) {
		b.exceed("emitted", b.limits.Emitted, "needs too large a type")
	}
}

// descend calls f one level deeper.
func descend[T any](b *budget, f func() T) T {
	if b.stack.Depth() >= b.limits.Depth {
		b.exceed("depth", b.limits.Depth, "nests too deeply")
	}
	return limit.Descend(&b.stack, f)
}

// measure returns what f gives, and raises peak to what it cost.
func (b *budget) measure(peak *cost, f func() value) value {
	before := b.cost
	defer func() {
		*peak = cost{max(peak.steps, b.steps-before.steps), max(peak.emitted, b.emitted-before.emitted)}
	}()
	return f()
}
