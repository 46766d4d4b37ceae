package elab

// This file words the errors that more than one construct can raise.

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

var full, plain = core.TypeFormat{}, core.TypeFormat{Plain: true}

// text returns t as the definition in progress would write it.
func (e *elab) text(t core.Type) string {
	if e.notation {
		return plain.Type(t)
	}
	return full.Type(t)
}

// brief returns the source at a span, cut short if it is long.
func brief(at source.Span) string {
	const most = 40
	text, _, cut := strings.Cut(at.Text(), "\n")
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		text, cut = string(runes[:most]), true
	}
	if cut {
		return text + "..."
	}
	return text
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// misapplied reports a juxtaposition that is not a type.
func misapplied(at source.Span, first syntax.Expr, last string) *source.Diagnostic {
	d := source.Errorf(at, "expected a type, found %s", brief(at))
	if former, ok := first.(*syntax.Ident); ok && former.IsUpper() && builtinTypes[former.Name] == nil {
		return d.Hintf("type arguments come first: %s %s", last, former.Name)
	}
	if word, ok := first.(*syntax.Ident); ok && word.Name == "static" {
		return d.Hintf("static comes before the name, as in (static n : %s)", last)
	}
	if last == "array" || last == "list" {
		return d.Hintf("the names of types start with a capital")
	}
	return d
}

func (e *elab) typeAtWrongMode(x syntax.Expr, got, want *core.Mode) *source.Diagnostic {
	text := brief(x.Pos())
	acrossStages := e.static(got) != e.static(want) && e.notation
	if acrossStages {
		e.guessCode(nil)
	}
	if id, ok := syntax.Unparen(x).(*syntax.Ident); ok && !id.IsUpper() && acrossStages {
		return source.Errorf(x.Pos(), "type parameter %s cannot serve both generation time and run time", text).
			Hintf("only number types can: add the parameter (static %s : Number)", text)
	}
	d := source.Errorf(x.Pos(), "%s is at mode %s, but the type around it is at mode %s", text, got, want)
	if got.AtLeast(want) {
		return d.Hintf("a pointer reaches a higher mode: %s Down<%s>", text, want)
	}
	if want.AtLeast(got) {
		return d.Hintf("a template holds a lower mode: %s Up<%s>", text, want)
	}
	return d
}

// cannotDepend reports that code at mode m cannot use v.
func (e *elab) cannotDepend(v value, m *core.Mode) *source.Diagnostic {
	at := v.term.Pos()
	switch {
	case e.static(m) && e.notation:
		d := source.Errorf(at, "%s is a run-time value, but a static one is needed", brief(at))
		r, ok := v.term.(*core.Ref)
		if !ok || r.Var.Temporary {
			return d.Hintf("static code runs during go generate, before any array or argument exists")
		}
		return d.Notef(r.Var.Span, "%s is declared here", r.Var.Name).
			Hintf("declare %s static: as a parameter (static %s : T), or with static let or static for", r.Var.Name, r.Var.Name)
	case e.notation && v.mode() == e.spec.Linear && holdsArray(v.typ):
		return source.Errorf(at, "an array cannot be used here, inside a function or value that does not take it").
			Hintf("a fun may index an array from outside it, or lend it with &; to change it, pass it as a parameter, as in fun (&xs) -> ...")
	}
	return source.Errorf(at, "%s is at mode %s, and code at mode %s cannot depend on it", brief(at), v.mode(), m)
}

func changedFromInside(b branch, ch change) *source.Diagnostic {
	at := b.result.term.Pos()
	for _, binding := range b.bindings {
		if slices.Contains(core.Bound(nil, binding.pattern), ch.v) {
			at = binding.span
		}
	}
	return source.Errorf(at, "%s cannot be changed or indexed here, inside a function or template", ch.local.name).
		Notef(ch.local.span, "%s is declared outside it", ch.local.name).
		Hintf("pass it as a borrowed parameter, as in fun (&%s) -> ...", ch.local.name)
}

func cannotLift(at source.Span, typ string) *source.Diagnostic {
	return source.Errorf(at, "cannot lift %s: only scalars, and tuples and data made of them, can be copied to run time", typ)
}

