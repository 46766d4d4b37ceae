package vector

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A translator makes the plan of one nest. It gives up by panicking with a
// diagnostic, whose message completes "not vectorised:".
type translator struct {
	graph
	memory
	*survey
	root *ir.Instr
	// height is that of the vector loops: 1 for the innermost, 2 for their parents.
	height int

	plan   *Plan
	guards guards
	values map[*ir.Value]value
	params map[*ir.Value]*Param
	// wishes holds the value of each node that needs a guard if it is used.
	wishes map[*Node]*ir.Value
	// loops are those around the instruction at hand, outermost first, and vector
	// is the one among them whose iterations are lanes.
	loops  []*Loop
	vector *Loop
	// mask is the lanes that the branch at hand runs in, or nil for all.
	mask *Node
	// roles says what has become of each loop.
	roles []role
	// tallies are the nodes whose lanes are not iterations.
	tallies []*Node
	// obstacle, if set, is what slows the plan, and what the user can do about it.
	obstacle string
	// leastCost is what the plan costs however few instructions it takes.
	leastCost float64
	// limitsRows says that a guard leaves nests with long rows to Go.
	limitsRows bool
}

type role struct {
	instr  *ir.Instr
	loop   *Loop
	inside bool
}

// translate plans the nest at root.
func (s *survey) translate(root *ir.Instr, height int) (t *translator, refusal *source.Diagnostic) {
	t = &translator{
		graph: graph{shared: map[nodeKey]*Node{}}, memory: newMemory(root), survey: s, root: root, height: height,
		plan:   &Plan{Kernel: s.function.Name, Fast: s.function.Fast, Chunk: workPerChunk, Atoms: map[affine.Atom]*Param{}},
		values: map[*ir.Value]value{}, params: map[*ir.Value]*Param{}, wishes: map[*Node]*ir.Value{},
	}
	return t, source.Catch(func() {
		var initial []value
		for _, v := range root.Args[2:] {
			// The routine keeps its progress in these, so nothing else may share them.
			p := newParam(v, root.Blocks[0].Params[1+len(initial)].Name)
			t.plan.State = append(t.plan.State, Variable{Initial: p})
			initial = append(initial, t.input(root, p, v.Kind()))
		}
		t.plan.Root = t.loop(root, initial)
		for i, v := range root.Results {
			for _, part := range t.values[v] {
				t.plan.State[i].Final = append(t.plan.State[i].Final, t.toStored(part, v.Kind()))
			}
		}
		t.finish()
	})
}

func (t *translator) refuse(at *ir.Instr, format string, args ...any) {
	panic(source.Errorf(at.Span, format, args...))
}

// named returns the name of v in quotes, or a description if it has none.
func named(v *ir.Value, description string) string {
	if v.Name == "" {
		return description
	}
	return fmt.Sprintf("`%s`", v.Name)
}

func newParam(v *ir.Value, name string) *Param {
	return &Param{Name: name, Type: v.Type, argument: func(*affine.Builder) *ir.Value { return v }}
}

// param returns the parameter for a value from outside the nest.
func (t *translator) param(v *ir.Value) *Param {
	if t.params[v] == nil {
		t.params[v] = newParam(v, v.Name)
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
		v = append(v, t.fromStored(t.leaf(Node{Op: Input, Kind: storedKind(k), Param: p, Offset: part}), k))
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
		lanes = t.input(t.root, t.atom(length.Terms[0].Atoms[0]), num.Int)
	case worthRepeating(v, 3):
		lanes = t.arithmetic(v.Def)
	default:
		lanes = t.input(t.root, t.param(v), v.Kind())
	}
	t.values[v] = lanes
	return lanes
}

// worthRepeating reports whether v, from outside the nest, is made in a few
// steps from narrow integers. As a parameter it would lose its range.
func worthRepeating(v *ir.Value, steps int) bool {
	def := v.From(ir.OpArith)
	if def == nil || steps == 0 || def.Effects() != 0 || !num.Integers.Has(v.Kind()) || def.Arith == num.Div || def.Arith == num.Rem {
		return false
	}
	return !slices.ContainsFunc(def.Args, func(arg *ir.Value) bool {
		narrow := num.Integers.Has(arg.Kind()) && (arg.Kind().Bits() <= 16 || arg.Kind().Bits() < v.Kind().Bits())
		return arg.From(ir.OpConst) == nil && !narrow && !worthRepeating(arg, steps-1)
	})
}

// block translates b, which belongs to owner, and returns what it yields.
func (t *translator) block(owner *ir.Instr, b *ir.Block) (yields []value) {
	if b.Exit.Kind != ir.Yield {
		t.refuse(owner, "it may stop part of the way through")
	}
	for _, in := range b.Instrs {
		t.instr(in)
	}
	for _, v := range b.Exit.Args {
		yields = append(yields, t.value(v))
	}
	return yields
}

func (t *translator) instr(in *ir.Instr) {
	switch in.Op {
	case ir.OpConst, ir.OpLen:
		// They are translated where they are used.
	case ir.OpArith:
		t.values[in.Results[0]] = t.arithmetic(in)
	case ir.OpSelect:
		t.join(in.Results[0], t.value(in.Args[0])[0], t.value(in.Args[1]), t.value(in.Args[2]))
	case ir.OpLoad, ir.OpLookup:
		t.values[in.Results[0]] = t.load(in)
	case ir.OpStore:
		t.store(in)
	case ir.OpIf:
		t.branch(in)
	case ir.OpFor:
		t.innerLoop(in)
	case ir.OpLoop:
		t.refuse(in, "it holds a while loop")
	case ir.OpExtern:
		t.refuse(in, "it calls the Go function %s", in.Extern.Name)
	case ir.OpCall, ir.OpApply:
		t.refuse(in, "it calls a function that was not inlined")
	case ir.OpAlloc:
		t.refuse(in, "it allocates an array")
	default:
		t.refuse(in, "it works on values that are not numbers")
	}
}

// join defines result as x where cond holds, and as y elsewhere.
func (t *translator) join(result *ir.Value, cond *Node, x, y value) {
	k := result.Kind()
	if num.Complexes.Has(k) {
		k = k.Part()
	}
	for part := range x {
		t.values[result] = append(t.values[result], t.choose(k, cond, x[part], y[part]))
	}
}

func (t *translator) branch(in *ir.Instr) {
	outer, cond := t.mask, t.value(in.Args[0])[0]
	t.mask = t.both(outer, cond)
	then := t.block(in, in.Blocks[0])
	t.mask = t.both(outer, t.not(cond))
	otherwise := t.block(in, in.Blocks[1])
	t.mask = outer
	for i, result := range in.Results {
		t.join(result, cond, then[i], otherwise[i])
	}
}
