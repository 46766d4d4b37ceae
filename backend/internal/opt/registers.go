package opt

import (
	"slices"
	"strconv"

	"example.com/elevator/backend/internal/ir"
)

// maxRegisters is the length of the longest array that is replaced by its elements.
const maxRegisters = 128

// Registers replaces each short array whose length and indexes are all constants
// with a value for each element, which branches and loops then carry. This is
// scalar replacement of aggregates. It wants constants folded.
func Registers(f *ir.Func) {
	r := replacer{
		parts: map[*ir.Value]part{}, inMemory: map[*ir.Value]bool{},
		written: map[*ir.Instr][]element{}, replaced: map[*ir.Value]*ir.Value{},
	}
	r.survey(f.Body, nil)
	for v, p := range r.parts {
		if r.inMemory[p.array] {
			delete(r.parts, v)
		}
	}
	if len(r.parts) > 0 {
		r.block(f.Body, nil, nil)
	}
}

type replacer struct {
	// parts holds the short arrays and their windows.
	parts    map[*ir.Value]part
	inMemory map[*ir.Value]bool
	// written holds the elements from outside an instruction that its blocks change.
	written  map[*ir.Instr][]element
	current  scoped[element, *ir.Value]
	replaced map[*ir.Value]*ir.Value
}

// A part is some elements of an array, which closure made.
type part struct {
	array        *ir.Value
	from, length int64
	closure      *ir.Instr
}

type element struct {
	array *ir.Value
	index int64
}

// constantIn returns the value of v if it is a constant from 0 to limit.
func constantIn(v *ir.Value, limit int64) (int64, bool) {
	c, known := v.Constant()
	return c.Int(), known && 0 <= c.Int() && c.Int() <= limit
}

// survey finds the short arrays in b, and those of them that must stay in memory.
func (r *replacer) survey(b *ir.Block, closure *ir.Instr) {
	escape := func(values []*ir.Value) {
		for _, v := range values {
			if p, ok := r.parts[v]; ok {
				r.inMemory[p.array] = true
			}
		}
	}
	for _, in := range b.Instrs {
		if r.follow(in, closure) {
			escape(in.Args[1:])
		} else {
			escape(in.Args)
		}
		for _, nested := range in.Blocks {
			if in.Op == ir.OpClosure {
				r.survey(nested, in)
			} else {
				r.survey(nested, closure)
			}
		}
	}
	escape(b.Exit.Args)
}

// follow reports whether in can do without its first operand being in memory.
func (r *replacer) follow(in *ir.Instr, closure *ir.Instr) bool {
	if in.Op == ir.OpAlloc {
		if n, ok := constantIn(in.Args[0], maxRegisters); ok {
			r.parts[in.Results[0]] = part{in.Results[0], 0, n, closure}
		}
	}
	if len(in.Args) == 0 {
		return false
	}
	p, ok := r.parts[in.Args[0]]
	if !ok || p.closure != closure {
		return false
	}
	if in.Op == ir.OpWindow {
		from, fromFits := constantIn(in.Args[1], p.length)
		n, lengthFits := constantIn(in.Args[2], p.length-from)
		if fromFits && lengthFits {
			r.parts[in.Results[0]] = part{p.array, p.from + from, n, closure}
		}
		return fromFits && lengthFits
	}
	_, ok = r.elementOf(in)
	return ok || in.Op == ir.OpLen
}

// elementOf returns the element of a short array that in loads or stores.
func (r *replacer) elementOf(in *ir.Instr) (element, bool) {
	access, _ := in.Access()
	p, ok := r.parts[access.Array]
	if !ok || access.Width != 1 {
		return element{}, false
	}
	i, ok := constantIn(access.Index, p.length-1)
	return element{p.array, p.from + i}, ok
}

