package vector

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// An approach is one way to try a nest.
type approach struct {
	// height is that of the vector loops: 1 for the innermost, 2 for their parents.
	height int
	// withoutCursors says that no variable is to be taken for a cursor.
	withoutCursors bool
}

// A translator makes the plan of one nest for one target. It gives up by panicking
// with a refusal.
type translator struct {
	graph
	memory
	*survey
	approach
	machine Target
	root    *ir.Instr
	// leaves says that the nest may stop before its last iteration.
	leaves bool

	plan   *Plan
	guards guards
	// conditions are guards too, once the number of lanes is known.
	conditions depend.Conditions
	// unguarded holds the assumptions that need a guard if their nodes are used.
	unguarded []assumption
	// call holds what is passed for the start, the end and the state of the root.
	call *call
	// resumes says that Go calls the routine again after an Exit.
	resumes bool
	// startsInGo says that Go runs the first iterations, in case the loop ends there.
	startsInGo bool

	values map[*ir.Value]value
	params map[*ir.Value]*Param
	// origins holds the instruction that each node was made for.
	origins map[*Node]*ir.Instr
	// enclosing holds the loops of the plan around the instruction at hand, outermost
	// first, and vector the one among them whose iterations are lanes.
	enclosing []*role
	vector    *role
	// ranges holds all the loops of the source around it, and copies says which
	// iteration of each unrolled one is at hand.
	ranges []affine.Loop
	copies map[affine.Atom]affine.Poly
	// mask is the lanes in which the instruction at hand runs.
	mask *Node
	// blocks holds, for each OpBlock around it, the ways out so far.
	blocks map[*ir.Instr]*[]outcome

	roles []*role
	// caveats says what slows the plan. obstacle says why, if that makes it not pay.
	caveats  []string
	obstacle *remark.Outcome
	// limit says what keeps the lanes from being more.
	limit string
	// leastCost is what the plan costs however few instructions it takes.
	leastCost float64
}

// A role says what has become of a loop. Its Loop is nil if it was unrolled.
type role struct {
	*Loop
	instr *ir.Instr
	role  remark.Role
}

// A refusal says why there is no plan.
type refusal struct {
	remark.Outcome
	// retry, if set, is an approach that may do better.
	retry *approach
}

// translate plans the nest at root.
func (s *survey) translate(root *ir.Instr, target Target, a approach) (t *translator, refused *refusal) {
	t = &translator{
		graph: newGraph(target, s.function.Fast), memory: newMemory(root), survey: s, approach: a, machine: target, root: root,
		plan:   &Plan{Kernel: s.function.Name, Atoms: map[affine.Atom]*Param{}, Extrema: map[affine.Atom]Extremum{}},
		values: map[*ir.Value]value{}, params: map[*ir.Value]*Param{}, origins: map[*Node]*ir.Instr{},
		copies: map[affine.Atom]affine.Poly{}, blocks: map[*ir.Instr]*[]outcome{}, call: &call{},
	}
	defer func() {
		cause := recover()
		refused, _ = cause.(*refusal)
		if refused == nil && cause != nil {
			panic(cause)
		}
	}()
	t.mask = t.truth(true)
	t.findExits()
	t.plan.Root = t.loop(root, t.initialState(), 0, false)
	for _, v := range root.Results {
		result := Result{Type: v.Type}
		for _, part := range t.values[v] {
			result.Parts = append(result.Parts, t.toStored(part, v.Kind()))
		}
		t.plan.Results = append(t.plan.Results, result)
	}
	t.finish()
	return t, nil
}

// initialState returns the values that the variables of the root start from.
func (t *translator) initialState() (initial []value) {
	for i, v := range t.root.Args[2:] {
		if !t.resumes {
			initial = append(initial, t.value(v))
			continue
		}
		p := &Param{Name: t.root.Blocks[0].Params[1+i].Name, Type: v.Type, argument: func(*affine.Builder) *ir.Value { return t.call.state[i] }}
		initial = append(initial, t.input(t.root, p, v.Kind()))
	}
	return initial
}

func (t *translator) refuse(at *ir.Instr, format string, args ...any) {
	t.refuseWith(at, "", format, args...)
}

// refuseWith gives up, with a hint at what would help.
func (t *translator) refuseWith(at *ir.Instr, hint, format string, args ...any) {
	panic(&refusal{Outcome: remark.Outcome{Reason: fmt.Sprintf(format, args...), Hint: hint, Blame: at.Span}})
}

// param returns the parameter for a value from outside the nest.
func (t *translator) param(v *ir.Value) *Param {
	if t.params[v] == nil {
		t.params[v] = &Param{Name: v.Name, Type: v.Type, argument: func(*affine.Builder) *ir.Value { return v }}
	}
	return t.params[v]
}

