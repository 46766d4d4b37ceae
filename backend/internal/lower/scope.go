package lower

import (
	"iter"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A scope is a block that is still being built. The instruction that owns a
// block is emitted only once the block is complete, so whatever is added
// meanwhile to an enclosing scope comes before it.
type scope struct {
	block *ir.Block
	// instrs is what goes into the block. One that has moved away is nil.
	instrs list[*ir.Instr]
	depth  int
	inLoop bool
	// absorber is the scope that took over the instructions of this one.
	absorber *scope
	// risks lists the instructions that may fail, never end or write memory.
	risks list[*link[*ir.Instr]]
	// spare lists the cells and leases that nothing needs any more, oldest first.
	spare []*ir.Value
}

// maxSpare bounds the work at each branch.
const maxSpare = 64

func (s *scope) child() *scope {
	return &scope{block: &ir.Block{}, depth: s.depth + 1, inLoop: s.inLoop}
}

// sideScope returns a child of the current scope that may use its spares.
func (l *lowerer) sideScope() *scope {
	side := l.scope.child()
	side.spare = l.scope.spare
	return side
}

// dead reports whether control never reaches the end of s.
func (s *scope) dead() bool { return s.block.Exit.Kind == ir.Panic || s.block.Exit.Kind == ir.Leave }

func (s *scope) risky() bool { return s.dead() || s.risks.len > 0 }

// absorb moves the instructions of its child to the end of s.
func (s *scope) absorb(child *scope) {
	s.instrs.join(child.instrs)
	s.risks.join(child.risks)
	*child = scope{absorber: s}
}

// adopt makes the code of a side scope part of the current one. If that code
// fails or leaves, it does not return.
func (l *lowerer) adopt(side *scope) {
	exit, dead := side.block.Exit, side.dead()
	l.scope.spare = side.spare
	l.scope.absorb(side)
	if dead {
		l.scope.block.Exit = exit
		panic(deadEnd{})
	}
}

// close returns the block of s, to which nothing more is added.
func (s *scope) close() *ir.Block {
	s.block.Instrs = make([]*ir.Instr, 0, s.instrs.len)
	for s.instrs.len > 0 {
		if in := s.instrs.pop(); in != nil {
			s.block.Instrs = append(s.block.Instrs, in)
		}
	}
	return s.block
}

// current returns the scope that holds the instructions of s now.
func (s *scope) current() *scope {
	last := s
	for last.absorber != nil {
		last = last.absorber
	}
	for s != last {
		s, s.absorber = s.absorber, last
	}
	return last
}

// visible reports whether the values of s can be used here.
func (l *lowerer) visible(s *scope) bool {
	s = s.current()
	return s.depth <= l.scope.depth && l.path[s.depth] == s
}

// deadEnd is the panic that abandons a scope once its block ends in a Panic or a Leave.
type deadEnd struct{}

// inside runs f with s as the scope. It must be the child of a visible scope.
func (l *lowerer) inside(s *scope, f func()) {
	if s.dead() {
		return
	}
	if s.depth == len(l.path) {
		l.path = append(l.path, nil)
	}
	outer, displaced, at := l.scope, l.path[s.depth], l.at
	l.scope, l.path[s.depth] = s, s
	defer func() {
		l.scope, l.path[s.depth], l.at = outer, displaced, at
		if s.dead() {
			_ = recover().(deadEnd)
		}
	}()
	f()
}

// back runs f, which must not fail, at the end of an enclosing scope.
func (l *lowerer) back(s *scope, f func()) {
	inner, spare := l.scope, s.spare
	l.scope, s.spare = s, nil
	f()
	l.scope, s.spare = inner, spare
}

// fail ends the current scope with a panic. It does not return.
func (l *lowerer) fail(message value) value {
	l.scope.block.Exit = ir.Exit{Kind: ir.Panic, Args: []*ir.Value{l.scalar(message)}, Span: l.at}
	panic(deadEnd{})
}

func (l *lowerer) failWith(message string) value { return l.fail(l.constantOf(num.OfString(message))) }

func (l *lowerer) yield(results []*ir.Value) {
	l.scope.block.Exit = ir.Exit{Kind: ir.Yield, Args: slices.Clone(results), Span: l.at}
}

// params adds parameters to the current block.
func (l *lowerer) params(types []ir.Type) []*ir.Value {
	params := make([]*ir.Value, len(types))
	for i, t := range types {
		params[i] = &ir.Value{Type: t}
	}
	l.scope.block.Params = append(l.scope.block.Params, params...)
	return params
}

func (l *lowerer) instr(op ir.Op, args []*ir.Value, results ...ir.Type) *ir.Instr {
	return ir.NewInstr(op, l.at, args, results...)
}

// emit adds in to the current scope. The scopes that it owns become its blocks.
func (l *lowerer) emit(in *ir.Instr, owned ...*scope) []*ir.Value {
	if in.Op != ir.OpConst {
		l.budget.emit()
	}
	risky := in.Effects().Has(ir.Writes | ir.Stops)
	for _, s := range owned {
		in.Blocks = append(in.Blocks, s.close())
		risky = risky || in.Op != ir.OpClosure && s.risky()
	}
	added := l.scope.instrs.push(in)
	// A counted loop ends, but it may take too long to run on speculation.
	if risky || in.Op == ir.OpFor {
		l.scope.risks.push(added)
	}
	return in.Results
}

// op emits an instruction that has one result and needs nothing but operands.
func (l *lowerer) op(op ir.Op, result ir.Type, args ...*ir.Value) *ir.Value {
	return l.emit(l.instr(op, args, result))[0]
}

// release offers v to later code on this path.
func (l *lowerer) release(v *ir.Value) {
	spares := l.scope.spare
	l.scope.spare = append(slices.Clip(spares[max(0, len(spares)+1-maxSpare):]), v)
}

// reclaim takes the first spare in the given order whose type fits, if there is one.
func (l *lowerer) reclaim(fits func(ir.Type) bool, order func([]*ir.Value) iter.Seq2[int, *ir.Value]) *ir.Value {
	spares := l.scope.spare
	for i, v := range order(spares) {
		if fits(v.Type) {
			l.scope.spare, l.reclaimed[v] = slices.Concat(spares[:i], spares[i+1:]), true
			return v
		}
	}
	return nil
}

func identicalTo(t ir.Type) func(ir.Type) bool {
	return func(u ir.Type) bool { return ir.Identical(t, u) }
}
