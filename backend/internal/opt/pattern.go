package opt

// This file reads the table of rules, matches their patterns and builds their results.

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

type rule struct {
	kinds           num.Set
	pattern, result string
	when            condition
}

type parsedRule struct {
	rule
	from, to *term
}

// A term is an operation on terms, a literal or else a variable.
type term struct {
	op   num.Op
	args []*term
	// literal gives the constant at a kind.
	literal func(num.Kind) num.Value
	// variable is an index in variableNames.
	variable int
}

const (
	variableNames = "cdxyz"
	// constantNames is how many of those match only constants.
	constantNames = 2
)

// rulesByOp holds the rules for each outermost operation.
var rulesByOp = sync.OnceValue(func() [][]parsedRule {
	byOp := make([][]parsedRule, len(num.Ops()))
	for _, r := range rules {
		from := parseTerm(r.pattern)
		byOp[from.op] = append(byOp[from.op], parsedRule{r, from, parseTerm(r.result)})
	}
	return byOp
})

func parseTerm(text string) *term {
	e, err := parser.ParseExpr(text)
	if err != nil {
		panic(fmt.Sprintf("opt: the rule %q does not parse: %v", text, err))
	}
	return termOf(e)
}

func termOf(e ast.Expr) *term {
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		return operationOf(e.Op.String(), e.X, e.Y)
	case *ast.CallExpr:
		return operationOf(e.Fun.(*ast.Ident).Name, e.Args...)
	case *ast.UnaryExpr:
		if digits, ok := e.X.(*ast.BasicLit); ok && e.Op == token.SUB {
			return termOf(&ast.BasicLit{Value: "-" + digits.Value})
		}
		return operationOf(e.Op.String(), e.X)
	case *ast.BasicLit:
		if n, err := strconv.ParseInt(e.Value, 10, 64); err == nil {
			return &term{literal: func(k num.Kind) num.Value { return number(k, n) }}
		}
	case *ast.Ident:
		switch i := strings.Index(variableNames, e.Name); {
		case e.Name == "true" || e.Name == "false":
			return &term{literal: func(num.Kind) num.Value { return num.OfBool(e.Name == "true") }}
		case e.Name == "negZero":
			return &term{literal: func(k num.Kind) num.Value { return num.OfFloat(k, math.Copysign(0, -1)) }}
		case i >= 0:
			return &term{variable: i}
		}
	}
	panic(fmt.Sprintf("opt: a rule has the unknown term %v", e))
}

// goOperators holds the operators that Go spells otherwise than Elevator.
var goOperators = map[string]num.Op{"!": num.Not, "!=": num.Ne}

func operationOf(name string, operands ...ast.Expr) *term {
	i := slices.IndexFunc(num.Ops(), func(op num.Op) bool {
		spelled, differs := goOperators[name]
		return op.Arity() == len(operands) && (op.String() == name || differs && op == spelled)
	})
	if i < 0 {
		panic("opt: a rule has the unknown operation " + name)
	}
	t := &term{op: num.Op(i)}
	for _, operand := range operands {
		t.args = append(t.args, termOf(operand))
	}
	return t
}

// A matcher is a match in progress. It is passed by value, so that going back to
// try the other order of two operands needs no undoing.
type matcher struct {
	bound [len(variableNames)]*ir.Value
	// goals holds the first count terms that have yet to match their values.
	goals [4]goal
	count int
}

type goal struct {
	term  *term
	value *ir.Value
}

// operation matches t against in, and then the goals that are left.
func (m matcher) operation(t *term, in *ir.Instr) (matcher, bool) {
	first := m.count
	for i, arg := range in.Args {
		m.goals[m.count] = goal{t.args[i], arg}
		m.count++
	}
	if found, ok := m.rest(); ok || !commutes(in) {
		return found, ok
	}
	m.goals[first].value, m.goals[first+1].value = in.Args[1], in.Args[0]
	return m.rest()
}

func (m matcher) rest() (matcher, bool) {
	for m.count > 0 {
		m.count--
		switch t, v := m.goals[m.count].term, m.goals[m.count].value; {
		case t.args != nil:
			if in := v.FromArith(t.op); in != nil {
				return m.operation(t, in)
			}
			return m, false
		case t.literal != nil:
			if !isLiteral(v) || v.Def.Const != t.literal(v.Kind()) {
				return m, false
			}
		case t.variable < constantNames && !isLiteral(v), m.bound[t.variable] != nil && m.bound[t.variable] != v:
			return m, false
		default:
			m.bound[t.variable] = v
		}
	}
	return m, true
}

// isLiteral reports whether v is a constant that rules may use. One with a name
// is left as it is, so that it is printed by that name.
func isLiteral(v *ir.Value) bool { return isConstant(v) && !v.Named() }

// rewrite returns the result of the first rule that applies to an OpArith, or nil.
func (s *simplifier) rewrite(in *ir.Instr) *ir.Value {
	operand, result := in.Args[0].Type, in.Results[0].Type
	if in.Args[0].Kind() == num.Bool && !ir.Identical(operand, result) {
		// Comparing a named Bool also converts it.
		return nil
	}
	for _, r := range rulesByOp()[in.Arith] {
		if !r.kinds.Has(in.Args[0].Kind()) {
			continue
		}
		m, ok := matcher{}.operation(r.from, in)
		if !ok {
			continue
		}
		var c num.Value
		if m.bound[0] != nil {
			c = m.bound[0].Def.Const
		}
		if !r.when(c, s.fast) {
			continue
		}
		if v := s.build(r.to, &m, operand, result); ir.Identical(v.Type, result) {
			return v
		}
	}
	return nil
}

// build returns the value of t, which has type result. All that is inside it has type operand.
func (s *simplifier) build(t *term, m *matcher, operand, result ir.Type) *ir.Value {
	switch {
	case t.literal != nil:
		return s.constant(t.literal(result.(ir.Scalar).Kind), result)
	case t.args == nil:
		return m.bound[t.variable]
	}
	args := make([]*ir.Value, len(t.args))
	for i, arg := range t.args {
		args[i] = s.build(arg, m, operand, operand)
	}
	return s.arith(t.op, result, args...)
}