func (e *elab) notAFunction(s *site, fun value) *source.Diagnostic {
	extra := s.args[0].Pos()
	var d *source.Diagnostic
	if s.passed > 0 {
		d = source.Errorf(extra, "too many arguments: %s takes %d", s.callee(), s.passed)
	} else {
		d = source.Errorf(fun.term.Pos(), "%s is not a function: it has type %s", brief(fun.term.Pos()), e.text(fun.typ))
	}
	line := func(offset int32) int {
		line, _ := extra.File.Position(offset)
		return line
	}
	if _, list := s.args[0].(*syntax.List); list && holdsArray(fun.typ) {
		d.Hintf("an index has no space before its [")
	} else if extra.Text() == "downto" {
		d.Hintf("to count down, write as in: for i in n - 1 .. -1 by -1")
	} else if line(extra.Start) > line(s.Start) {
		d.Hintf("if a new statement starts here, end the one before with ;")
	}
	return d
}

// strayIndex returns the error to give if a call fails to check and has a list of
// one right after an argument, as in f &xs[i] or f "ab"[i].
func strayIndex(args []syntax.Expr) *source.Diagnostic {
	for i, before := range args[:len(args)-1] {
		list, ok := args[i+1].(*syntax.List)
		if !ok || len(list.Elems) != 1 || list.Start != before.Pos().End {
			continue
		}
		both := before.Pos().To(list.Span)
		if isBorrow(before) {
			return source.Errorf(both, "an element cannot be lent, only an array or a window of one").
				Hintf("write %s[i ..] for a window, or drop the & for the element's value", before.Pos().Text())
		}
		return source.Errorf(list.Span, "this is a list, and an argument of its own").
			Hintf("to index %s, write (%s)", brief(before.Pos()), brief(both))
	}
	return nil
}

// goStyleCall returns the error to give if x fails to check and looks like
// f(a, b) for an f of two parameters.
func (e *elab) goStyleCall(x *syntax.Apply) *source.Diagnostic {
	id, named := x.Fun.(*syntax.Ident)
	args, tuple := x.Args[0].(*syntax.Tuple)
	if !named || !tuple || len(x.Args) > 1 || len(args.Elems) < 2 || e.lookup(id) != nil {
		return nil
	}
	arity := arity(id.Name)
	if g := e.module.value(id, lends(args.Elems)); g != nil && g.def != nil {
		arity = len(g.def.Params)
	} else if g != nil && g.extern.Func != nil {
		arity = len(g.extern.Func.Params)
	}
	if arity != len(args.Elems) {
		return nil
	}
	words := []string{id.Name}
	for _, arg := range args.Elems {
		switch arg.(type) {
		case *syntax.Ident, *syntax.Literal, *syntax.Index, *syntax.Borrow, *syntax.List, *syntax.Paren:
			words = append(words, brief(arg.Pos()))
		default:
			words = append(words, "("+brief(arg.Pos())+")")
		}
	}
	return source.Errorf(args.Span, "%s takes %s, but is given one tuple", id.Name, count(arity, "argument")).
		Hintf("arguments are separated by spaces: %s", strings.Join(words, " "))
}

func (s *site) callee() string {
	if s.name == "" {
		return "this function"
	}
	return s.name
}

func (e *elab) wrongLoan(s *site, sl slot) *source.Diagnostic {
	at, name := sl.syntax.Pos(), sl.param.Pattern.Pos().Text()
	if x, ok := syntax.Unparen(sl.syntax).(*syntax.Borrow); ok && x.Window {
		e.checkWindow(x, e.variable(x.Name, "lend"))
	}
	if l := e.localNamed(sl.syntax); l != nil && isArray(sl.typ) && !isArray(l.v.Type) && !isHole(l.v.Type) {
		return source.Errorf(at, "%s borrows an array as %s, but %s has type %s", s.callee(), name, l.name, e.text(l.v.Type))
	}
	if sl.lends() {
		return source.Errorf(at, "%s does not borrow %s, so it cannot be lent", s.callee(), name).
			Notef(sl.param.Span, "declared here").
			Hintf("drop the &, or declare the parameter as (&%s : ...)", name)
	}
	d := source.Errorf(at, "%s borrows %s, so the argument must be lent", s.callee(), name).Notef(sl.param.Span, "declared here")
	if _, named := sl.syntax.(*syntax.Ident); named {
		d.Hintf("write &%s", at.Text())
	}
	return d
}

func (e *elab) notGivenBack(s *site, call value, l *local) *source.Diagnostic {
	if isFunction(call.typ) {
		return source.Errorf(s.Span, "not enough arguments: a call of %s that lends %s must give them all", s.callee(), l.name)
	}
	return source.Errorf(s.Span, "%s does not give %s back: its result has type %s", s.callee(), l.name, e.text(call.typ)).
		Hintf("drop the & to give %s away", l.name)
}
