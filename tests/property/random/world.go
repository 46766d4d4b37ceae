// Package random makes random mode specs and random well-typed core terms, for
// property tests.
//
// A term is built from its type down. The context says which variables are owed:
// each must be used exactly once, and is handed to one subterm or taken apart on
// the spot (eliminate.go). So that this is always possible, a type at a mode
// without weakening never hides code at a lower mode, and each type variable
// comes with a way to make and to consume its values.
package random

import (
	"fmt"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// A Chooser returns a number from 0 up to n. Zero makes for the simplest term.
type Chooser func(n int) int

func pick[T any](choose Chooser, items ...T) T { return items[choose(len(items))] }

// A World is a mode spec with the data types and definitions that terms may use.
type World struct {
	Spec *core.Spec
	Defs []*core.Def

	// At each mode:
	//
	//	data a Shape = Dot | One of a | Two of a * Int
	//	data Chain = Stop | Link of Int * Chain
	//	data a List = Nil | Cons of a * a List
	shape, chain, list map[*core.Mode]*core.DataDecl
	// total folds a chain to an Int, and bump maps it.
	total, bump map[*core.Mode]*core.Def
}

// NewWorld returns a world with up to three modes beside C, P and GF.
func NewWorld(choose Chooser) *World {
	w := &World{
		Spec:  newSpec(choose),
		shape: map[*core.Mode]*core.DataDecl{}, chain: map[*core.Mode]*core.DataDecl{}, list: map[*core.Mode]*core.DataDecl{},
		total: map[*core.Mode]*core.Def{}, bump: map[*core.Mode]*core.Def{},
	}
	shape, chain, list := &core.Family{Name: "Shape"}, &core.Family{Name: "Chain"}, &core.Family{Name: "List", List: true}
	for _, m := range w.Spec.Modes {
		a := &core.Var{Name: "a", Kind: &core.TypeKind{At: m}}
		w.shape[m] = &core.DataDecl{Family: shape, At: m, Params: []*core.Var{a}}
		addCon(w.shape[m], "Dot")
		addCon(w.shape[m], "One", core.TypeOfVar(a))
		addCon(w.shape[m], "Two", core.TypeOfVar(a), Int(m))
		w.chain[m] = &core.DataDecl{Family: chain, At: m}
		addCon(w.chain[m], "Stop")
		addCon(w.chain[m], "Link", Int(m), w.chainAt(m))
		w.list[m] = &core.DataDecl{Family: list, At: m, Params: []*core.Var{a}}
		addCon(w.list[m], "Nil")
		addCon(w.list[m], "Cons", core.TypeOfVar(a), &core.Data{Decl: w.list[m], Args: []core.Type{core.TypeOfVar(a)}})
		w.defineFolds(m)
	}
	return w
}

func newSpec(choose Chooser) *core.Spec {
	spec := core.NewSpec()
	for i := range choose(4) {
		m := &core.Mode{Name: fmt.Sprint("M", i), Weakening: choose(2) == 0, Contraction: choose(2) == 0}
		spec.Add(m)
		for range 3 {
			high, low := pick(choose, spec.Modes...), m
			if choose(3) == 2 {
				high, low = low, high
			}
			if mayOrder(spec, high, low) {
				spec.Order(high, low)
			}
		}
	}
	return spec
}

// mayOrder reports whether high ≥ low keeps the signature condition, and C above P.
func mayOrder(spec *core.Spec, high, low *core.Mode) bool {
	return (high.Weakening || !low.Weakening) && (high.Contraction || !low.Contraction) &&
		!(spec.Program.AtLeast(high) && low.AtLeast(spec.Code))
}

func addCon(decl *core.DataDecl, name string, fields ...core.Type) {
	decl.Cons = append(decl.Cons, &core.Con{Name: name, Decl: decl, Index: len(decl.Cons), Fields: fields})
}

func (w *World) chainAt(m *core.Mode) *core.Data { return &core.Data{Decl: w.chain[m]} }

func (w *World) defineFolds(m *core.Mode) {
	chain := w.chainAt(m)
	stop, link := chain.Decl.Cons[0], chain.Decl.Cons[1]
	define := func(name string, result core.Type, base core.Term, step func(head, folded core.Term) core.Term) *core.Def {
		def := &core.Def{Name: name, Type: &core.Arrow{At: m, From: chain, To: result}}
		xs, x, rest := &core.Var{Name: "xs", Type: chain}, &core.Var{Name: "x", Type: Int(m)}, &core.Var{Name: "rest", Type: chain}
		def.Body = &core.Lam{Param: xs, Body: &core.Match{From: m, Scrutinee: ref(xs), Type: result, Arms: []core.Arm{
			{Pattern: &core.ConPattern{Con: stop}, Body: base},
			{
				Pattern: &core.ConPattern{Con: link, Fields: []core.Pattern{binds(x), binds(rest)}},
				Body:    step(ref(x), call(def, ref(rest))),
			},
		}}}
		w.Defs = append(w.Defs, def)
		return def
	}
	w.total[m] = define("total", Int(m), Literal(m, 1), func(head, folded core.Term) core.Term {
		return arith(num.Add, Int(m), head, arith(num.Mul, Int(m), Literal(m, 3), folded))
	})
	w.bump[m] = define("bump", chain, &core.Construct{Con: stop, Type: chain}, func(head, folded core.Term) core.Term {
		return &core.Construct{Con: link, Type: chain, Args: []core.Term{arith(num.Add, Int(m), head, Literal(m, 1)), folded}}
	})
}

// modes returns those that keep holds for.
func (w *World) modes(keep func(*core.Mode) bool) []*core.Mode {
	return filter(w.Spec.Modes, keep)
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// String lists the modes, each with its rules and the modes below it.
func (w *World) String() string {
	text := ""
	for _, m := range w.Spec.Modes {
		text += fmt.Sprintf("%s (weakening %t, contraction %t) ≥ %s\n", m, m.Weakening, m.Contraction, w.modes(m.AtLeast))
	}
	return text
}

// Int returns the type Int<m>.
func Int(m *core.Mode) *core.Scalar { return core.NewScalar(num.Int, m) }

// Literal returns n as an Int<m>.
func Literal(m *core.Mode, n int) *core.Lit {
	return &core.Lit{Type: Int(m), Value: num.OfInt(num.Int, int64(n))}
}

func ref(v *core.Var) core.Term      { return &core.Ref{Var: v} }
func binds(v *core.Var) core.Pattern { return &core.VarPattern{Var: v} }

func call(def *core.Def, arg core.Term) core.Term {
	return &core.App{Fun: &core.Global{Def: def}, Arg: arg}
}

func arith(op num.Op, result *core.Scalar, args ...core.Term) core.Term {
	return &core.Arith{Op: op, Args: args, Type: result}
}
