package elab

// This file elaborates data declarations. One that names no mode, and whose
// fields imply none, is elaborated once for each mode that it is used at.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/verify"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A namedType is a data type or, if data is nil, a scalar.
type namedType struct {
	module *module
	name   *syntax.Ident
	base   core.Base

	data   *syntax.Data
	family *core.Family
	cons   map[string]int
	// demand caches dataDemand.
	demand *demand
	// functionField caches hasFunctionField.
	functionField *bool
	instances     map[dataKey]*dataInstance
}

type dataKey struct {
	mode  *core.Mode
	roles roles
}

type dataInstance struct {
	decl   *core.DataDecl
	errors source.Diagnostics
}

// dataDemand returns the mode that t names or that its fields imply. Types
// being visited have no say, so only an answer that is certain is cached.
func (c *Checker) dataDemand(t *namedType, visiting map[*namedType]bool) (d demand) {
	if t.demand != nil {
		return *t.demand
	}
	if visiting[t] {
		return demand{}
	}
	outermost := visiting == nil
	if outermost {
		visiting = map[*namedType]bool{}
	}
	visiting[t] = true
	e := c.newElab(t.module)
	e.visiting = visiting
	// An error here is found again, and reported, when the fields are resolved.
	_ = source.Catch(func() {
		for _, param := range t.data.Params {
			e.assume(param.Name, param.Type)
		}
		if t.name.Mode != nil {
			d.mode = c.mode(t.name.Mode)
			return
		}
		d = limit.Descend(&c.stack, func() demand { return e.fieldsDemand(t.data) })
	})
	if outermost || d.mode != nil {
		t.demand = &d
	}
	if outermost && d.mode == nil {
		for reached := range visiting {
			reached.demand = &d
		}
	}
	return d
}

func (e *elab) fieldsDemand(data *syntax.Data) (d demand) {
	for _, con := range data.Cons {
		d = d.and(e.demands(con.Fields...))
	}
	return d
}

func (c *Checker) dataHome(t *namedType) *dataInstance {
	return c.dataInstance(t, dataKey{mode: cmp.Or(c.dataDemand(t, nil).mode, c.spec.Program)})
}

// dataAt returns t at its own mode or, if it has none, at m.
func (e *elab) dataAt(at source.Span, t *namedType, m *core.Mode) *core.DataDecl {
	if len(e.dataHome(t).errors) > 0 {
		panic(echo)
	}
	own := e.dataDemand(t, nil).mode
	key := dataKey{mode: cmp.Or(own, m)}
	if e.dataRoles != 0 && own == nil && e.static(m) && e.hasFunctionField(t) {
		key.roles = e.dataRoles
	}
	inst := e.dataInstance(t, key)
	if len(inst.errors) > 0 {
		panic(notAtMode(at, t.name.Name, m, inst.errors[0]))
	}
	return inst.decl
}

func (c *Checker) dataInstance(t *namedType, key dataKey) *dataInstance {
	if inst := t.instances[key]; inst != nil {
		return inst
	}
	if t.instances == nil {
		t.instances = map[dataKey]*dataInstance{}
	}
	inst := &dataInstance{decl: &core.DataDecl{Family: t.family, At: key.mode}}
	t.instances[key], c.declRoles[inst.decl] = inst, key.roles
	inst.errors = limit.Descend(&c.stack, func() source.Diagnostics {
		if failure := source.Catch(func() { c.newElab(t.module).dataDecl(t, inst.decl) }); failure != nil {
			return source.Diagnostics{failure}
		}
		return verify.Data(c.spec, inst.decl)
	})
	return inst
}

func (e *elab) dataDecl(t *namedType, decl *core.DataDecl) {
	if t.name.Mode != nil {
		e.mode(t.name.Mode)
	}
	paramMode := decl.At
	if e.dataDemand(t, nil).arrays {
		paramMode = e.spec.Program
	}
	for _, param := range t.data.Params {
		var kind core.Kind = &core.TypeKind{At: paramMode}
		if param.Type != nil {
			kind = e.kind(param.Type, paramMode)
		}
		decl.Params = append(decl.Params, e.declareTypeVar(param.Name, kind))
	}
	arrays := e.fieldsDemand(t.data).arrays
	for i, con := range t.data.Cons {
		fields := make([]core.Type, len(con.Fields))
		for j, field := range con.Fields {
			fields[j] = e.inRoles(e.declRoles[decl], func() core.Type { return e.component(field, decl.At, arrays) })
		}
		decl.Cons = append(decl.Cons, &core.Con{Name: con.Name.Name, Span: con.Name.Span, Decl: decl, Index: i, Fields: fields})
	}
}