// changedBy returns the elements that exist before in and that it may change.
func (r *replacer) changedBy(in *ir.Instr) []element {
	if access, _ := in.Access(); access.Writes {
		if e, ok := r.elementOf(in); ok {
			return []element{e}
		}
	}
	changed, known := r.written[in]
	if known || len(in.Blocks) == 0 {
		return changed
	}
	seen, local := map[element]bool{}, map[*ir.Instr]bool{}
	for _, b := range in.Blocks {
		for _, nested := range b.Instrs {
			local[nested] = true
			for _, e := range r.changedBy(nested) {
				if !seen[e] && !local[e.array.Def] {
					seen[e], changed = true, append(changed, e)
				}
			}
		}
	}
	r.written[in] = changed
	return changed
}

// withValues returns args followed by the current value of each of elements.
func (r *replacer) withValues(args []*ir.Value, elements []element) []*ir.Value {
	args = slices.Clip(args)
	for _, e := range elements {
		args = append(args, r.current.entries[e])
	}
	return args
}

// withFresh returns values followed by a new one for each of elements, which def defines.
func (r *replacer) withFresh(values []*ir.Value, elements []element, def *ir.Instr) []*ir.Value {
	values = slices.Clip(values)
	for _, e := range elements {
		values = append(values, &ir.Value{Type: ir.Elem(e.array.Type), Def: def})
		r.set(e, values[len(values)-1])
	}
	return values
}

func (r *replacer) set(e element, v *ir.Value) {
	if v.Name == "" && e.array.Name != "" && !isConstant(v) {
		v.Name = e.array.Name + strconv.FormatInt(e.index, 10)
	}
	r.current.set(e, v)
}

func (r *replacer) operands(args []*ir.Value) {
	for i, v := range args {
		if replacement := r.replaced[v]; replacement != nil {
			args[i] = replacement
		}
	}
}

// block rewrites b, which belongs to owner and lies inside the Loop loop.
func (r *replacer) block(b *ir.Block, owner, loop *ir.Instr) {
	var out ir.Builder
	for _, in := range b.Instrs {
		out.Span = in.Span
		r.operands(in.Args)
		if !r.replace(in, &out) {
			r.nested(in, loop)
			out.Instrs = append(out.Instrs, in)
		}
	}
	b.Instrs = out.Instrs
	r.operands(b.Exit.Args)
	target := map[ir.ExitKind]*ir.Instr{ir.Yield: owner, ir.Continue: loop, ir.Leave: b.Exit.Target}[b.Exit.Kind]
	b.Exit.Args = r.withValues(b.Exit.Args, r.written[target])
}

// nested rewrites the blocks of in, which then gives the elements that they change.
func (r *replacer) nested(in, loop *ir.Instr) {
	changed := r.changedBy(in)
	if in.Op == ir.OpLoop {
		loop = in
	}
	for _, b := range in.Blocks {
		mark := r.current.mark()
		if isLoop(in) {
			in.Args = r.withValues(in.Args, changed)
			b.Params = r.withFresh(b.Params, changed, nil)
		}
		r.block(b, in, loop)
		r.current.restore(mark)
	}
	in.Results = r.withFresh(in.Results, changed, in)
}

// replace does the work of in, and reports whether that was on a short array.
func (r *replacer) replace(in *ir.Instr, out *ir.Builder) bool {
	switch in.Op {
	case ir.OpAlloc, ir.OpWindow:
		p, ok := r.parts[in.Results[0]]
		for i := int64(0); in.Op == ir.OpAlloc && i < p.length; i++ {
			r.current.set(element{p.array, i}, in.Args[1])
		}
		return ok
	case ir.OpLen:
		p, ok := r.parts[in.Args[0]]
		if ok {
			r.replaced[in.Results[0]] = out.Int(p.length)
		}
		return ok
	}
	e, ok := r.elementOf(in)
	if !ok {
		return false
	}
	switch old := r.current.entries[e]; in.Op {
	case ir.OpLoad:
		r.replaced[in.Results[0]] = old
	case ir.OpStore:
		r.set(e, in.Args[2])
	case ir.OpLoadField:
		in.Op, in.Args, in.InBounds = ir.OpGetField, []*ir.Value{old}, false
		return false
	case ir.OpStoreField:
		update := out.Emit(ir.OpWithField, []*ir.Value{old, in.Args[2]}, old.Type)
		update.Path = in.Path
		r.set(e, update.Results[0])
	}
	return true
}
