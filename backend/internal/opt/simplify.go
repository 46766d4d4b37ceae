package opt

// The simplifier rebuilds a function in one walk from first to last. It gives
// each instruction the values that replaced its operands, and then tries in
// turn: to compute it from constants or an identity (fold.go, rules.go), to
// decide it from the tests that have been passed (ranges.go), to take it
// from memory that is already known (memory.go), and to find the same operation
// in a block around it. Only then is the instruction kept. An operation that
// may panic is shared like any other, since the first one has already run.

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// hugeReach is how many instructions back a huge function looks for a value to
// reuse. Values that lived longer would leave Split no good place to cut.
const hugeReach = 64

// Fold computes constants and applies identities, and shares nothing.
func Fold(f *ir.Func) { newSimplifier(f, -1).block(f.Body) }

// Share is Fold, and computes equal operations once. It leaves memory and
// branches as they are.
func Share(f *ir.Func) { newSimplifier(f, reachFor(f)).block(f.Body) }

// Simplify is Share, and also forwards stores and loads to later loads, and
// turns small branches into selects.
func Simplify(f *ir.Func) {
	s := newSimplifier(f, reachFor(f))
	s.thorough = true
	s.block(f.Body)
}

func reachFor(f *ir.Func) int {
	if size(f.Body) > maxSize {
		return hugeReach
	}
	return math.MaxInt
}

type simplifier struct {
	fast, thorough, guards bool
	reach, clock           int
	// out receives the instructions that are kept.
	out *ir.Block
	at  source.Span

	replaced  ir.Table[*ir.Value]
	constants scoped[typedConstant, *ir.Value]
	available scoped[operation, computed]
	// blockStart is the mark of available where the current block began.
	blockStart int
	facts      facts
	memory     *memory
	// leaves holds the exits that leave each loop or Block: as they were until its
	// body is simplified, and then as they are.
	leaves ir.Leaves
	// scratch makes new instructions, and keeps none.
	scratch ir.Builder
}

type typedConstant struct {
	value    num.Value
	typ      ir.Type
	spelling ir.Spelling
}

// An operation is all that the result of an instruction depends on.
type operation struct {
	op     ir.Op
	arith  num.Op
	args   [3]*ir.Value
	typ    ir.Scalar
	con    *ir.Con
	extern *gotype.Func
	table  *num.Value
	// detail is a field, a length or an offset.
	detail  int64
	path    ir.FieldPath
	version version
}

type computed struct {
	value *ir.Value
	time  int
}

func newSimplifier(f *ir.Func, reach int) *simplifier {
	return &simplifier{fast: f.Fast, reach: reach, memory: newMemory(f), leaves: f.Body.Leaves()}
}

// block simplifies b in a scope of its own.
func (s *simplifier) block(b *ir.Block) {
	outer, outerStart, constants, memory := s.out, s.blockStart, s.constants.mark(), s.memory.mark()
	s.blockStart = s.available.mark()
	defer s.facts.restore(s.facts.mark())
	s.out = &ir.Block{Instrs: make([]*ir.Instr, 0, len(b.Instrs))}
	b.Exit = s.sequence(b)
	if b.Exit.Kind == ir.Leave {
		s.leaves[b.Exit.Target] = append(s.leaves[b.Exit.Target], &b.Exit)
	}
	b.Instrs, s.out = s.out.Instrs, outer
	s.constants.restore(constants)
	s.available.restore(s.blockStart)
	s.memory.restore(memory)
	s.blockStart = outerStart
}

// sequence adds the instructions of b to the current block, and returns the
// exit that they come to.
func (s *simplifier) sequence(b *ir.Block) ir.Exit {
	for _, in := range b.Instrs {
		if exit := s.instr(in); exit != nil {
			return *exit
		}
	}
	exit := b.Exit
	exit.Args = s.operands(exit.Args)
	return exit
}

// splice puts b in the place of in. It returns b's exit unless that is a Yield.
func (s *simplifier) splice(in *ir.Instr, b *ir.Block) *ir.Exit {
	exit := s.sequence(b)
	if exit.Kind != ir.Yield {
		return &exit
	}
	s.replaceAll(in.Results, exit.Args)
	return nil
}

func (s *simplifier) operands(values []*ir.Value) []*ir.Value {
	current := values
	for i, v := range values {
		for next := s.replaced.Find(v); next != nil; next = s.replaced.Find(v) {
			v = *next
		}
		if outcome, known := s.facts.outcomes.entries[v]; known {
			v = s.constant(num.OfBool(outcome), v.Type)
		}
		if v != values[i] {
			// Other instructions may share the slice.
			if &current[0] == &values[0] {
				current = slices.Clone(values)
			}
			current[i] = v
		}
	}
	return current
}

func (s *simplifier) replace(old, value *ir.Value) {
	if old == value {
		return
	}
	if value.Name == "" && value.Def != nil && !isConstant(value) && value.Def.Op != ir.OpLen {
		value.Name = old.Name
	}
	*s.replaced.At(old) = value
}

func (s *simplifier) replaceAll(old, values []*ir.Value) {
	for i, v := range old {
		s.replace(v, values[i])
	}
}

func (s *simplifier) keep(in *ir.Instr) {
	if in.Op != ir.OpConst {
		s.clock++
	}
	s.out.Instrs = append(s.out.Instrs, in)
}

