package elab

// This file lends variables, and windows of arrays, to calls.
//
// A callee takes what it borrows and gives it back. All the windows of one array
// are split off together, just before the call, and rejoined after it:
//
//	f &xs[a .. b]  ~>  let (w, rest) = split xs a b in let w = f w in let xs = rejoin rest w in

import (
	"go/constant"
	"go/token"
	"math"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A loan is an argument "&x" or "&xs[a .. b]".
type loan struct {
	*syntax.Borrow
	owner *local
	// from and to are nil where they are left out.
	from, to core.Term
	// readOnly is whether the callee is known not to write. It is found only in
	// a definition that has views.
	readOnly bool
	// held is what the callee gets: the owner, or an array that stands in for it.
	held *local
}

// loans are those of one call.
type loans struct {
	all []*loan
	// ends undo, last first, what was done to lend them.
	ends []func()
}

// lend adds x to the loans of a call, and returns it with the type that it passes.
func (e *elab) lend(ls *loans, x *syntax.Borrow) (*loan, core.Type) {
	l := e.variable(x.Name, "lend")
	for _, other := range ls.all {
		if other.owner == l && !other.Window && !x.Window && !l.isView() {
			panic(source.Errorf(x.Span, "%s is lent twice in one call", l.name).
				Notef(other.Span, "first lent here").
				Hintf("two parameters never share an array; write a function that takes it once, or lend two windows, as in &%s[.. n] &%s[n ..]", l.name, l.name))
		}
	}
	t := l.v.Type
	switch {
	case l.isView():
		t = core.NewArray(e.spec.Linear, core.Resolve(t).(*core.Array).Elem)
	case x.Window:
		e.checkWindow(x, l)
	case !l.mutable && l.v.Mode().Contraction:
		panic(source.Errorf(x.Span, "cannot lend %s: it is neither an array nor a var", l.name).Hintf("drop the &"))
	default:
		e.reshape(l, shape{})
	}
	ls.all = append(ls.all, &loan{Borrow: x, owner: l, held: l})
	return ls.all[len(ls.all)-1], t
}

func (e *elab) checkWindow(x *syntax.Borrow, l *local) {
	if _, array := e.arrayNamed(x.Name); array != nil {
		return
	}
	d := source.Errorf(x.Span, "only an array has windows, and %s has type %s", l.name, e.text(l.v.Type))
	if isString(l.v.Type) {
		d.Hintf("pass the whole string, with the index to start from")
	}
	panic(d)
}

// bound evaluates the bounds of a window.
func (e *elab) bound(ln *loan) {
	checkLiteralBounds(ln.Borrow)
	defer e.lenient()()
	evaluate := func(x syntax.Expr) core.Term {
		if x == nil {
			return nil
		}
		return e.named("bound", value{e.position(x, e.spec.Program), core.NewScalar(num.Int, e.spec.Program)}).term
	}
	ln.from = evaluate(ln.From)
	ln.to = evaluate(ln.To)
}

func checkLiteralBounds(x *syntax.Borrow) {
	var ends []constant.Value
	for _, bound := range []syntax.Expr{x.From, x.To} {
		c, literal := signedLiteral(bound)
		if !literal || c.Kind() != constant.Int {
			continue
		}
		if constant.Sign(c) < 0 {
			panic(source.Errorf(bound.Pos(), "this window is out of range: a bound cannot be negative").
				Hintf("to count from the end, write len %s - %s", x.Name.Name, constant.UnaryOp(token.SUB, c, 0)))
		}
		ends = append(ends, c)
	}
	if len(ends) == 2 && constant.Compare(ends[0], token.GTR, ends[1]) {
		panic(source.Errorf(x.Span, "this window is out of range: it ends before it starts"))
	}
}

// standIn returns a nameless variable for an array that is lent in place of l.
func (e *elab) standIn(at source.Span, l *local, t core.Type) *local {
	return &local{name: l.name, span: at, index: math.MaxInt, version: version{v: e.temporary(l.name, at, t)}}
}

// startLoans makes the arrays that stand in for views and windows.
func (e *elab) startLoans(ls *loans) {
	for _, ln := range ls.all {
		if ln.owner.isView() {
			e.thaw(ls, ln)
		}
	}
	for i, ln := range ls.all {
		if ln.Window && ln.held == ln.owner {
			e.split(ls, slices.DeleteFunc(slices.Clone(ls.all), func(other *loan) bool { return other.owner != ls.all[i].owner }))
		}
	}
}

// thaw makes the owner of a loan, which is a view, an array for the length of the call.
func (e *elab) thaw(ls *loans, ln *loan) {
	view := ln.owner
	if !ln.readOnly {
		panic(writtenFromInside(ln.Span, view))
	}
	array := core.NewArray(e.spec.Linear, core.Resolve(view.v.Type).(*core.Array).Elem)
	l := e.standIn(ln.Span, view, array)
	args := []core.Term{current(ln.Name.Span, view, core.Indexed).term}
	e.emit(ln.Span, bindTo(l.v), value{&core.Builtin{Span: ln.Span, Prim: core.Thaw, TypeArgs: []core.Type{array.Elem}, Args: args, Type: array}, array})
	ln.owner, ln.held = l, l
	ls.ends = append(ls.ends, func() { e.pending = append(e.pending, discard(freed(ln.Span, ref(ln.Span, l.v).term, array))...) })
}

// split lends windows of one array. The whole array, if it is among them, is a window too.
func (e *elab) split(ls *loans, windows []*loan) {
	at, owner := windows[0].Span, windows[0].owner
	array := core.Resolve(owner.v.Type).(*core.Array)
	var bounds []core.Term
	var vars []*core.Var
	for _, w := range windows {
		if w.from == nil {
			w.from = e.literal(w.Span, constant.MakeInt64(0), core.NewScalar(num.Int, e.spec.Program))
		}
		if w.to == nil {
			w.to = e.arrayLength(w.Span, owner).term
		}
		w.held = e.standIn(w.Span, owner, array)
		bounds, vars = append(bounds, w.from, w.to), append(vars, w.held.v)
	}
	rest := e.temporary(owner.name, at, core.NewLoan(array, len(windows)))
	readOnly := !slices.ContainsFunc(windows, func(w *loan) bool { return !w.readOnly })
	t := &core.Product{At: array.At, Elems: append(slices.Repeat([]core.Type{array}, len(windows)), rest.Type)}
	args := slices.Insert(bounds, 0, e.lentTerm(at, owner, readOnly).term)
	split := &core.Builtin{Span: at, Prim: core.Split, TypeArgs: []core.Type{array.Elem}, Args: args, Type: t}
	e.emit(at, unpack(at, array.At, append(vars, rest)), value{split, t})
	ls.ends = append(ls.ends, func() {
		rejoin := &core.Builtin{Span: at, Prim: core.Rejoin, TypeArgs: []core.Type{array.Elem}, Args: []core.Term{ref(at, rest).term}, Type: array}
		for _, w := range windows {
			rejoin.Args = append(rejoin.Args, ref(w.Span, w.held.v).term)
		}
		e.emit(at, bindTo(e.renew(owner)), value{rejoin, array})
	})
}

func (e *elab) lentTerm(at source.Span, l *local, readOnly bool) value {
	v := current(at, l, core.Lent)
	if readOnly && e.facts != nil {
		e.facts.ReadOnly[v.term.(*core.Ref)] = true
	}
	return v
}

func (ls *loans) end() {
	for _, end := range slices.Backward(ls.ends) {
		end()
	}
}

// onLoan runs a primitive on the array that x lends, after evaluating its other
// operands, if it has any. A whole view is passed as it is.
func (e *elab) onLoan(x *syntax.Borrow, writes bool, operands func() []core.Term, run func(*local, []core.Term) value) value {
	ls := &loans{}
	ln, _ := e.lend(ls, x)
	ln.readOnly = !writes
	e.bound(ln)
	var terms []core.Term
	if operands != nil {
		terms = operands()
	}
	if x.Window || writes {
		e.startLoans(ls)
	}
	v := run(ln.held, terms)
	ls.end()
	return v
}

// giveBack takes what was lent out of the result of a call, and returns the rest.
func (e *elab) giveBack(s *site, call value, ls *loans) value {
	if len(ls.all) == 0 {
		return call
	}
	lent := make([]*local, len(ls.all))
	for i, ln := range ls.all {
		lent[i] = ln.held
	}
	parts := []core.Type{call.typ}
	if product, ok := core.Resolve(call.typ).(*core.Product); ok && (len(lent) > 1 || !e.unify(call.typ, lent[0].v.Type)) {
		parts = product.Elems
	}
	own := len(parts) - len(lent)
	for i, l := range lent {
		if own < 0 || own > 1 || !e.unify(behindPointer(parts[own+i]), l.v.Type) {
			panic(e.notGivenBack(s, call, l))
		}
	}
	result := tuple(s.Span, e.plain(), nil)
	vars := e.renewAll(lent)
	if own == 1 {
		temp := e.temporary("v", s.Span, behindPointer(parts[0]))
		vars, result = slices.Insert(vars, 0, temp), ref(s.Span, temp)
	}
	e.emit(s.Span, unpack(s.Span, call.mode(), vars), call)
	ls.end()
	return result
}
