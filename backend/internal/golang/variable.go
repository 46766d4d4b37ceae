package golang

import (
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A variable is a Go variable. It holds several values in turn.
type variable struct {
	name string
	// hint is the name that the source gave to its first value.
	hint string
	// counter marks the variable of a For, which only the loop may change.
	counter bool
	read    bool
}

// declare gives v a new variable.
func (p *printer) declare(v *ir.Value) *variable {
	if user := p.values[v].user; v.Name == "" && user != nil && (user.Op == ir.OpFor || user.Op == ir.OpLoop) {
		// The state of the loop may take over the variable.
		params := user.Blocks[0].Params
		if fromEnd := len(user.Args) - slices.Index(user.Args, v); fromEnd < len(params) || user.Op == ir.OpLoop {
			v.Name = params[len(params)-fromEnd].Name
		}
	}
	p.variables[v] = &variable{name: p.names.local(p.suggestName(v)), hint: v.Name}
	return p.variables[v]
}

// suggestName returns the source's name for v, or one that tells what it is.
func (p *printer) suggestName(v *ir.Value) string {
	if name := identifier(v.Name, ""); name != "" {
		return name
	}
	switch v.Type.(type) {
	case *ir.Slice:
		return "xs"
	case *ir.Tag:
		return "tag"
	case *ir.Lease:
		return "lease"
	case *ir.Signature:
		return "f"
	}
	user := p.values[v].user
	switch {
	case v.Kind() == num.Bool:
		return "ok"
	case v.From(ir.OpZero) != nil:
		return "zero"
	case v.From(ir.OpLen) != nil:
		return "n"
	case user != nil && (user.Op == ir.OpLoad || user.Op == ir.OpStore) && user.Args[1] == v,
		user != nil && user.Op == ir.OpLookup:
		return "j"
	case v.From(ir.OpLoad) != nil:
		if singular, ok := strings.CutSuffix(v.Def.Args[0].Name, "s"); ok && singular != "" {
			return singular
		}
		return "x"
	case v.Def == nil:
		return "x"
	}
	return "t"
}

// introduce emits the statement that declares variables. Go refuses a variable
// that nothing reads, so the printer remembers where to add a use if need be.
func (p *printer) introduce(statement *jen.Statement, variables ...*variable) {
	p.emit(statement)
	p.declarations = append(p.declarations, declaration{statement, variables})
}

type declaration struct {
	statement *jen.Statement
	variables []*variable
}

// declareZero gives v a new variable that holds Go's zero value.
func (p *printer) declareZero(v *ir.Value) *variable {
	x := p.declare(v)
	p.introduce(jen.Var().Id(x.name).Add(p.Type(v.Type)), x)
	return x
}

// declareAs gives v a new variable that holds e.
func (p *printer) declareAs(v *ir.Value, e expr) *variable {
	x := p.declare(v)
	p.introduce(jen.Id(x.name).Op(":=").Add(p.typed(e, v.Type).code), x)
	return x
}

// declareCopy gives v a new variable that holds the value of init.
func (p *printer) declareCopy(v, init *ir.Value) *variable {
	if isZero(init) && v.Type != ir.Type(ir.Scalar{Kind: num.Int}) && p.values[init].inline {
		return p.declareZero(v)
	}
	return p.declareAs(v, p.value(init))
}

// A moment is a point in the text of a function.
type moment struct {
	scope *scope
	time  int
}

// mayInherit reports whether heir may have the variable of old from the given
// moment on. The names must agree, unless heir has none and starts as old.
func (p *printer) mayInherit(heir, old *ir.Value, from moment, startsAsOld bool) bool {
	x := p.variables[old]
	return x != nil && !x.counter && !p.values[heir].captured &&
		(x.hint == heir.Name && x.hint != "" || startsAsOld && (heir.Name == "" || x.hint == "")) &&
		ir.Identical(heir.Type, old.Type) && p.dead(old, from.scope, from.time)
}

// define emits the statement that computes the single result of in.
func (p *printer) define(in *ir.Instr, s *scope) {
	v := in.Results[0]
	if p.values[v].count == 0 {
		p.emit(jen.Id("_").Op("=").Add(p.typed(p.compute(in), v.Type).code))
		return
	}
	var leaves []*ir.Value
	for _, arg := range in.Args {
		leaves = p.leaves(leaves, arg)
	}
	for _, leaf := range leaves {
		if p.mayInherit(v, leaf, moment{s, p.spans[in].operands}, false) {
			p.variables[v] = p.variables[leaf]
			p.update(jen.Id(p.variables[v].name), in, func(arg *ir.Value) bool { return arg == leaf })
			return
		}
	}
	p.declareAs(v, p.compute(in))
}

// bind gives each of values a variable that holds the matching one of inits.
func (p *printer) bind(values, inits []*ir.Value, from moment) []*variable {
	variables := make([]*variable, len(values))
	inherited := map[*variable]bool{}
	for i, v := range values {
		if init := inits[i]; p.mayInherit(v, init, from, true) && !inherited[p.variables[init]] {
			p.variables[v] = p.variables[init]
		} else {
			p.declareCopy(v, init)
		}
		variables[i], inherited[p.variables[v]] = p.variables[v], true
	}
	return variables
}

// update emits target = what in computes, in the form "target += x" if
// isTarget holds for a suitable operand.
func (p *printer) update(target *jen.Statement, in *ir.Instr, isTarget func(*ir.Value) bool) {
	if in.Op != ir.OpArith || !p.isPlain(in) || in.Arith.IsComparison() {
		p.emit(target.Op("=").Add(p.compute(in).code))
		return
	}
	x, op, y := p.plain(in)
	change := in.Args[1]
	switch {
	case isTarget(in.Args[0]):
	case isTarget(in.Args[1]) && commutes(in):
		y, change = x, in.Args[0]
	default:
		p.emit(target.Op("=").Add(infix(x, op, y).code))
		return
	}
	c, known := change.Constant()
	if known && num.Integers.Has(c.Kind) && (op == num.Add || op == num.Sub) &&
		(c.Int() == 1 || c.Int() == -1 && op != in.Arith) {
		p.emit(target.Op(op.String() + op.String()))
		return
	}
	p.emit(target.Op(op.String() + "=").Add(y.code))
}

func commutes(in *ir.Instr) bool {
	switch in.Arith {
	case num.Add, num.Mul, num.And, num.Or, num.Xor:
		return in.Args[0].Kind() != num.String
	}
	return false
}

// set emits target = v.
func (p *printer) set(target *jen.Statement, v *ir.Value, isTarget func(*ir.Value) bool) {
	if p.values[v].inline {
		p.update(target, v.Def, isTarget)
	} else {
		p.emit(target.Op("=").Add(p.code(v)))
	}
}

// A move is one part of an assignment to several variables.
type move struct {
	to    *variable
	value *ir.Value
	// reads holds the other variables that the value needs.
	reads []*variable
}

// assign sets all of variables at once, skipping those that are nil. It uses a
// statement for each, as far as some order allows.
func (p *printer) assign(variables []*variable, values []*ir.Value) {
	var moves []move
	readers := map[*variable]int{}
	for i, to := range variables {
		if to == nil || to == p.variables[values[i]] {
			continue
		}
		m := move{to: to, value: values[i]}
		for _, leaf := range p.leaves(nil, m.value) {
			if x := p.variables[leaf]; x != to {
				m.reads = append(m.reads, x)
				readers[x]++
			}
		}
		moves = append(moves, m)
	}
	// Two rounds suit what people write, and keep the time linear.
	for range 2 {
		moves = slices.DeleteFunc(moves, func(m move) bool {
			if readers[m.to] > 0 {
				return false
			}
			p.set(jen.Id(m.to.name), m.value, func(v *ir.Value) bool { return p.variables[v] == m.to })
			for _, x := range m.reads {
				readers[x]--
			}
			return true
		})
	}
	if len(moves) > 0 {
		p.emit(jen.List(each(moves, func(m move) jen.Code { return jen.Id(m.to.name) })...).Op("=").
			List(each(moves, func(m move) jen.Code { return p.code(m.value) })...))
	}
}

// ancestor returns the variable that result number i of a branch or a Loop may
// inherit, or nil. It looks a short way back from what the blocks yield.
func (p *printer) ancestor(in *ir.Instr, i int, suits func(old *ir.Value, direct bool) bool) *variable {
	const reach = 32
	pending := p.yielded(nil, in, i)
	direct := len(pending)
	for n := 0; n < len(pending) && n < reach; n++ {
		switch v := pending[n]; {
		case p.variables[v] != nil:
			if suits(v, n < direct) {
				return p.variables[v]
			}
		case v.Def == nil:
		case v.Def.Op == ir.OpIf:
			pending = p.yielded(pending, v.Def, slices.Index(v.Def.Results, v))
		default:
			pending = append(pending, v.Def.Args[:min(len(v.Def.Args), reach)]...)
		}
	}
	return nil
}

// yielded appends what the blocks of in yield for its result number i.
func (p *printer) yielded(list []*ir.Value, in *ir.Instr, i int) []*ir.Value {
	for _, b := range in.Blocks {
		if exit := p.scopes[b].exit; exit != nil && exit.Kind == ir.Yield {
			list = append(list, exit.Args[i])
		}
	}
	return list
}
