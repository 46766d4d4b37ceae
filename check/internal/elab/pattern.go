package elab

// This file elaborates patterns.

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// bind adds a let of v to the block in progress.
func (e *elab) bind(at source.Span, p syntax.Pattern, v value, written bool) {
	e.dependOn(v)
	// The pattern may add lets of its own, which come after this one.
	i := len(e.pending)
	e.pending = append(e.pending, binding{span: at, value: v, written: written})
	pattern := e.pattern(p, v.typ)
	e.pending[i].pattern = pattern
}

// pattern checks p against t, and brings its names into scope.
func (e *elab) pattern(p syntax.Pattern, t core.Type) core.Pattern {
	t = core.Resolve(t)
	if _, load := p.(*syntax.LoadPattern); !load && behindPointer(t) != t {
		return &core.LoadPattern{Span: p.Pos(), Inner: e.pattern(p, behindPointer(t))}
	}
	switch p := p.(type) {
	case *syntax.NamePattern:
		return bindTo(e.declareVar(p.Name, p.Span, t).v)
	case *syntax.LiteralPattern:
		return e.literalPattern(p.Span, p.Value, t)
	case *syntax.TuplePattern:
		if isHole(t) {
			e.unify(t, e.productOfHoles(t.Mode(), len(p.Elems)))
		}
		if product, ok := core.Resolve(t).(*core.Product); ok && len(product.Elems) == len(p.Elems) {
			return &core.TuplePattern{Span: p.Span, Elems: e.patterns(p.Elems, product.Elems)}
		}
	case *syntax.LoadPattern:
		if down, ok := t.(*core.Down); ok {
			return &core.LoadPattern{Span: p.Span, Inner: e.pattern(p.Inner, down.Body)}
		}
		panic(source.Errorf(p.Span, "load needs a pointer, of a type A Down, but this has type %s", e.text(t)))
	case *syntax.ConPattern:
		return e.conPattern(p, t)
	case *syntax.ListPattern:
		return e.listPattern(p, t)
	case *syntax.SuspPattern:
		return e.suspPattern(p, t)
	}
	panic(e.patternMismatch(p.Pos(), t))
}

func (e *elab) patternMismatch(at source.Span, t core.Type) *source.Diagnostic {
	return source.Errorf(at, "pattern %s cannot match a value of type %s", brief(at), e.text(t))
}

func (e *elab) patterns(ps []syntax.Pattern, ts []core.Type) []core.Pattern {
	patterns := make([]core.Pattern, len(ps))
	for i, p := range ps {
		patterns[i] = e.pattern(p, ts[i])
	}
	return patterns
}

func (e *elab) literalPattern(at source.Span, c constant.Value, t core.Type) core.Pattern {
	s, ok := e.asScalar(t)
	if !ok {
		panic(e.patternMismatch(at, t))
	}
	v := e.constant(at, c, s)
	if !e.unify(v.typ, s) {
		panic(e.patternMismatch(at, t))
	}
	return &core.LitPattern{Lit: v.term.(*core.Lit)}
}

func (e *elab) conPattern(p *syntax.ConPattern, t core.Type) core.Pattern {
	name := p.Name.Name
	con := e.constructorOf(t, name)
	if con == nil && (name == "True" || name == "False") && p.Arg == nil {
		return e.literalPattern(p.Span, constant.MakeBool(name == "True"), t)
	}
	if con == nil {
		if len(e.module.constructorOwners(p.Name)) == 0 {
			panic(e.undefined(p.Name))
		}
		if !isHole(t) || !e.unify(t, e.constructorType(p.Name, nil, t)) {
			panic(source.Errorf(p.Name.Span, "%s is not a constructor of %s", name, e.text(t)))
		}
		con = e.constructorOf(t, name)
	}
	data := core.Resolve(t).(*core.Data)
	e.noteConstructor(p.Name, con, data)
	return &core.ConPattern{Span: p.Span, Con: con, Fields: e.fieldPatterns(p, con, data.Fields(con))}
}

func (e *elab) fieldPatterns(p *syntax.ConPattern, con *core.Con, fields []core.Type) []core.Pattern {
	var given []syntax.Pattern
	switch arg := p.Arg.(type) {
	case nil:
	case *syntax.TuplePattern:
		given = arg.Elems
	case *syntax.NamePattern:
		if arg.Name == "_" {
			given = slices.Repeat([]syntax.Pattern{arg}, max(len(fields), 1))
		} else if len(fields) > 1 {
			return e.allFields(arg, con, fields)
		}
	}
	if p.Arg != nil && (len(fields) == 1 || given == nil) {
		given = []syntax.Pattern{p.Arg}
	}
	if len(given) != len(fields) {
		panic(wrongFields(p.Span, con, len(given)))
	}
	return e.patterns(given, fields)
}

// allFields binds one name to the tuple of a constructor's fields.
func (e *elab) allFields(name *syntax.NamePattern, con *core.Con, fields []core.Type) []core.Pattern {
	patterns, values := make([]core.Pattern, len(fields)), make([]value, len(fields))
	for i, field := range fields {
		temp := e.temporary(name.Name, name.Span, field)
		patterns[i], values[i] = bindTo(temp), ref(name.Span, temp)
	}
	e.bind(name.Span, name, tuple(name.Span, con.Decl.At, values), false)
	return patterns
}

func (e *elab) listPattern(p *syntax.ListPattern, t core.Type) core.Pattern {
	if isHole(t) {
		e.unify(t, e.listOfHoles(p.Span, t.Mode()))
	}
	empty, cons, ok := e.listConstructors(t)
	if !ok {
		panic(e.patternMismatch(p.Span, t))
	}
	if len(p.Elems) > maxListPattern {
		panic(source.Errorf(p.Span, "this pattern is too long: the limit is %d elements", maxListPattern))
	}
	elem := core.Resolve(t).(*core.Data).Fields(cons)[0]
	heads := e.patterns(p.Elems, slices.Repeat([]core.Type{elem}, len(p.Elems)))
	var list core.Pattern = &core.ConPattern{Span: p.Span, Con: empty}
	if p.Rest != nil {
		list = e.pattern(p.Rest, t)
	}
	for _, head := range slices.Backward(heads) {
		list = &core.ConPattern{Span: p.Span, Con: cons, Fields: []core.Pattern{head, list}}
	}
	return list
}

// maxListPattern keeps a flat pattern from nesting deeper than source may.
const maxListPattern = 1000
