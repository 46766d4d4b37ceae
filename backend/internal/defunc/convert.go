package defunc

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A form is the data type that stands for a class, and the function that calls it.
type form struct {
	decl  *ir.DataDecl
	apply *ir.Func
	// params are those of apply: the closure, then its arguments.
	params []*ir.Value
	// bodies holds the code for each constructor.
	bodies []*ir.Block
	// foreign holds a function from Go. It is nil until one is met.
	foreign *ir.Con
}

func (f *flow) convert(p *ir.Program, chosen []*class) {
	forms := map[*class]*form{}
	for _, c := range chosen {
		forms[c] = newForm(c)
	}
	formOf := func(t ir.Type) *form { return forms[f.classOf(t)] }
	for _, fn := range p.Funcs {
		for b := range fn.Body.Blocks() {
			for _, in := range b.Instrs {
				if in.Op == ir.OpApply && formOf(in.Args[0].Type) != nil {
					formOf(in.Args[0].Type).redirect(in)
				}
			}
		}
	}
	// Inner closures go first, so that no body is searched twice.
	for _, closure := range slices.Backward(f.closures) {
		if m := formOf(closure.Results[0].Type); m != nil {
			m.adopt(closure)
		}
	}
	for _, fn := range p.Funcs {
		if fn.Exported {
			convertBoundary(fn, formOf)
		}
	}
	for _, c := range chosen {
		forms[c].dispatch()
		p.Funcs, p.Data = append(p.Funcs, forms[c].apply), append(p.Data, forms[c].decl)
	}

	var change func(ir.Type) ir.Type
	change = func(t ir.Type) ir.Type {
		signature, _ := t.(*ir.Signature)
		if uses := f.fields[signature]; uses != nil {
			if m := formOf(uses[0].signature); m != nil {
				args, _ := uses[0].typeArgs(m.decl.TypeParams)
				return &ir.Data{Decl: m.decl, Args: args}
			}
		} else if m := formOf(t); m != nil {
			return &ir.Data{Decl: m.decl, Args: asTypes(m.decl.TypeParams)}
		}
		return mapParts(t, change)
	}
	retype(p, change)
}

func newForm(c *class) *form {
	home, first := c.home, c.closures[0]
	signature := first.Results[0].Type.(*ir.Signature)
	m := &form{
		decl:   &ir.DataDecl{Name: home.Name + "Closure", Span: home.Span, TypeParams: home.TypeParams},
		apply:  &ir.Func{Name: home.Name + "Apply", Span: home.Span, Fast: home.Fast, TypeParams: home.TypeParams, Results: signature.Results},
		params: []*ir.Value{{Type: signature, Name: "closure"}},
	}
	for _, param := range first.Blocks[0].Params {
		m.params = append(m.params, &ir.Value{Type: param.Type, Name: param.Name})
	}
	return m
}

// redirect makes a call of a closure one of m.apply.
func (m *form) redirect(call *ir.Instr) {
	call.Op, call.Func, call.TypeArgs = ir.OpCall, m.apply, asTypes(m.apply.TypeParams)
}

// addCase adds a constructor, whose call runs body.
func (m *form) addCase(name string, body *ir.Block) *ir.Con {
	con := &ir.Con{Name: name, Decl: m.decl, Index: len(m.bodies)}
	m.decl.Cons, m.bodies = append(m.decl.Cons, con), append(m.bodies, body)
	return con
}

// addField gives con one more field, and returns the instruction that reads it.
func (m *form) addField(con *ir.Con, t ir.Type, name string) *ir.Instr {
	read := ir.NewInstr(ir.OpField, m.apply.Span, []*ir.Value{m.params[0]}, t)
	read.Con, read.Field, read.Results[0].Name = con, len(con.Fields), name
	con.Fields = append(con.Fields, t)
	return read
}

// adopt takes the body of closure, and leaves the construction of what it captures.
func (m *form) adopt(closure *ir.Instr) {
	body := closure.Blocks[0]
	con := m.addCase("Fun"+letters(len(m.bodies)), body)
	closure.Op, closure.Con, closure.Blocks = ir.OpConstruct, con, nil

	inside := map[*ir.Value]*ir.Value{}
	for b := range body.Blocks() {
		for v := range b.Defined() {
			inside[v] = v
		}
	}
	for i, param := range body.Params {
		inside[param] = m.params[1+i]
	}
	var entry []*ir.Instr
	for operand := range body.Operands() {
		v := *operand
		if inside[v] == nil && v.From(ir.OpConst) != nil {
			entry = append(entry, v.Def.Clone(inside))
		} else if inside[v] == nil {
			read := m.addField(con, v.Type, v.Name)
			entry, inside[v], closure.Args = append(entry, read), read.Results[0], append(closure.Args, v)
		}
		*operand = inside[v]
	}
	body.Params, body.Instrs = nil, append(entry, body.Instrs...)
}

// dispatch gives m.apply its body, which tries each constructor in turn.
func (m *form) dispatch() {
	last := len(m.bodies) - 1
	rest := m.bodies[last]
	for i, body := range slices.Backward(m.bodies[:last]) {
		test := ir.NewInstr(ir.OpIs, m.apply.Span, []*ir.Value{m.params[0]}, ir.Scalar{Kind: num.Bool})
		test.Con = m.decl.Cons[i]
		branch := ir.NewInstr(ir.OpIf, m.apply.Span, slices.Clone(test.Results), m.apply.Results...)
		branch.Blocks = []*ir.Block{body, rest}
		rest = blockOf(test, branch)
	}
	rest.Params, m.apply.Body = m.params, rest
}

// blockOf returns a block that yields the results of the last of instrs.
func blockOf(instrs ...*ir.Instr) *ir.Block {
	last := instrs[len(instrs)-1]
	return &ir.Block{Instrs: instrs, Exit: ir.Exit{Args: slices.Clone(last.Results), Span: last.Span}}
}

// letters counts A, B ... Z, AA, since the printer puts digits after a constructor's name.
func letters(n int) string {
	if n < 0 {
		return ""
	}
	return letters(n/26-1) + string(rune('A'+n%26))
}
