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
		if known && (num.Integers.Has(c.Kind) || c.Kind == num.String) {
			subject, l.constant = test.Args[0], c
		}
	}
	if subject == nil || p.values.At(subject).inline {
		return nil, l
	}
	return subject, l
}

// cases returns the Ifs, from in down the else blocks, that test one variable.
func (p *printer) cases(in *ir.Instr, to destination) (chain []*ir.Instr) {
	first, _ := p.caseOf(in)
	seen := map[label]bool{}
	for in != nil && in.Op == ir.OpIf {
		subject, l := p.caseOf(in)
		if subject == nil || subject != first || seen[l] {
			break
		}
		chain, seen[l] = append(chain, in), true
		rest := p.scopes[in.Blocks[1]]
		if in = p.tail(rest, to); in != nil && rest.instrs[slices.IndexFunc(rest.instrs, p.isStatement)] != in {
			break
		}
	}
	return chain
}

// switchStatement prints an If as a switch, if it starts a long enough chain.
func (p *printer) switchStatement(in *ir.Instr, to [2]destination) bool {
	// Inside a switch, "break" would no longer leave the loop.
	if to[0].binds || !to[0].returns && to[0].implicit != yields {
		return false
	}
	chain := p.cases(in, to[1])
	if len(chain) < minCases {
		return false
	}
	var clauses []jen.Code
	for i, link := range chain {
		var value jen.Code
		if test := link.Args[0].Def; test.Op == ir.OpIs {
			value = jen.Id(p.layouts[test.Con.Decl].cons[test.Con.Index].name)
		} else {
			value = p.code(test.Args[1])
		}
		clauses = append(clauses, jen.Case(value).Block(p.nested(func() { p.block(link.Blocks[0], to[min(i, 1)]) })...))
	}
	if rest := p.nested(func() { p.block(chain[len(chain)-1].Blocks[1], to[1]) }); len(rest) > 0 {
		clauses = append(clauses, jen.Default().Block(rest...))
	}
	subject, _ := p.caseOf(in)
	p.emit(jen.Switch(p.code(subject)).Block(clauses...))
	return true
}
