package elab

// This file finds the names that syntax mentions, ahead of elaborating it.

import "example.com/elevator/internal/syntax"

// A mention says what is done with a name.
type mention uint8

const (
	read mention = iota
	// indexed is "xs[i]".
	indexed
	// measured is "len xs".
	measured
	// lent is "&x".
	lent
	// changed is "x := e", or the same for a part of x.
	changed
)

// A scanner reports the free names of terms. It skips types where the syntax
// marks them as such.
type scanner struct {
	found func(*syntax.Ident, mention)
	// notation is set on meeting a form that the core lacks, and static on
	// meeting a static one.
	notation, static bool
	// returns is set on meeting a return that is not inside a fun.
	returns bool
	// threads is set on meeting a var or a loop.
	threads bool
	// call, unless it is nil, is told of each application.
	call func(*syntax.Apply)

	inFun bool
	bound map[string]int
	stack []string
}

// under scans xs with the names of p, which may be nil, bound.
func (s *scanner) under(p syntax.Pattern, xs ...syntax.Expr) {
	defer s.unbind(len(s.stack))
	s.bindPattern(p)
	for _, x := range xs {
		s.scan(x)
	}
}

func (s *scanner) bind(name string) {
	if s.found == nil {
		return
	}
	if s.bound == nil {
		s.bound = map[string]int{}
	}
	s.bound[name]++
	s.stack = append(s.stack, name)
}

func (s *scanner) unbind(n int) {
	for _, name := range s.stack[n:] {
		s.bound[name]--
	}
	s.stack = s.stack[:n]
}

func (s *scanner) bindPattern(p syntax.Pattern) {
	var parts []syntax.Pattern
	switch p := p.(type) {
	case *syntax.NamePattern:
		s.bind(p.Name)
	case *syntax.ConPattern:
		s.bindPattern(p.Arg)
	case *syntax.LoadPattern:
		s.bindPattern(p.Inner)
	case *syntax.SuspPattern:
		for _, id := range p.Binds {
			s.bind(id.Name)
		}
	case *syntax.TuplePattern:
		parts = p.Elems
	case *syntax.ListPattern:
		parts = p.Elems
		s.bindPattern(p.Rest)
	}
	for _, part := range parts {
		s.bindPattern(part)
	}
}

// name reports x if it is a name, and otherwise scans it.
func (s *scanner) name(x syntax.Expr, how mention) {
	id, ok := syntax.Unparen(x).(*syntax.Ident)
	if !ok {
		s.scan(x)
	} else if s.found != nil && s.bound[id.Name] == 0 {
		s.found(id, how)
	}
}

// scan follows chains, which may be very long, in a loop.
func (s *scanner) scan(x syntax.Expr) {
	outer := len(s.stack)
	inFun := s.inFun
	for x != nil {
		x = s.step(x)
	}
	s.unbind(outer)
	s.inFun = inFun
}

// step scans x but for one part, which it returns.
func (s *scanner) step(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Ident:
		s.name(x, read)
	case *prepared:
		return x.Expr
	case *syntax.Paren:
		return x.X
	case *syntax.Annotated:
		return x.X
	case *syntax.Unary:
		return x.X
	case *syntax.Store:
		return x.X
	case *syntax.Tuple:
		s.under(nil, x.Elems...)
	case *syntax.List:
		s.under(nil, x.Elems...)
	case *syntax.Apply:
		if s.call != nil {
			s.call(x)
		}
		if id, ok := x.Fun.(*syntax.Ident); ok && id.Name == "len" {
			s.name(x.Args[0], measured)
			s.under(nil, x.Args[1:]...)
		} else {
			s.under(nil, x.Args...)
		}
		return x.Fun
	case *syntax.Binary:
		if x.Op == "::" {
			s.scan(x.X)
			return x.Y
		}
		s.scan(x.Y)
		return x.X
	case *syntax.Force:
		s.under(nil, x.Args...)
		return x.X
	case *syntax.Fun:
		s.inFun = true
		for _, p := range x.Params {
			s.notation = s.notation || p.Borrowed
			s.bindPattern(p.Pattern)
		}
		return x.Body
	case *syntax.Susp:
		for _, name := range x.Names {
			s.bind(name.Name)
		}
		return x.Body
	case *syntax.If:
		s.notation, s.static = s.notation || x.Else == nil, s.static || x.Static
		s.under(nil, x.Cond, x.Then)
		return x.Else
	case *syntax.Match:
		s.static = s.static || x.Static
		for _, arm := range x.Arms {
			s.under(arm.Pattern, arm.Body)
		}
		return x.X
	case *syntax.Let:
		s.static = s.static || x.Static
		s.scan(x.Value)
		s.bindPattern(x.Pattern)
		return x.Body
	case *syntax.Literal, *syntax.Arrow, *syntax.Contextual:
	default:
		s.notation = true
		return s.notationStep(x)
	}
	return nil
}

func (s *scanner) notationStep(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Seq:
		last := len(x.Steps) - 1
		for _, step := range x.Steps[:last] {
			s.scan(step)
			if v, ok := step.(*syntax.Var); ok {
				s.bind(v.Name.Name)
			}
		}
		return x.Steps[last]
	case *syntax.Var:
		s.threads = true
		return x.Value
	case *syntax.Assign:
		s.target(x.Target)
		return x.Value
	case *syntax.Field:
		return x.X
	case *syntax.Struct:
		for _, field := range x.Fields {
			s.scan(field.Value)
		}
	case *syntax.Return:
		s.returns = s.returns || !s.inFun
		return x.Value
	case *syntax.Index:
		s.scan(x.Index)
		if _, nested := x.X.(*syntax.Index); nested {
			return x.X
		}
		s.name(x.X, indexed)
	case *syntax.Borrow:
		s.name(x.Name, lent)
		s.under(nil, x.From, x.To)
	case *syntax.For:
		s.static, s.threads = s.static || x.Static, true
		s.under(nil, x.From, x.To, x.Step)
		s.bindPattern(x.Pattern)
		return x.Body
	case *syntax.While:
		s.threads = true
		s.scan(x.Cond)
		return x.Body
	}
	return nil
}

// target scans the left side of an assignment.
func (s *scanner) target(x syntax.Expr) {
	for {
		switch part := syntax.Unparen(x).(type) {
		case *syntax.Index:
			s.scan(part.Index)
			x = part.X
		case *syntax.Field:
			x = part.X
		case *syntax.Tuple:
			for _, elem := range part.Elems {
				s.target(elem)
			}
			return
		default:
			s.name(x, changed)
			return
		}
	}
}
