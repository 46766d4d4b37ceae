package parse

import (
	"strings"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// assignment parses "target := e" or "target += e", and all that binds tighter.
func (p *parser) assignment() syntax.Expr {
	target := p.arrow()
	if p.kind() != lex.Becomes && p.kind() != lex.Compound {
		return target
	}
	assign := &syntax.Assign{Target: target, OpSpan: p.here()}
	if p.kind() == lex.Compound {
		assign.Op = strings.TrimSuffix(p.here().Text(), "=")
		if _, several := target.(*syntax.Tuple); several {
			panic(source.Errorf(p.here(), "`%s=` changes one thing at a time", assign.Op).
				Hintf("several are assigned at once by `(a, b) := (a %[1]s x, b %[1]s y)`", assign.Op))
		}
	}
	for todo := []syntax.Expr{target}; len(todo) > 0; todo = todo[1:] {
		if tuple, ok := todo[0].(*syntax.Tuple); ok && tuple.Elems != nil {
			todo = append(todo, tuple.Elems...)
		} else if !isPlace(todo[0]) {
			panic(p.badTarget(todo[0]))
		}
	}
	p.next()
	assign.Value = p.arrow()
	assign.Span = p.since(target.Pos())
	return assign
}

// isPlace reports whether e has the form of one thing that can be assigned to.
func isPlace(e syntax.Expr) bool {
	switch e.(type) {
	case *syntax.Ident, *syntax.Index, *syntax.Field:
		return true
	}
	return false
}

// statement returns e, whose value is not used, unless it ends in "x /= y",
// which compares where Go would divide.
func statement(e syntax.Expr) syntax.Expr {
	for tails := []syntax.Expr{e}; len(tails) > 0; tails = tails[1:] {
		switch tail := syntax.Unparen(tails[0]).(type) {
		case *syntax.Seq:
			tails = append(tails, tail.Steps[len(tail.Steps)-1])
		case *syntax.Let:
			tails = append(tails, tail.Body)
		case *syntax.If:
			if tail.Else != nil { // a lone branch was seen when it was parsed
				tails = append(tails, tail.Then, tail.Else)
			}
		case *syntax.Match:
			for _, arm := range tail.Arms {
				tails = append(tails, arm.Body)
			}
		case *syntax.Binary:
			if tail.OpSpan.Text() == "/=" && isPlace(tail.X) {
				panic(unusedComparison(tail))
			}
		}
	}
	return e
}

func unusedComparison(e *syntax.Binary) *source.Diagnostic {
	divisor := e.Y.Pos().Text()
	if _, compound := e.Y.(*syntax.Binary); compound {
		divisor = "(" + divisor + ")"
	}
	division := quote(e.X.Pos().Text() + " := " + e.X.Pos().Text() + " / " + divisor)
	return source.Errorf(e.OpSpan, "`/=` compares, and its result is not used: to divide, write %s", division)
}
