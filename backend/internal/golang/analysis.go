package golang

// An analysis turns single assignments back into the code that a person would write.
//
// First it folds: a value that is used once, in the block that defines it,
// becomes part of its user's expression (fold.go). What is left are statements.
// Then it numbers the statements in the order of the text, and lists for each
// value the statements that read it. With those lists the printer can tell when
// a value has been read for the last time, and hands its Go variable on to the
// next value of the same name, which gives "sum += x" rather than a new variable.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// An analysis says how to print the body of one function.
type analysis struct {
	values  ir.Table[usage]
	scopes  map[*ir.Block]*scope
	spans   map[*ir.Instr]span
	effects ir.Summary
	// order lists each scope before those inside it.
	order []*scope
	// junctions holds the Ifs that print as && or ||.
	junctions map[*ir.Instr]junction
	// running holds which operand is the minimum or maximum so far, where a loop keeps one.
	running map[*ir.Instr]int
	// leaves holds the reachable exits that leave each loop or Block.
	leaves ir.Leaves
	// rebuilt holds the data types whose cells may change.
	rebuilt map[*ir.DataDecl]bool
	clock   int
}

// A usage is what the analysis knows about a value.
type usage struct {
	home  *scope
	count int
	// user is the last instruction to use the value, or nil for an exit, and
	// userIndex its place in its block.
	user      *ir.Instr
	userIndex int
	// pinned keeps the value from folding into its user.
	pinned bool
	// inline marks a value that is printed where it is used.
	inline bool
	// captured marks a value that a closure sees. Its variable must not change.
	captured bool
	reads    []int
	// width is that of the expression, if the value may fold.
	width int
}

// A scope is what the analysis knows about a block.
type scope struct {
	parent *scope
	owner  *ir.Instr
	// closure is the innermost closure around the block, or nil.
	closure *ir.Instr
	// instrs holds those that can be reached.
	instrs []*ir.Instr
	// exit is nil if it cannot be reached.
	exit *ir.Exit
	// exits holds the ways out of the block, nested Ifs included.
	exits exitSet
	size  int
	end   int
}

// A span holds the times at which a statement has read its operands, and at
// which its blocks have ended.
type span struct{ operands, end int }

type exitSet uint8

const (
	yields    exitSet = 1 << ir.Yield
	continues exitSet = 1 << ir.Continue
)

func analyse(body *ir.Block, rebuilt map[*ir.DataDecl]bool) *analysis {
	p := &analysis{
		scopes:    map[*ir.Block]*scope{},
		spans:     map[*ir.Instr]span{},
		effects:   ir.Summary{},
		leaves:    ir.Leaves{},
		running:   map[*ir.Instr]int{},
		rebuilt:   rebuilt,
		junctions: map[*ir.Instr]junction{},
	}
	spreadNames(body, nil, nil)
	p.count(body, &scope{})
	for _, s := range p.order {
		p.repeatCheapValues(s)
	}
	for _, s := range slices.Backward(p.order) {
		p.fold(s)
	}
	p.number(body)
	return p
}

// count fills in s, the scope of b, and counts the uses of each value.
func (p *analysis) count(b *ir.Block, s *scope) {
	p.scopes[b], p.order = s, append(p.order, s)
	for v := range b.Defined() {
		p.values.At(v).home = s
	}
	for i, in := range b.Instrs {
		s.instrs = b.Instrs[:i+1]
		s.size++
		if in.Op == ir.OpAlloc && isZero(in.Args[1]) {
			p.use(in.Args[:1], in, s, i)
		} else {
			p.use(in.Args, in, s, i)
		}
		if in.Op == ir.OpFor || in.Op == ir.OpLoop {
			p.findRunning(in)
		}
		var exits exitSet
		for _, nested := range in.Blocks {
			inner := &scope{parent: s, owner: in, closure: s.closure}
			if in.Op == ir.OpClosure {
				inner.closure = in
			}
			p.count(nested, inner)
			s.size += inner.size
			exits |= inner.exits
		}
		if in.Op == ir.OpIf {
			s.exits |= exits & continues
		}
		if (in.Op == ir.OpIf || in.Op == ir.OpLoop || in.Op == ir.OpBlock) && exits&yields == 0 && p.leaves[in] == nil {
			return
		}
	}
	s.exit = &b.Exit
	s.exits |= 1 << b.Exit.Kind
	if b.Exit.Kind == ir.Leave {
		p.leaves[b.Exit.Target] = append(p.leaves[b.Exit.Target], s.exit)
	}
	p.use(b.Exit.Args, nil, s, len(b.Instrs))
}

func (p *analysis) use(args []*ir.Value, user *ir.Instr, s *scope, index int) {
	for _, v := range args {
		u := p.values.At(v)
		u.count++
		u.user, u.userIndex = user, index
		u.pinned = u.pinned || u.home != s
	}
}

// isStatement reports whether in is printed on its own.
func (p *analysis) isStatement(in *ir.Instr) bool {
	return len(in.Results) != 1 || !p.values.At(in.Results[0]).inline
}

// inlined returns the instruction that defines v if it is printed where v is
// used and its operation is op, or nil.
func (p *analysis) inlined(v *ir.Value, op ir.Op) *ir.Instr {
	if !p.values.At(v).inline {
		return nil
	}
	return v.From(op)
}

func (p *analysis) number(b *ir.Block) {
	s := p.scopes[b]
	for _, in := range s.instrs {
		if !p.isStatement(in) {
			continue
		}
		p.clock++
		p.read(in.Args, s)
		operands := p.clock
		for _, nested := range in.Blocks {
			p.number(nested)
		}
		if in.Op == ir.OpFor && !startsAtZero(in) {
			// Go reads the bound again after each iteration.
			p.read(in.Args[1:2], s)
		}
		p.spans[in] = span{operands, p.clock}
	}
	p.clock++
	if s.exit != nil {
		p.read(s.exit.Args, s)
	}
	s.end = p.clock
}

func (p *analysis) read(args []*ir.Value, s *scope) {
	for _, v := range args {
		switch u := p.values.At(v); {
		case !u.inline:
			u.reads = append(u.reads, p.clock)
			u.captured = u.captured || u.home.closure != s.closure
		case v.Def.Op == ir.OpClosure:
			p.number(v.Def.Blocks[0])
		default:
			p.read(p.operandsOf(v.Def), s)
		}
	}
}

// variableReads appends the values that the expression for v reads from variables,
// closures aside.
func (p *analysis) variableReads(list []*ir.Value, v *ir.Value) []*ir.Value {
	if !p.values.At(v).inline {
		return append(list, v)
	}
	for _, arg := range p.operandsOf(v.Def) {
		list = p.variableReads(list, arg)
	}
	return list
}

// dead reports whether nothing reads v once s has got past the given time.
func (p *analysis) dead(v *ir.Value, s *scope, time int) bool {
	u := p.values.At(v)
	for !u.captured {
		next, _ := slices.BinarySearch(u.reads, time+1)
		switch {
		case next < len(u.reads) && u.reads[next] <= s.end:
			return false
		case s == u.home:
			return true
		case s.owner.Op != ir.OpIf && s.owner.Op != ir.OpBlock:
			return false
		}
		s, time = s.parent, p.spans[s.owner].end
	}
	return false
}

func startsAtZero(loop *ir.Instr) bool {
	from, known := loop.Args[0].Constant()
	return known && from == num.Value{Kind: from.Kind}
}
