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
	for op := num.Min; op < num.Convert; op++ {
		if op != num.Neg {
			ops[op.String()] = op
		}
	}
	return ops
}()

// arities holds the number of arguments of each other builtin.
var arities = map[string]int{
	"read": 3, "write": 4, "withAlloc": 5, "alloc": 2, "free": 1, "len": 1,
	"lift": 1, "share": 1, "dup": 1, "drop": 1, "fail": 1, "offer": 2, "takeLeft": 1, "takeRight": 1,
}

// arity returns the number of arguments of a builtin, or 0 if there is none of that name.
func arity(name string) int {
	if op, ok := namedOps[name]; ok {
		return op.Arity()
	}
	return arities[name]
}

func builtinNames() []string {
	return slices.Concat(slices.Sorted(maps.Keys(namedOps)), slices.Sorted(maps.Keys(arities)))
}

func (e *elab) builtin(id *syntax.Ident, s *site) (value, bool) {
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
	switch op {
	case num.Real, num.Imag:
		return e.complexPart(at, op, args, want)
	case num.Complex:
		return e.complex(at, args, want)
	case num.ToBits, num.FromBits:
		m := e.operandMode(args, want)
		from, to := core.NewScalar(num.Float64, m), core.NewScalar(num.Uint64, m)
		if op == num.FromBits {
			from, to = to, from
		}
		return arith(at, op, to, e.check(args[0], from))
	}
	return e.arith(at, at, op, args, want)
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

// copyScalar elaborates share, dup and drop, which go through a copy at P.
func (e *elab) copyScalar(at source.Span, name string, x syntax.Expr) value {
	m := cmp.Or(e.natural(x), e.frame.ambient)
	term, s := e.scalarIn(x, m, num.Scalars, name)
	high := m
	if e.spec.Program.AtLeast(m) {
		high = e.spec.Program
	}
	pointer := shared(value{term, s}, s, high)
	if name == "share" {
		return pointer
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
