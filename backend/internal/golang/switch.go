package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// minCases is the length from which a chain of tests reads better as a switch,
// which Go may also compile to a jump.
const minCases = 3

// A label is the constant or the constructor that a case tests for.
type label struct {
	constant num.Value
	con      *ir.Con
}

// caseOf returns what the condition of an If compares with a label, or nil.
func (p *printer) caseOf(in *ir.Instr) (subject *ir.Value, l label) {
	if is := p.inlined(in.Args[0], ir.OpIs); is != nil && p.layouts[is.Con.Decl].enumeration {
		subject, l.con = is.Args[0], is.Con
	} else if test := p.inlined(in.Args[0], ir.OpArith); test != nil && test.Arith == num.Eq {
		c, known := test.Args[1].Constant()
		if known && !test.Args[1].Named() && (num.Integers.Has(c.Kind) || c.Kind == num.String) {
			subject, l.constant = test.Args[0], c
		}
	}
	if subject == nil || p.values.At(subject).inline {
		return nil, l
	}
	return subject, l
}

// A clause is a case of a switch: what its If tests, and the code to run then.
type clause struct {
	test  *ir.Instr
	body  *scope
	start int
}

// clauses follows the Ifs that test one variable, from in down the else blocks.
// It also returns the block for the default.
func (p *printer) clauses(in *ir.Instr, to destination) (clauses []clause, rest *scope) {
	first, _ := p.caseOf(in)
	seen := map[label]bool{}
	for next := (clause{in, p.scopes[in.Blocks[0]], 0}); ; {
		subject, l := p.caseOf(next.test)
		if subject == nil || subject != first || seen[l] {
			return clauses, rest
		}
		clauses, rest, seen[l] = append(clauses, next), p.scopes[next.test.Blocks[1]], true
		i := slices.IndexFunc(rest.instrs, p.isStatement)
		if i < 0 || rest.instrs[i].Op != ir.OpIf || next.start > 0 {
			return clauses, rest
		}
		test := rest.instrs[i]
		then := p.scopes[test.Blocks[0]]
		switch {
		case test == p.tail(rest, to):
			next = clause{test, then, 0}
		case len(test.Results) == 0 && then.size == 0 && then.exits == yields && p.scopes[test.Blocks[1]].exits&yields == 0:
			// The last case may come as a guard, followed by its code.
			next = clause{test, rest, i + 1}
		default:
			return clauses, rest
		}
	}
}

// switchStatement prints an If as a switch, if it starts a long enough chain.
func (p *printer) switchStatement(in *ir.Instr, to [2]destination) bool {
	// Inside a switch, "break" would no longer leave the loop.
	if to[0].binds || !to[0].returns && to[0].implicit != yields {
		return false
	}
	clauses, rest := p.clauses(in, to[1])
	if len(clauses) < minCases {
		return false
	}
	outer := p.breakable
	p.breakable = &jump{loop: outer.enclosingLoop()}
	defer func() { p.breakable = outer }()
	var cases []jen.Code
	for i, c := range clauses {
		var value jen.Code
		if test := c.test.Args[0].Def; test.Op == ir.OpIs {
			value = jen.Id(p.layouts[test.Con.Decl].cons[test.Con.Index].name)
		} else {
			value = p.code(test.Args[1])
		}
		cases = append(cases, jen.Case(value).Block(p.clause(func() { p.rest(c.body, c.start, to[min(i, 1)]) })...))
	}
	if otherwise := p.clause(func() { p.rest(rest, 0, to[1]) }); len(otherwise) > 0 {
		cases = append(cases, jen.Default().Block(otherwise...))
	}
	subject, _ := p.caseOf(in)
	p.emit(jen.Switch(p.code(subject)).Block(cases...))
	return true
}
