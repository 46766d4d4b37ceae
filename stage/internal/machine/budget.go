package machine

import (
	"runtime"
	"runtime/metrics"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

const (
	// auditSteps is the number of steps between two looks at the heap.
	auditSteps = 1 << 16
	// bytesPerStep is how much filling or copying takes as long as a step.
	bytesPerStep = 64
)

type budget struct {
	limits   limit.Set
	progress func(steps int64)
	stack    limit.Stack
	// steps counts over all jobs. The present one must end by lastStep.
	steps, nextAudit, lastStep int64
	// baseline is the size of the heap that is not the machine's.
	baseline int64
}

func newBudget(limits limit.Set, progress func(int64)) budget {
	limits = limits.OrDefaults()
	return budget{limits: limits, progress: progress, baseline: heapSize()}
}

func (b *budget) restart() {
	b.lastStep = b.steps + min(b.limits.Steps, 1<<62)
	b.nextAudit = min(b.steps+auditSteps, b.lastStep)
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// step counts one step, taken at t.
func (m *Machine) step(t core.Term) {
	if m.steps++; m.steps > m.nextAudit {
		m.audit(t.Pos(), 0)
	}
}

// spend counts many steps at once.
func (m *Machine) spend(at source.Span, steps int64) {
	if m.steps += steps; m.steps > m.nextAudit {
		m.audit(at, 0)
	}
}

// reserve makes sure that count more items of the given size may be held.
func (m *Machine) reserve(at source.Span, count uint64, size int64) {
	if count > uint64(m.limits.Memory/size) {
		m.outOfMemory(at)
	}
	bytes := int64(count) * size
	if m.steps += bytes / bytesPerStep; m.steps > m.nextAudit {
		m.audit(at, bytes)
	}
}

// audit enforces the limits on steps and memory, with extra bytes yet to come.
func (m *Machine) audit(at source.Span, extra int64) {
	if m.steps > m.lastStep {
		m.fail(limit.Exceeded(at, "steps", m.limits.Steps, "evaluation takes too long"))
	}
	m.nextAudit = min(m.steps+auditSteps, m.lastStep)
	if m.progress != nil {
		m.progress(m.steps)
	}
	// Only a collection tells garbage from what is held. The slack keeps a heap
	// just under the limit from being collected at every audit.
	excess := func() int64 { return heapSize() - m.baseline + extra - m.limits.Memory }
	if excess() > m.limits.Memory/2 {
		if runtime.GC(); excess() > 0 {
			m.outOfMemory(at)
		}
	}
}

func (m *Machine) outOfMemory(at source.Span) {
	m.fail(limit.Exceeded(at, "memory", m.limits.Memory, "evaluation holds too much"))
}

// descend calls f one level deeper, at t.
func descend[T any](m *Machine, t core.Term, f func() T) T {
	m.checkDepth(t)
	return limit.Descend(&m.stack, f)
}

func (m *Machine) checkDepth(t core.Term) {
	if m.stack.Depth() >= m.limits.Depth {
		m.tooDeep(t)
	}
}

func (m *Machine) tooDeep(t core.Term) {
	m.fail(limit.Exceeded(t.Pos(), "depth", m.limits.Depth, "evaluation nests too deeply"))
}
