package golang

import (
	"slices"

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
	// zero is set while it is known to hold Go's zero value.
	zero bool
	// holder is the value that it was last given.
	holder *ir.Value
}

// hold makes x the variable of v.
func (p *printer) hold(v *ir.Value, x *variable) *variable {
	p.variables[v], x.holder, p.latest[v.Name] = x, v, v
	return x
}

// declare gives v a new variable.
func (p *printer) declare(v *ir.Value) *variable {
	return p.hold(v, &variable{name: p.names.local(p.suggestName(v)), hint: v.Name})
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
	if isZero(init) && p.values.At(init).inline && v.Type != ir.Type(ir.Scalar{Kind: num.Int}) && v.Kind() != num.Bool {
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
	// A closure sees a copy of a loop's state.
	return x != nil && !x.counter && (heir.Def == nil || !p.values.At(heir).captured) &&
		(x.hint == heir.Name && x.hint != "" || startsAsOld && (heir.Name == "" || x.hint == "")) &&
		ir.Identical(heir.Type, old.Type) && p.dead(old, from.scope, from.time)
}

// define emits the statement that computes the single result of in.
func (p *printer) define(in *ir.Instr, s *scope) {
	v := in.Results[0]
	if p.values.At(v).count == 0 {
		p.emit(jen.Id("_").Op("=").Add(p.typed(p.compute(in), v.Type).code))
		return
	}
	old := p.predecessor(v, s)
	if old == nil {
		p.declareAs(v, p.compute(in))
		return
	}
	p.update(jen.Id(p.hold(v, p.variables[old]).name), in, func(arg *ir.Value) bool { return arg == old })
}

// predecessor returns the value whose variable a result inherits, or nil: one
// that its statement reads, or else the last one of its name in s.
func (p *printer) predecessor(v *ir.Value, s *scope) *ir.Value {
	in := v.Def
	if in.Op == ir.OpClosure || in.Op == ir.OpWindow && !isZero(in.Args[1]) {
		return nil
	}
	var candidates []*ir.Value
	for _, arg := range in.Args {
		candidates = p.variableReads(candidates, arg)
	}
	if last := p.latest[v.Name]; last != nil && p.values.At(last).home == s && p.variables[last].holder == last && p.values.At(last).count > 0 {
		candidates = append(candidates, last)
	}
	for _, old := range candidates {
		if p.mayInherit(v, old, moment{s, p.spans[in].operands}, false) {
			return old
		}
	}
	return nil
}

// defineSeveral emits a call with several results.
func (p *printer) defineSeveral(in *ir.Instr, s *scope, to destination) {
	invocation := p.invocation(in)
	var inherited []*variable
	used := slices.DeleteFunc(slices.Clone(in.Results), func(v *ir.Value) bool { return p.values.At(v).count == 0 })
	final := p.finalVariables(in, s, to)
	for _, v := range used[:min(len(used), maxHeirs)] {
		if final != nil {
			if x := final[slices.Index(in.Results, v)]; x != nil {
				inherited = append(inherited, x)
			}
		} else if old := p.predecessor(v, s); old != nil && !slices.Contains(inherited, p.variables[old]) {
			inherited = append(inherited, p.variables[old])
		}
	}
	assignment := "="
	var declared []*variable
	if len(inherited) == len(used) {
		for i, v := range used {
			p.hold(v, inherited[i])
		}
	} else {
		assignment = ":="
		for _, v := range used {
			declared = append(declared, p.declare(v))
		}
	}
	names := each(in.Results, func(v *ir.Value) jen.Code {
		if x := p.variables[v]; x != nil {
			return jen.Id(x.name)
		}
		return jen.Id("_")
	})
	p.introduce(jen.List(names...).Op(assignment).Add(invocation), declared...)
}

// finalVariables returns the variable that the exit of s assigns each result of
// in to, if in is the last statement and may as well assign them itself. An entry
// is nil for a result that goes to none.
func (p *printer) finalVariables(in *ir.Instr, s *scope, to destination) []*variable {
	if to.variables == nil || s.exit == nil || s.exit.Kind != ir.Yield || p.lastStatement(s) != in {
		return nil
	}
	final := make([]*variable, len(in.Results))
	var others []*ir.Value
	for i, arg := range s.exit.Args {
		if k := slices.Index(in.Results, arg); k >= 0 && final[k] == nil {
			final[k] = to.variables[i]
		} else {
			others = append(others, arg)
		}
	}
	if p.readsAny(others, final) {
		return nil
	}
	return final
}

// readsAny reports whether the expressions for values read one of variables.
func (p *printer) readsAny(values []*ir.Value, variables []*variable) bool {
	for _, v := range values {
		for _, read := range p.variableReads(nil, v) {
			if x := p.variables[read]; x != nil && slices.Contains(variables, x) {
				return true
			}
		}
	}
	return false
}

// maxHeirs bounds the results of one call that look for a variable to inherit.
const maxHeirs = 8

// A spare names the variables for results of an If, which already hold init and
// which a loop in one of its blocks may use for state until that block ends.
type spare struct {
	scope *scope
	init  *ir.Value
	name  string
}

// bind gives each of values a variable that holds the matching one of inits.
func (p *printer) bind(values, inits []*ir.Value, from moment) []*variable {
	variables := make([]*variable, len(values))
	inherited := map[*variable]bool{}
	for i, v := range values {
		init := inits[i]
		switch key := (spare{from.scope, init, v.Name}); {
		case len(p.spares[key]) > 0 && v.Def == nil:
			p.hold(v, p.spares[key][0])
			p.spares[key] = p.spares[key][1:]
		case p.mayInherit(v, init, from, true) && !inherited[p.variables[init]]:
			p.hold(v, p.variables[init])
		default:
			p.declareCopy(v, init)
		}
		variables[i], inherited[p.variables[v]] = p.variables[v], true
	}
	return variables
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
		case v.Def.Op == ir.OpIf || v.Def.Op == ir.OpBlock:
			pending = p.yielded(pending, v.Def, slices.Index(v.Def.Results, v))
		default:
			pending = append(pending, v.Def.Args[:min(len(v.Def.Args), reach)]...)
		}
	}
	return nil
}

// yielded appends what the exits of in give for its result number i.
func (p *printer) yielded(list []*ir.Value, in *ir.Instr, i int) []*ir.Value {
	for _, b := range in.Blocks {
		if exit := p.scopes[b].exit; exit != nil && exit.Kind == ir.Yield {
			list = append(list, exit.Args[i])
		}
	}
	for _, exit := range p.leaves[in] {
		list = append(list, exit.Args[i])
	}
	return list
}
