package elab

// This file elaborates patterns on templates. The body of one is elaborated as any
// template's is, so the two agree on everything that the source leaves out. A hole
// becomes the splice of its variable.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A dissection is a pattern on a template, in progress.
type dissection struct {
	// firstName is the index of its first local.
	firstName int
	holes     []*core.Var
}

// guessFromPatterns learns the role of v, if it is a static function, from arms
// that take it apart.
func (e *elab) guessFromPatterns(v value, arms []*syntax.Arm) {
	if len(e.staticFunctions) == 0 || !isFunction(v.typ) && !isInlined(v.typ) {
		return
	}
	for _, arm := range arms {
		if p, ok := arm.Pattern.(*syntax.SuspPattern); ok && len(p.Names) > 0 {
			e.guessRoles(v.term, takenApart)
		} else if ok {
			e.guessRoles(v.term, inlined)
		}
	}
}

func (e *elab) suspPattern(p *syntax.SuspPattern, t core.Type) core.Pattern {
	up, ok := t.(*core.Up)
	if isHole(t) {
		panic(source.Errorf(p.Span, "cannot infer the type of the template that this pattern takes apart").
			Hintf("give it a type, such as [x : Float64 |- Float64] Up"))
	}
	if !ok {
		panic(e.patternMismatch(p.Span, t))
	}
	outer, matches := e.dissection, len(e.matches)
	d := &dissection{firstName: len(e.locals)}
	e.dissection = d
	defer func() { e.dissection = outer }()
	code := e.susp(&syntax.Susp{Span: p.Span, Open: p.Open, Names: p.Names, Body: p.Body}, up)
	e.matches = e.matches[:matches]

	given := unknowns(up)
	for _, hole := range d.holes {
		if slices.ContainsFunc(unknowns(hole.Type), func(h *core.Hole) bool { return !slices.Contains(given, h) }) {
			panic(e.unknownHoleType(hole))
		}
		l := e.declareLocal(hole.Name, hole.Span)
		l.v = hole
		e.noteLocal(hole.Span, l)
	}
	return &core.SuspPattern{Span: p.Span, Holes: d.holes, Code: code.term.(*core.Susp)}
}

// unknowns lists the parts of t that inference has yet to find.
func unknowns(t core.Type) (holes []*core.Hole) {
	holds(t, func(part core.Type) bool {
		if h, ok := part.(*core.Hole); ok {
			holes = append(holes, h)
		} else if s, ok := part.(*core.Scalar); ok && s.Base.Hole != nil {
			holes = append(holes, s.Base.Hole)
		}
		return false
	})
	return holes
}

func (e *elab) unknownHoleType(hole *core.Var) *source.Diagnostic {
	spelling := "static " + hole.Name
	if _, code := hole.Type.(*core.Up); code {
		spelling = "?" + hole.Name
	}
	return source.Errorf(hole.Span, "the type of %s does not follow from the pattern", spelling).
		Hintf("annotate it, as in (%s : Float64)", spelling)
}

// holeVar returns the variable of a hole, which is in scope only after the pattern.
func (e *elab) holeVar(id *syntax.Ident, t core.Type) core.Term {
	d := e.dissection
	if i := slices.IndexFunc(d.holes, func(v *core.Var) bool { return v.Name == id.Name }); i >= 0 && id.Name != "_" {
		if d.holes[i].Span == id.Span {
			panic(source.Errorf(id.Span, "the code of hole %s would stand in two places here", id.Name))
		}
		panic(source.Errorf(id.Span, "%s names two holes of this pattern", id.Name).
			Notef(d.holes[i].Span, "the first is here").
			Hintf("a pattern cannot ask for equal code; give each hole a name of its own"))
	}
	v := e.newVar(id.Name, id.Span, t)
	d.holes = append(d.holes, v)
	return ref(id.Span, v).term
}

// codeHole elaborates "?a" or "?a @ (names)".
func (e *elab) codeHole(x *syntax.Hole, want core.Type) value {
	if want == nil {
		want = e.hole(e.plain())
	}
	m := want.Mode()
	up := &core.Up{At: e.spec.Code, Body: want}
	for _, l := range e.locals[e.dissection.firstName:] {
		if l.typeVar != nil && l.typeVar.Mode().AtLeast(m) {
			up.Context = append(up.Context, l.typeVar)
		} else if l.v != nil && l.v.Mode().AtLeast(m) && !x.At {
			up.Context = append(up.Context, l.v)
		}
	}
	for _, id := range x.Args {
		v := e.patternName(id, m)
		if slices.Contains(up.Context, v) {
			panic(source.Errorf(id.Span, "%s is listed twice", id.Name))
		}
		if v != nil {
			up.Context = append(up.Context, v)
		}
	}
	args := make([]core.Arg, len(up.Context))
	for i, v := range up.Context {
		args[i] = identityArg(x.Span, v)
		if name, ok := args[i].Term.(*core.Ref); ok {
			name.Use = core.Captured
		}
	}
	return value{&core.Force{Span: x.Span, From: up.At, Template: e.holeVar(x.Name, up), Args: args}, want}
}

// patternName returns the variable that id names, for a hole at mode m. It is nil
// for a type, which every hole has anyway.
func (e *elab) patternName(id *syntax.Ident, m *core.Mode) *core.Var {
	l := e.names[id.Name]
	if l == nil || l.index < e.dissection.firstName {
		panic(source.Errorf(id.Span, "%s is not a name of this pattern", id.Name).
			Hintf("after @ come names of the context, or of a let or fun around the hole"))
	}
	e.noteLocal(id.Span, l)
	if l.v != nil && !l.v.Mode().AtLeast(m) {
		panic(source.Errorf(id.Span, "%s is at mode %s, and this hole's code at mode %s cannot depend on it", id.Name, l.v.Mode(), m))
	}
	return l.v
}

// staticHole elaborates "(static n)".
func (e *elab) staticHole(x *syntax.StaticHole, want core.Type) value {
	if want == nil {
		want = e.hole(e.plain())
	}
	s, ok := e.asScalar(want)
	if !ok {
		panic(source.Errorf(x.Span, "static %s matches a literal, but the code here has type %s", x.Name.Name, e.text(want)).
			Hintf("?%s matches code of any type", x.Name.Name))
	}
	t := &core.Scalar{Base: s.Base, At: e.spec.Code}
	v := lifted(value{e.holeVar(x.Name, t), t}, s)
	v.term.(*core.Force).Span = x.Span
	return v
}