// parts returns how many lanes a value of kind k takes.
func (t *translator) parts(at *ir.Instr, k num.Kind) int64 {
	switch {
	case num.Complexes.Has(k):
		return 2
	case k != num.Bool && !num.Reals.Has(k):
		t.refuse(at, "it works on values that are not numbers")
	}
	return 1
}

func (t *translator) input(at *ir.Instr, p *Param, k num.Kind) (v value) {
	for part := range t.parts(at, k) {
		v = append(v, t.fromStored(t.leaf(Node{Op: Input, Kind: storedKind(k), Param: p, Imm: part}), k))
	}
	return v
}

// value returns the lanes of v.
func (t *translator) value(v *ir.Value) value {
	if known, ok := t.values[v]; ok {
		return known
	}
	var lanes value
	switch c, constant := v.Constant(); {
	case constant && t.parts(t.root, c.Kind) == 2:
		lanes = value{t.float(c.Kind.Part(), c.Float()), t.float(c.Kind.Part(), c.Imag())}
	case constant:
		lanes = value{t.constant(c)}
	case v.From(ir.OpLen) != nil:
		length := t.Len(v.Def.Args[0])
		if length.Any(t.changes) || !length.IsLenOf(v.Def.Args[0]) {
			t.refuse(v.Def, "it makes an array or a window in each iteration")
		}
		lanes = t.input(t.root, t.atom(length.Terms[0].Atoms[0]), num.Int)
	case worthRepeating(v, 3):
		lanes = t.arithmetic(v.Def)
	default:
		lanes = t.input(t.root, t.param(v), v.Kind())
	}
	t.values[v] = lanes
	return lanes
}

func (t *translator) valuesOf(vs []*ir.Value) []value {
	values := make([]value, len(vs))
	for i, v := range vs {
		values[i] = t.value(v)
	}
	return values
}

// worthRepeating reports whether v, from outside the nest, is made in a few
// steps from narrow integers. As a parameter it would lose its range.
func worthRepeating(v *ir.Value, steps int) bool {
	def := v.From(ir.OpArith)
	if def == nil || steps == 0 || def.ArithMayFail() || !num.Integers.Has(v.Kind()) || def.Arith == num.Div || def.Arith == num.Rem {
		return false
	}
	return !slices.ContainsFunc(def.Args, func(arg *ir.Value) bool {
		narrow := num.Integers.Has(arg.Kind()) && (arg.Kind().Bits() <= 16 || arg.Kind().Bits() < v.Kind().Bits())
		return arg.From(ir.OpConst) == nil && !narrow && !worthRepeating(arg, steps-1)
	})
}

func (t *translator) instr(in *ir.Instr) {
	if reason := untranslatable(in); reason != "" {
		t.refuse(in, "%s", reason)
	}
	access, accesses := in.Access()
	switch {
	case in.Op == ir.OpArith:
		t.values[in.Results[0]] = t.arithmetic(in)
	case in.Op == ir.OpSelect:
		t.values[in.Results[0]] = t.join(in.Results[0].Kind(), t.value(in.Args[0])[0], t.value(in.Args[1]), t.value(in.Args[2]))
	case in.Op == ir.OpOutside:
		i, n := t.as(t.value(in.Args[0])[0], num.Uint64), t.as(t.value(in.Args[1])[0], num.Uint64)
		t.values[in.Results[0]] = value{t.compare(num.Ge, num.Uint64, i, n)}
	case accesses && access.Writes:
		t.store(in)
	case accesses || in.Op == ir.OpLookup:
		t.values[in.Results[0]] = t.load(in)
	case in.Op == ir.OpIf:
		t.branch(in)
	case in.Op == ir.OpBlock:
		t.labelledBlock(in)
	case in.Op == ir.OpFor:
		t.innerLoop(in)
	}
}

// translatable lists the instructions besides accesses that have a form in lanes.
// Constants and lengths get theirs where they are used.
var translatable = []ir.Op{ir.OpConst, ir.OpLen, ir.OpArith, ir.OpSelect, ir.OpOutside, ir.OpLookup, ir.OpIf, ir.OpBlock, ir.OpFor}

// untranslatable says why lanes cannot do what in does, if they cannot.
func untranslatable(in *ir.Instr) string {
	_, accesses := in.Access()
	switch {
	case in.Op == ir.OpArith && in.Args[0].Kind() == num.String:
		return "it works on whole strings"
	case accesses || slices.Contains(translatable, in.Op):
		return ""
	case in.Op == ir.OpLoop:
		return "it holds a loop of which the length is not known when it starts"
	case in.Op == ir.OpExtern:
		return "it calls the Go function `" + in.Extern.Name + "`"
	case in.Op == ir.OpCall || in.Op == ir.OpApply:
		return "it calls a function that was not inlined"
	case in.Op == ir.OpAlloc:
		return "it allocates an array"
	case in.Op == ir.OpWindow || in.Op == ir.OpDisjoint:
		return "it lends a window that is checked in each iteration"
	}
	return "it works on values that are not numbers"
}
