package format

import (
	"slices"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/syntax"
)

// hanging is the margin of an expression that continues no chain: if it starts
// in the middle of a line, its later lines go one step further in.
const hanging = -1

// child prints the tokens before e, indented by outer, and then e, by inner.
func (p *printer) child(e syntax.Expr, outer, inner int) {
	p.upTo(e.Pos().Start, outer)
	p.expr(e, inner, hanging)
}

// expr prints e, at indent if it starts a line. margin is where the lines that
// line up with e go (the "else" of an if, the body of a let) if it does not.
func (p *printer) expr(e syntax.Expr, indent, margin int) {
	if p.begin(indent) {
		margin = p.level
	} else if margin == hanging {
		margin = p.level + step
	}
	limit.Descend(&p.stack, func() struct{} {
		p.parts(e, p.level, margin)
		return struct{}{}
	})
}

// parts prints e, which starts on a line indented by level.
func (p *printer) parts(e syntax.Expr, level, margin int) {
	inner := level + step
	switch e := e.(type) {
	case *syntax.Paren:
		p.enclosed(e, level, e.X)
	case *syntax.Tuple:
		p.enclosed(e, level, e.Elems...)
	case *syntax.List:
		p.enclosed(e, level, e.Elems...)
	case *syntax.Index:
		p.expr(e.X, level, hanging)
		p.next.joined = true
		p.enclosed(e, p.level, e.Index)
	case *syntax.Field:
		p.expr(e.X, level, hanging)
	case *syntax.Borrow:
		if e.Window {
			p.upTo(e.Name.End, inner)
			p.next.joined = true
			p.enclosed(e, p.level, e.From, e.To)
		}
	case *syntax.Struct:
		for _, field := range e.Fields {
			p.upTo(field.Name.End, inner)
			p.child(field.Value, inner+step, inner+step)
		}
		p.enclosed(e, level)
	case *syntax.Return:
		p.children(inner, e.Value)
	case *syntax.Contextual:
		p.entries(e.Entries, inner, inner)
		p.enclosed(e, level, e.Body)
	case *syntax.Susp:
		if e.Open {
			p.enclosed(e, level, e.Body)
		} else {
			p.children(inner, e.Body)
		}
	case *syntax.Force:
		p.children(inner, e.X)
		if e.At {
			p.enclosed(e, p.level, e.Args...)
		}
	case *syntax.Store:
		p.children(inner, e.X)
	case *syntax.Apply:
		p.expr(e.Fun, level, margin)
		p.children(inner, e.Args...)
	case *syntax.Unary:
		p.children(inner, e.X)
	case *syntax.Binary:
		p.binary(e, level, margin)
	case *syntax.Arrow:
		p.expr(e.From, level, hanging)
		p.chained(e.To, margin)
	case *syntax.Annotated:
		p.expr(e.X, level, margin)
		p.children(inner, e.Type)
	case *syntax.Assign:
		p.children(inner, e.Target, e.Value)
	case *syntax.Var:
		p.children(inner, e.Type, e.Value)
	case *syntax.Fun:
		p.params(e.Params, inner+step)
		p.children(inner, e.Body)
	case *syntax.Seq:
		for _, s := range e.Steps {
			p.chained(s, margin)
		}
	case *syntax.Let:
		p.pattern(e.Pattern, margin+step)
		p.children(margin+step, e.Type, e.Value)
		p.chained(e.Body, margin)
	case *syntax.If:
		p.conditional(e, margin)
	case *syntax.Match:
		p.match(e, margin)
	case *syntax.For:
		p.pattern(e.Pattern, inner+step)
		p.loop(level, e.Body, e.From, e.To, e.Step)
	case *syntax.While:
		p.loop(level, e.Body, e.Cond)
	}
	p.upTo(e.Pos().End, inner)
}

// children prints those of exprs that are present, all at one indentation.
func (p *printer) children(indent int, exprs ...syntax.Expr) {
	for _, e := range exprs {
		if e != nil {
			p.child(e, indent, indent)
		}
	}
}

// pattern prints as far as the last term in a pattern. Its other tokens need no
// roles, and are left to whatever is printed next.
func (p *printer) pattern(pattern syntax.Pattern, indent int) {
	var parts []syntax.Pattern
	switch pattern := pattern.(type) {
	case *syntax.SuspPattern:
		p.child(pattern.Body, indent, indent)
	case *syntax.ConPattern:
		parts = append(parts, pattern.Arg)
	case *syntax.LoadPattern:
		parts = append(parts, pattern.Inner)
	case *syntax.TuplePattern:
		parts = pattern.Elems
	case *syntax.ListPattern:
		parts = append(slices.Clip(pattern.Elems), pattern.Rest)
	}
	for _, part := range parts {
		limit.Descend(&p.stack, func() struct{} {
			p.pattern(part, indent)
			return struct{}{}
		})
	}
}

// chained prints the next link of a chain, which keeps the chain's margin.
func (p *printer) chained(e syntax.Expr, margin int) {
	p.upTo(e.Pos().Start, margin)
	p.expr(e, margin, margin)
}

// enclosed prints elems and the rest of e, which ends with a closing bracket.
func (p *printer) enclosed(e syntax.Expr, level int, elems ...syntax.Expr) {
	p.children(level+step, elems...)
	p.upTo(e.Pos().End-1, level+step)
	p.closer(level)
}

func (p *printer) binary(e *syntax.Binary, level, margin int) {
	p.expr(e.X, level, margin)
	p.next.operator = true
	if e.Op != lex.Cons.String() {
		p.children(level+step, e.Y)
		return
	}
	p.chained(e.Y, margin)
}

func (p *printer) conditional(e *syntax.If, margin int) {
	p.children(margin+2*step, e.Cond)
	p.upTo(e.Then.Pos().Start, margin)
	p.level = min(p.level, margin) // the branch does not continue the condition
	p.expr(e.Then, margin+step, hanging)
	if e.Else == nil {
		return
	}
	p.upTo(e.Else.Pos().Start, margin)
	if _, elseIf := e.Else.(*syntax.If); elseIf {
		p.expr(e.Else, margin+step, margin)
	} else {
		p.expr(e.Else, margin+step, hanging)
	}
}

// match puts every arm and the "end" on a line of its own if the first arm is.
func (p *printer) match(e *syntax.Match, margin int) {
	p.children(margin+2*step, e.X)
	p.through(lex.With, margin)
	broken := false
	for i, arm := range e.Arms {
		p.dropTrailing()
		p.mustBreak = broken
		if p.peek(0) == lex.Bar {
			first := p.begin(margin)
			p.token(margin)
			if first { // the bar hangs to the left of its arm
				p.level = margin + step
			}
			broken = broken || first && i == 0
		} else {
			broken = p.begin(margin + step)
		}
		p.pattern(arm.Pattern, margin+2*step)
		p.upTo(arm.Body.Pos().Start, margin+2*step)
		p.expr(arm.Body, margin+step, margin+step)
	}
	p.dropTrailing()
	p.mustBreak = broken
	p.token(margin)
}

// loop puts the "end" on a line of its own if the body starts one.
func (p *printer) loop(level int, body syntax.Expr, head ...syntax.Expr) {
	p.children(level+2*step, head...)
	p.through(lex.Do, level)
	broken := p.begin(level + step)
	p.expr(body, level+step, hanging)
	p.dropTrailing()
	p.mustBreak = broken
	p.closer(level)
}
