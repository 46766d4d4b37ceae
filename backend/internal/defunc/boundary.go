package defunc

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// convertBoundary keeps the signature of an export as Go knows it.
func convertBoundary(fn *ir.Func, formOf func(ir.Type) *form) {
	body := fn.Body
	for i, param := range body.Params {
		if m := formOf(param.Type); m != nil {
			body.Params[i] = &ir.Value{Type: unshared(param.Type), Name: param.Name}
			param.Def = &ir.Instr{Op: ir.OpConstruct, Span: fn.Span, Con: m.fromGo(), Args: []*ir.Value{body.Params[i]}, Results: []*ir.Value{param}}
			body.Instrs = slices.Insert(body.Instrs, 0, param.Def)
		}
	}
	for i, t := range fn.Results {
		if m := formOf(t); m != nil {
			fn.Results[i] = unshared(t)
			if body.Exit.Kind == ir.Yield {
				wrapper := m.toGo(body.Exit.Args[i])
				body.Instrs, body.Exit.Args[i] = append(body.Instrs, wrapper), wrapper.Results[0]
			}
		}
	}
}

// fromGo returns the constructor that holds a Go function.
func (m *form) fromGo() *ir.Con {
	if m.foreign == nil {
		body := &ir.Block{}
		m.foreign = m.addCase("Go", body)
		read := m.addField(m.foreign, unshared(m.params[0].Type), "f")
		*body = *blockOf(read, ir.NewInstr(ir.OpApply, m.apply.Span, slices.Concat(read.Results, m.params[1:]), m.apply.Results...))
	}
	return m.foreign
}

// toGo returns a Go closure that calls v.
func (m *form) toGo(v *ir.Value) *ir.Instr {
	var params []*ir.Value
	for _, param := range m.params[1:] {
		params = append(params, &ir.Value{Type: param.Type, Name: param.Name})
	}
	call := ir.NewInstr(ir.OpApply, m.apply.Span, append([]*ir.Value{v}, params...), m.apply.Results...)
	m.redirect(call)
	wrapper := ir.NewInstr(ir.OpClosure, m.apply.Span, nil, unshared(v.Type))
	wrapper.Blocks = []*ir.Block{blockOf(call)}
	wrapper.Blocks[0].Params = params
	return wrapper
}
