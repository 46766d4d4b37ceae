package elab

// This file elaborates the functions that are built in. Any name shadows them.

import (
	"cmp"
	"maps"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

var namedOps = func() map[string]num.Op {
	ops := map[string]num.Op{}
	for _, op := range num.Ops() {
		if !op.IsInfix() && op != num.Neg && op != num.Convert {
			ops[op.String()] = op
		}
	}
	return ops
}()

// arities holds the number of arguments of each other builtin.
var arities = map[string]int{
	"read": 3, "write": 4, "withAlloc": 5, "alloc": 2, "free": 1, "len": 1,
	"lift": 1, "share": 1, "dup": 1, "drop": 1, "fail": 1, "offer": 2, "takeLeft": 1, "takeRight": 1,
	"loadLE": 3, "loadBE": 3, "storeLE": 3, "storeBE": 3, "char'": 1,
}

// arity returns the number of arguments of a builtin, or 0 if there is none of that name.
func arity(name string) int {
	if op, ok := namedOps[name]; ok {
		return op.Arity()
	}
	return arities[name]
}

func builtinNames() []string {
	return slices.DeleteFunc(slices.Concat(slices.Sorted(maps.Keys(namedOps)), slices.Sorted(maps.Keys(arities))), isHelper)
}

func (e *elab) builtin(id *syntax.Ident, s *site) (value, bool) {
	if isHelper(id.Name) && !e.module.file.Source.Library {
		return value{}, false
	}
	if op, ok := namedOps[id.Name]; ok {
		return e.saturated(s, op.Arity(), func(args []syntax.Expr, want core.Type) value { return e.namedOp(s.Span, op, args, want) }), true
	}
	switch id.Name {
	case "read":
		return e.paperPrimitive(s, core.Read), true
	case "write":
		return e.paperPrimitive(s, core.Write), true
	case "withAlloc":
		return e.paperPrimitive(s, core.WithAlloc), true
	}
	n, ok := arities[id.Name]
	if !ok {
		return value{}, false
	}
	return e.saturated(s, n, func(args []syntax.Expr, want core.Type) value {
		switch id.Name {
		case "alloc":
			return e.alloc(s.Span, args[0], args[1], want)
		case "free":
			return e.free(s.Span, args[0])
		case "len":
			return e.length(s.Span, args[0])
		case "loadLE", "loadBE":
			return e.loadWord(s.Span, id.Name, args, want)
		case "storeLE", "storeBE":
			return e.storeWord(s.Span, id.Name, args)
		case "char'":
			m := e.operandMode(args, want)
			return builtin(s.Span, core.Char, core.NewScalar(num.String, m), e.check(args[0], core.NewScalar(num.Uint8, m)))
		case "lift":
			return e.lift(s, args[0], want)
		case "share", "dup", "drop":
			return e.copyScalar(s.Span, id.Name, args[0])
		case "fail":
			return e.fail(s.Span, args[0], want)
		case "offer":
			return e.offer(s.Span, args, want)
		}
		return e.take(s.Span, args[0], id.Name == "takeRight")
	}), true
}

func (e *elab) namedOp(at source.Span, op num.Op, args []syntax.Expr, want core.Type) value {
	switch {
	case op == num.Real || op == num.Imag:
		return e.complexPart(at, op, args, want)
	case op == num.Complex:
		return e.complex(at, args, want)
	case len(op.Domain().Kinds()) == 1:
		return e.reinterpret(at, op, args, want)
	}
	return e.arith(at, at, op, args, want)
}

// otherWidth pairs the operations on the bits of floats.
var otherWidth = map[num.Op]num.Op{num.ToBits: num.ToBits32, num.ToBits32: num.ToBits, num.FromBits: num.FromBits32, num.FromBits32: num.FromBits}

// reinterpret elaborates an operation between a float and its bits.
func (e *elab) reinterpret(at source.Span, op num.Op, args []syntax.Expr, want core.Type) value {
	m, kind := e.operandMode(args, want), op.Domain().Kinds()[0]
	v, from := e.value(args[0], e.scalarHole(m)), core.NewScalar(kind, m)
	if !e.unify(v.typ, from) {
		d, other := e.mismatch(v, from), otherWidth[op]
		if core.Resolve(v.typ).(*core.Scalar).Base.Kinds() == other.Domain() {
			d.Hintf("for a %s, write %s", e.text(v.typ), other)
		}
		panic(d)
	}
	result, _ := op.Result(kind)
	return arith(at, op, core.NewScalar(result, m), v.term)
}

// operand infers the type of x, in a frame of its own if it is at a higher mode.
func (e *elab) operand(x syntax.Expr, m *core.Mode) value {
	if m == e.frame.ambient || e.notation && !e.static(m) {
		return e.revealed(e.infer(x))
	}
	return e.framed(m, func() value { return e.revealed(e.infer(x)) })
}

// lift gives a template where one is wanted, and otherwise splices it.
func (e *elab) lift(s *site, x syntax.Expr, want core.Type) value {
	v := e.operand(x, cmp.Or(e.natural(x), e.spec.Code))
	up, template := want.(*core.Up)
	low := e.modeFor(want)
	switch {
	case template:
		low = up.Body.Mode()
	case s.syntax == e.forcing:
		template, low = true, e.forcedAt
	case want == nil && !e.atRunTime():
		template, low = true, e.spec.Program
	}
	if !v.mode().AtLeast(low) {
		panic(e.cannotDepend(v, low))
	}
	t := e.lowered(x.Pos(), v.typ, low)
	if !core.Liftable(v.typ, t) {
		panic(cannotLift(x.Pos(), e.text(v.typ)))
	}
	if template {
		v, _ = liftedTemplate(v, t)
		return v
	}
	return lifted(v, t)
}

// copyScalar elaborates share, dup and drop. They go through a copy at P, where
// the scalar's mode is below that.
func (e *elab) copyScalar(at source.Span, name string, x syntax.Expr) value {
	m := cmp.Or(e.natural(x), e.frame.ambient)
	term, s := e.scalarIn(x, m, num.Scalars, name)
	high := m
	if e.spec.Program.AtLeast(m) {
		high = e.spec.Program
	}
	pointer := shared(value{term, s}, s, high)
	switch {
	case name == "share":
		return pointer
	case !high.Unrestricted() && name == "dup":
		return builtin(at, core.Dup, &core.Product{At: m, Elems: []core.Type{s, s}}, term)
	case !high.Unrestricted():
		return builtin(at, core.Drop, &core.Product{At: m}, term)
	}
	temp := e.temporary("v", at, &core.Scalar{Base: s.Base, At: high})
	var copies []value
	if name == "dup" {
		copies = []value{lifted(ref(at, temp), s), lifted(ref(at, temp), s)}
	}
	load := binding{span: at, pattern: &core.LoadPattern{Span: at, Inner: bindTo(temp)}, value: pointer}
	return e.wrap([]binding{load}, tuple(at, m, copies))
}

func (e *elab) fail(at source.Span, message syntax.Expr, want core.Type) value {
	if want == nil {
		want = e.hole(e.plain())
	}
	text := e.check(message, core.NewScalar(num.String, want.Mode()))
	return value{&core.Builtin{Span: at, Prim: core.Fail, Args: []core.Term{text}, Type: want}, want}
}

// offer elaborates an additive pair. Its sides are alternatives, so both use
// the same linear variables.
func (e *elab) offer(at source.Span, sides []syntax.Expr, want core.Type) value {
	t, ok := want.(*core.With)
	if !ok {
		m := e.dataMode(sides, want)
		t = &core.With{Left: e.hole(m), Right: e.hole(m)}
	}
	left := e.framed(t.Mode(), func() value { return e.value(sides[0], t.Left) })
	right := e.framed(t.Mode(), func() value { return e.value(sides[1], t.Right) })
	return value{&core.Offer{Span: at, Left: left.term, Right: right.term, Type: t}, t}
}

func (e *elab) take(at source.Span, x syntax.Expr, right bool) value {
	pair := e.revealed(e.infer(x))
	t := &core.With{Left: e.hole(pair.mode()), Right: e.hole(pair.mode())}
	if !e.unify(pair.typ, t) {
		panic(source.Errorf(x.Pos(), "expected an additive pair A & B, found %s", e.text(pair.typ)))
	}
	side := t.Left
	if right {
		side = t.Right
	}
	return value{&core.Choose{Span: at, Pair: pair.term, Right: right}, side}
}
