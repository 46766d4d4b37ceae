package lower

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A job is a term to evaluate and the arguments to apply it to. With those at
// hand a call needs no closure, even if a branch picks the function.
type job struct {
	term core.Term
	env  *env
	args []value
}

// eval returns the value of t, applied to args.
func (l *lowerer) eval(t core.Term, e *env, args ...value) value {
	if ref, ok := t.(*core.Ref); ok && len(args) == 0 {
		v := e.lookup(ref.Var)
		if _, suspended := v.(byName); !suspended {
			return v
		}
	}
	return l.run(job{t, e, args})
}

func (l *lowerer) run(j job) value {
	at := l.at
	v := descend(l.budget, func() value {
		for {
			if v := l.step(&j); v != nil {
				return v
			}
		}
	})
	l.at = at
	return v
}

func (l *lowerer) evalAll(terms []core.Term, e *env) []value {
	values := make([]value, len(terms))
	for i, t := range terms {
		values[i] = l.eval(t, e)
	}
	return values
}

// step returns the value of j or, if that is the value of a term in tail
// position, makes that term the job and returns nil.
func (l *lowerer) step(j *job) value {
	l.budget.step()
	l.moveTo(j.term.Pos())
	switch t := j.term.(type) {
	case *core.App, *core.TypeApp:
		l.unwind(j)
		return nil
	case *core.Store:
		j.term = t.Body
		return nil
	case *core.Lam:
		if len(j.args) > 0 {
			*j = job{t.Body, l.bind(j.env, t.Param, j.args[0]), j.args[1:]}
			return nil
		}
	case *core.Susp:
		if len(j.args) > 0 && !l.isShared(t) {
			j.term, j.args = t.Body, j.args[1:]
			return nil
		}
	case *core.Force:
		return l.splice(t, j)
	case *core.Match:
		return (&matching{lowerer: l, match: t, scrutinee: l.eval(t.Scrutinee, j.env)}).from(0, j)
	case *core.Global:
		return l.global(t.Def, j.args)
	}
	return l.apply(l.operand(j.term, j.env), j.args...)
}

// moveTo makes at the position of the instructions to come. Code from the
// library is placed where the user's own code called it.
func (l *lowerer) moveTo(at source.Span) {
	if at.File != nil && (!at.File.Library || l.at.File == nil || l.at.File.Library) {
		l.at = at
	}
}

// unwind evaluates the arguments of an application, and makes its head the job.
func (l *lowerer) unwind(j *job) {
	var args []core.Arg
	for more := true; more; {
		switch t := j.term.(type) {
		case *core.App:
			j.term, args = t.Fun, append(args, core.Arg{Term: t.Arg})
		case *core.TypeApp:
			j.term, args = t.Fun, append(args, core.Arg{Type: t.Arg})
		default:
			more = false
		}
	}
	values := make([]value, 0, len(args)+len(j.args))
	for _, arg := range slices.Backward(args) {
		if arg.Term != nil {
			values = append(values, l.eval(arg.Term, j.env))
		} else {
			values = append(values, typeArg{typeIn{arg.Type, j.env}.closed()})
		}
	}
	j.args = append(values, j.args...)
}

// operand evaluates a term that has nothing in tail position.
func (l *lowerer) operand(t core.Term, e *env) value {
	switch t := t.(type) {
	case *core.Ref:
		v := e.lookup(t.Var)
		if suspended, ok := v.(byName); ok {
			return l.force(suspended.template)
		}
		return v
	case *core.Lit:
		return l.literal(t, e)
	case *core.Lam:
		return &lambda{origin: l.here(), lam: t, env: e}
	case *core.Susp:
		return l.template(t, e)
	case *core.Tuple:
		return tupleOf(l.evalAll(t.Elems, e)...)
	case *core.Offer:
		return tupleOf(l.suspend(t.Left, e, typeIn{t.Type.Left, e}), l.suspend(t.Right, e, typeIn{t.Type.Right, e}))
	case *core.Choose:
		sides := l.elems(l.eval(t.Pair, e))
		if t.Right {
			return l.force(sides[1])
		}
		return l.force(sides[0])
	case *core.Construct:
		return l.construct(t, e)
	case *core.Arith:
		return l.arith(t.Op, l.shapeOf(t.Type, e), l.evalAll(t.Args, e)...)
	case *core.Lookup:
		return l.lookup(t.Values, t.Consts, l.eval(t.Index, e), l.shapeOf(t.Type, e))
	case *core.GoCall:
		return l.goCall(t, e)
	case *core.Builtin:
		return l.builtin(t, e)
	case *core.ArrayValue:
		return l.arrayValue(t, e)
	case *core.For:
		return l.forLoop(t, e)
	case *core.While:
		return l.whileLoop(t, e)
	case *core.Block:
		return l.block(t, e)
	case *core.Leave:
		return l.leave(t, e)
	}
	panic(fmt.Sprintf("lower: no rule for %T", t))
}

func (l *lowerer) construct(t *core.Construct, e *env) value {
	l.budget.emit()
	v := &construct{origin: l.here(), con: t.Con.Index, fields: l.evalAll(t.Args, e)}
	if t.Con.Decl.Family.List {
		return l.listCell(v.fields...)
	}
	if !l.shapes.TiesKnots(t.Con.Decl) {
		return v
	}
	// Inlining a function that was taken out of such data might never end.
	s := l.shapeOf(t.Type, e)
	return &dynamic{held: l.reify(v, s), shape: s}
}

// bind returns e with x for v, and passes on to x what v knows about it.
func (l *lowerer) bind(e *env, v *core.Var, x value) *env {
	if f, ok := x.(*lambda); ok && f.typ.Type == nil {
		f.typ = typeIn{v.Type, e}
	}
	// The names in the library's list functions would only hide the user's.
	if !v.Temporary && v.Name != "_" && (l.unfolding == nil || v.Span.File == nil || !v.Span.File.Library) {
		name(x, v.Name)
	}
	if len(l.unbound) > 0 && (v.Borrowed || !v.Temporary) {
		l.noteBorrowing(v, x)
	}
	return e.with(v, x)
}

// maxNamedElements is the length of the longest list whose elements are named after it.
const maxNamedElements = 64

// name gives a name to x or its parts, unless they have one.
func name(x value, hint string) {
	switch x := settled(x).(type) {
	case *dynamic:
		x.held.Name = cmp.Or(x.held.Name, hint)
	case *record:
		for i, field := range structOf(x.shape).Fields {
			name(x.fields[i], hint+field.Name)
		}
	case *construct:
		if knownLength(x) > maxNamedElements {
			return
		}
		elems, _ := knownList(x)
		for i, elem := range elems {
			if d, ok := elem.(*dynamic); ok && d.held.Name == "" {
				d.held.Name = hint + strconv.Itoa(i)
			}
		}
	}
}

// settled returns the result of x if it is an evaluated template, and else x.
func settled(x value) value {
	for {
		switch v := x.(type) {
		case byName:
			x = v.template
		case ready:
			x = v.result
		default:
			return x
		}
	}
}
