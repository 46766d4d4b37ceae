package elab

// This file lets code that runs later, or not at all, read an array.
//
// An access threads the array, so it must run at once. A function, or an argument
// of force, reads a view instead: the array's contents as a value at P. Package
// views then checks that each view is done with before its array changes, so that
// the backend need not copy.
//
//	fun i -> xs[i]  ~>  let (load v, xs) = view xs in fun i -> at v i

import (
	"slices"

	"example.com/elevator/check/internal/views"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (l *local) isView() bool { return isArray(l.typeOfValue()) && l.v.Mode().Contraction }

// arraysIn returns the arrays that xs mention, in order of declaration, but for
// those that they mention in a way that is barred.
func (e *elab) arraysIn(barred func(mention) bool, xs ...syntax.Expr) (arrays []*local) {
	if e.frame.ambient.Contraction {
		return nil
	}
	out := map[*local]bool{}
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		if l := e.lookup(id); l != nil && l.v != nil && l.gone == nil && l.v.Mode() == e.spec.Linear {
			arrays, out[l] = append(arrays, l), out[l] || barred(how) || !isArray(l.v.Type)
		}
	}}
	scan.under(nil, xs...)
	slices.SortFunc(arrays, func(a, b *local) int { return a.index - b.index })
	return slices.DeleteFunc(slices.Compact(arrays), func(l *local) bool { return out[l] })
}

// withViews runs f with the name of each array standing for a view of it.
func (e *elab) withViews(at source.Span, arrays []*local, f func() value) value {
	if len(arrays) == 0 {
		return f()
	}
	if e.facts == nil {
		e.facts = views.NewFacts()
	}
	defer e.leave(len(e.locals))
	for _, l := range arrays {
		t := core.NewArray(e.spec.Program, core.Resolve(l.v.Type).(*core.Array).Elem)
		view := e.access(at, l, &core.Builtin{Prim: core.View}, t).term.(*core.Ref).Var
		view.Name = l.name
		e.declareLocal(l.name, l.span).v = view
	}
	return f()
}

// viewing runs f, which elaborates the function x, with views of the arrays that
// x does not take over.
func (e *elab) viewing(x *syntax.Fun, f func() value) value {
	return e.withViews(x.Span, e.arraysIn(func(how mention) bool { return how == read }, x), f)
}

// forceByName elaborates a force. Its arguments are substituted by name, so they
// read arrays through views, unless the template could change those first or
// keep the arguments for later.
func (e *elab) forceByName(x *syntax.Force, want core.Type) value {
	var arrays []*local
	if !e.instance.global.guesses.revised[x.Span] {
		arrays = slices.DeleteFunc(e.arraysIn(func(how mention) bool { return how == read }, x), func(l *local) bool {
			return !(readers{}).spare(e.module, l.name, x, e.isLocal)
		})
	}
	v := e.withViews(x.Span, arrays, func() value { return e.force(x, want) })
	if len(arrays) > 0 && views.MayHold(v.typ) {
		e.revise(x.Span)
	}
	return v
}

// deferred returns an argument of force as "(fun () -> x) ()" if it lends a view, or
// reads one beside a var or a loop. That is linear code, which can wait only inside
// a function. One that assigns or returns from outside itself cannot wait.
func (e *elab) deferred(x syntax.Expr) syntax.Expr {
	var readsView, lendsView, assigns bool
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		l := e.lookup(id)
		isView := l != nil && l.v != nil && l.isView()
		readsView, lendsView, assigns = readsView || isView, lendsView || isView && how == lent, assigns || how == changed
	}}
	scan.under(nil, x)
	if !lendsView && (!readsView || !scan.threads || assigns || scan.returns) {
		return x
	}
	at := x.Pos()
	fun := &syntax.Fun{Span: at, Params: []*syntax.Param{{Span: at, Pattern: &syntax.TuplePattern{Span: at}}}, Body: x}
	return &syntax.Apply{Span: at, Fun: fun, Args: []syntax.Expr{&syntax.Tuple{Span: at}}}
}