// instr adds what is left of in. It returns an exit if the block now ends there.
func (s *simplifier) instr(in *ir.Instr) *ir.Exit {
	in.Args, s.at = s.operands(in.Args), in.Span
	if _, ok := in.Access(); ok {
		s.address(in)
	}
	if s.guards {
		if exit := s.guard(in); exit != nil {
			return exit
		}
	}
	switch in.Op {
	case ir.OpIf:
		return s.branch(in)
	case ir.OpFor, ir.OpLoop:
		return s.loop(in)
	case ir.OpBlock:
		return s.labelled(in)
	case ir.OpClosure:
		// It may run at any later time.
		memory := s.memory.mark()
		s.memory.forgetAll()
		s.block(in.Blocks[0])
		s.memory.restore(memory)
		s.keep(in)
	case ir.OpStore, ir.OpStoreWord, ir.OpStoreField:
		access, _ := in.Access()
		if s.thorough && s.recall(s.memory.load(access)) == access.Value {
			break
		}
		s.memory.store(access)
		s.remember(s.memory.load(access), access.Value)
		s.keep(in)
	default:
		if in.Effects().Has(ir.Writes) {
			s.memory.forgetAll()
		}
		if len(in.Results) == 1 {
			s.replace(in.Results[0], s.value(in))
		} else {
			s.keep(in)
		}
	}
	return nil
}

// address simplifies the array and the index of an access.
func (s *simplifier) address(in *ir.Instr) {
	in.Args = slices.Clone(in.Args)
	// Int is the one kind of index that Reroll and the bounds checks can follow.
	if c, known := in.Args[1].Constant(); known && in.Args[1].Type != ir.Type(ir.Int) && c.Uint() <= math.MaxInt32 {
		in.Args[1] = s.integer(c.Int())
	}
	// Once its index is checked, a window only hides which elements are meant.
	for s.thorough && in.InBounds && in.Args[0].From(ir.OpWindow) != nil {
		window := in.Args[0].Def
		in.Args[0], in.Args[1] = window.Args[0], s.arith(num.Add, ir.Int, window.Args[1], s.arith(num.Convert, ir.Int, in.Args[1]))
	}
	if text, known := in.Args[0].Constant(); known && in.Op == ir.OpLoad && !in.Args[0].Named() {
		in.Op, in.Args = ir.OpLookup, in.Args[1:]
		in.Table, in.Spelling = ir.StringTable(text.Text())
	}
}

// value returns the single result of in, and keeps in only if it must.
func (s *simplifier) value(in *ir.Instr) *ir.Value {
	if in.Op == ir.OpConst {
		return s.intern(in)
	}
	if v := s.fold(in); v != nil {
		return v
	}
	if op, shareable := s.operation(in); shareable && s.reach >= 0 {
		if v := s.recall(op); v != nil {
			return v
		}
		if in.Op == ir.OpArith && commutes(in) {
			swapped := op
			swapped.args[0], swapped.args[1] = op.args[1], op.args[0]
			if v := s.recall(swapped); v != nil {
				return v
			}
		}
		s.remember(op, in.Results[0])
	}
	if in.Op == ir.OpConstruct {
		s.memory.made[in] = s.memory.now()
	}
	s.keep(in)
	return in.Results[0]
}

func (s *simplifier) remember(op operation, v *ir.Value) {
	if s.reach < 0 {
		return
	}
	if s.reach == hugeReach && s.available.mark()-s.blockStart > 16*hugeReach {
		// Nearly all of it is out of reach, and a small map is much faster.
		s.available.restore(s.blockStart)
	}
	s.available.set(op, computed{v, s.clock})
}

func (s *simplifier) recall(op operation) *ir.Value {
	if c := s.available.entries[op]; s.clock-c.time <= s.reach || op.op == ir.OpLen {
		return c.value
	}
	return nil
}

func (s *simplifier) operation(in *ir.Instr) (op operation, shareable bool) {
	op = operation{op: in.Op, arith: in.Arith, con: in.Con, extern: in.Extern, detail: int64(in.Field), path: in.Path}
	op.typ, _ = in.Results[0].Type.(ir.Scalar)
	copy(op.args[:], in.Args)
	switch in.Op {
	case ir.OpLoad, ir.OpLoadWord, ir.OpLoadField:
		access, _ := in.Access()
		return s.memory.load(access), s.thorough
	case ir.OpIs, ir.OpField:
		op.version = s.memory.now()
		return op, s.thorough
	case ir.OpLookup:
		op.detail = int64(len(in.Table))
		if op.detail > 0 {
			op.table = &in.Table[0]
		}
		return op, true
	case ir.OpArith, ir.OpSelect, ir.OpLen, ir.OpExtern, ir.OpUnpack, ir.OpWindow, ir.OpOutside, ir.OpGetField, ir.OpSame:
		return op, len(in.Args) <= len(op.args)
	}
	return op, false
}

// builder returns a Builder for an instruction that has yet to be simplified.
func (s *simplifier) builder() *ir.Builder {
	s.scratch = ir.Builder{Instrs: s.scratch.Instrs[:0], Span: s.at}
	return &s.scratch
}

func (s *simplifier) constant(c num.Value, t ir.Type) *ir.Value {
	if v := s.constants.entries[typedConstant{value: c, typ: t}]; v != nil {
		return v
	}
	return s.intern(s.builder().TypedConst(c, t).Def)
}

func (s *simplifier) integer(n int64) *ir.Value { return s.constant(num.OfInt(num.Int, n), ir.Int) }

func (s *simplifier) intern(in *ir.Instr) *ir.Value {
	key := typedConstant{value: in.Const, typ: in.Results[0].Type}
	if in.Spelling != nil {
		key.spelling = *in.Spelling
	}
	if s.constants.entries[key] == nil {
		s.constants.set(key, in.Results[0])
		s.keep(in)
	}
	return s.constants.entries[key]
}

// arith returns the simplified result of a new operation.
func (s *simplifier) arith(op num.Op, result ir.Type, args ...*ir.Value) *ir.Value {
	return s.value(s.builder().Arith(op, result, args...).Def)
}
