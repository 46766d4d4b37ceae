package elab

// This file elaborates the loads and stores of words in bytes.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// loadWord elaborates "loadLE T bytes i" and loadBE.
func (e *elab) loadWord(at source.Span, name string, args []syntax.Expr, want core.Type) value {
	defer e.lenient()()
	fromArray, pure := core.LoadLE, core.WordLE
	if name == "loadBE" {
		fromArray, pure = core.LoadBE, core.WordBE
	}
	if l := e.localNamed(args[0]); l != nil || isBorrow(args[0]) {
		panic(source.Errorf(args[0].Pos(), "%s takes a type first", name).Hintf("write: %s Uint32 &bytes i", name))
	}
	m := e.spec.Program
	if !isBorrow(args[1]) {
		m = e.scalarMode(want)
	}
	written, ok := e.typeExpr(args[0], m).(*core.Scalar)
	if !ok {
		panic(source.Errorf(args[0].Pos(), "%s is not a number type", brief(args[0].Pos())))
	}
	t := &core.Scalar{Base: written.Base, At: m}
	e.restrict(args[0].Pos(), t, core.Words, name)
	index := e.scalarAmong(args[2].Pos(), m, num.Integers, "an index")
	if !isBorrow(args[1]) {
		e.checkLent(name, args[1])
		return builtin(at, pure, t, e.checkAll(args[1:], core.NewScalar(num.String, m), index)...)
	}
	bytes := e.bytes(name, args[1])
	return e.onLoan(bytes, false, func() []core.Term { return e.checkAll(args[2:], index) }, func(l *local, operands []core.Term) value {
		if l.isView() {
			return builtin(at, pure, t, current(at, l, core.Indexed).term, operands[0])
		}
		return e.access(at, l, &core.Builtin{Prim: fromArray, Args: operands}, t)
	})
}

// storeWord elaborates "storeLE &bytes i x" and storeBE.
func (e *elab) storeWord(at source.Span, name string, args []syntax.Expr) value {
	defer e.lenient()()
	prim := core.StoreLE
	if name == "storeBE" {
		prim = core.StoreBE
	}
	e.checkLent(name, args[0])
	if !isBorrow(args[0]) {
		panic(source.Errorf(args[0].Pos(), "%s takes an array of bytes first", name).
			Hintf("write: %s &bytes i x, where the type of x gives the width", name))
	}
	index, word := e.scalarAmong(args[1].Pos(), e.spec.Program, num.Integers, "an index"), e.scalarHole(e.spec.Program)
	operands := func() []core.Term {
		terms := e.checkAll(args[1:], index, word)
		e.restrict(args[2].Pos(), word, core.Words, name)
		e.words = append(e.words, value{terms[1], word})
		return terms
	}
	e.onLoan(e.bytes(name, args[0]), true, operands, func(l *local, operands []core.Term) value {
		return e.access(at, l, &core.Builtin{Prim: prim, Args: operands}, nil)
	})
	return tuple(at, e.plain(), nil)
}

func (e *elab) checkLent(name string, x syntax.Expr) {
	if e.isArrayName(x) {
		panic(source.Errorf(x.Pos(), "%s borrows its array, so the argument must be lent", name).Hintf("write &%s", x.Pos().Text()))
	}
}

// bytes checks that the loan x is of a Uint8 Array.
func (e *elab) bytes(name string, x syntax.Expr) *syntax.Borrow {
	loan := syntax.Unparen(x).(*syntax.Borrow)
	l := e.variable(loan.Name, "lend")
	if _, array := e.arrayNamed(loan.Name); array == nil || !e.unify(array.Elem, core.NewScalar(num.Uint8, e.spec.Program)) {
		d := source.Errorf(loan.Span, "%s needs a Uint8 Array, but %s has type %s", name, l.name, plain.Type(l.v.Type))
		if isString(l.v.Type) {
			d.Hintf("a string is read without &, and cannot be written")
		}
		panic(d)
	}
	return loan
}

// checkWidths reports a store whose width nothing has decided: a default would
// silently write more bytes than were meant.
func (e *elab) checkWidths() {
	for _, word := range e.words {
		if at := word.term.Pos(); core.Resolve(word.typ).(*core.Scalar).Base.Hole != nil {
			panic(source.Errorf(at, "the type of %s gives the width of the store, and nothing says what it is", brief(at)).
				Hintf("convert it, as in Uint32 (%s)", brief(at)))
		}
	}
}