// checkNotWritten checks that the arguments after a function, which is made
// after them, leave alone the arrays that it reads.
func (e *elab) checkNotWritten(fun syntax.Expr, later []slot) {
	if len(later) == 0 {
		return
	}
	for _, l := range e.arraysIn(func(how mention) bool { return how == read }, fun) {
		for _, sl := range later {
			if sl.syntax != nil && !sl.lends() && !(readers{}).spare(e.module, l.name, sl.syntax, e.isLocal) {
				panic(source.Errorf(sl.syntax.Pos(), "this argument may change %s, which a function before it reads", l.name).
					Notef(fun.Pos(), "the function is made here").
					Hintf("evaluate this argument first, with let"))
			}
		}
	}
}

func (e *elab) isLocal(name string) bool { return e.names[name] != nil }

// readsLater reports whether g with only some of its arguments is a function that
// reads the arrays which they lend, and takes only values.
func readsLater(g *global, args []syntax.Expr) bool {
	if len(args) >= len(g.def.Params) || !lends(args) {
		return false
	}
	for i, p := range g.def.Params {
		if i >= len(args) {
			if p.Borrowed || isStatic(p) {
				return false
			}
		} else if loan, ok := syntax.Unparen(args[i]).(*syntax.Borrow); ok && (loan.Window || !onlyReads(g, p)) || p.Static && !isAtomic(args[i]) {
			return false
		}
	}
	return true
}

// onlyReads reports whether g surely leaves alone the array that it borrows as p.
func onlyReads(g *global, p *syntax.Param) bool { return readers{}.reads(g, p) }

// readers holds the parameters that are taken to be only read, until a write is found.
type readers map[*syntax.Param]bool

func (r readers) reads(g *global, p *syntax.Param) bool {
	if p == nil || !p.Borrowed {
		return false
	}
	if r[p] {
		return true
	}
	r[p] = true
	params := scanner{found: func(*syntax.Ident, mention) {}}
	for _, other := range g.def.Params {
		params.bindPattern(other.Pattern)
	}
	return r.spare(g.module, p.Pattern.Pos().Text(), g.def.Body, func(name string) bool { return params.bound[name] > 0 })
}

// spare reports whether x, in the module m, surely leaves the named array alone.
func (r readers) spare(m *module, name string, x syntax.Expr, isLocal func(string) bool) bool {
	spared, harmless := true, map[*syntax.Ident]bool{}
	var scan scanner
	scan.found = func(id *syntax.Ident, how mention) {
		spared = spared && (id.Name != name || how == indexed || how == measured || harmless[id])
	}
	scan.call = func(call *syntax.Apply) {
		head, args := spine(call)
		id, named := head.(*syntax.Ident)
		if !named || !lends(args) || scan.bound[id.Name] > 0 || isLocal(id.Name) {
			return
		}
		g := m.value(id, true)
		for i, arg := range args {
			switch loan, ok := syntax.Unparen(arg).(*syntax.Borrow); {
			case !ok || loan.Name.Name != name:
			case g == nil:
				harmless[loan.Name] = id.Name == "len" || id.Name == "loadLE" || id.Name == "loadBE"
			case g.def != nil && i < len(g.def.Params):
				harmless[loan.Name] = r.reads(g, g.def.Params[i])
			}
		}
	}
	scan.scan(x)
	return spared
}

func writtenFromInside(at source.Span, view *local) *source.Diagnostic {
	return source.Errorf(at, "a function can read array %s from outside it, but cannot change it", view.name).
		Notef(view.span, "%s is declared here", view.name).
		Hintf("pass it as a borrowed parameter, as in fun (&%s) -> ...", view.name)
}

func capturedArray(at source.Span, view *local) *source.Diagnostic {
	return source.Errorf(at, "a function can read array %s from outside it, but cannot give it away", view.name).
		Hintf("lend it, with &%s", view.name)
}
