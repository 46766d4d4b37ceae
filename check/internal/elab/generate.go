package elab

// This file elaborates calls of generators and templates, which splice.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// generate elaborates a call of a generator: its static arguments give a
// template, and the others are spliced into that.
func (e *elab) generate(s *site, generator value) value {
	statics, others := *s, *s
	statics.args, statics.params, statics.want = nil, nil, nil
	others.args, others.params = nil, nil
	for i, p := range s.params {
		to := &others
		if isStatic(p) {
			to = &statics
		}
		if to.params = append(to.params, p); i < len(s.args) {
			to.args = append(to.args, s.args[i])
		}
	}
	others.args = append(others.args, s.args[min(len(s.params), len(s.args)):]...)
	others.passed = len(statics.args)
	complete := len(statics.args) == len(statics.params)
	if !complete && len(others.args) > 0 {
		missing := statics.params[len(statics.args)]
		panic(source.Errorf(s.Span, "this call of %s lacks its static argument %s", s.name, missing.Pattern.Pos().Text()))
	}
	if !complete && s.syntax == e.whole && e.instance.global.def.Export {
		e.warnStaticExport(s.Span, statics.params[len(statics.args)])
	}
	defer e.lenient()()
	code := e.call(&statics, generator)
	_, wanted := s.want.(*core.Up)
	wanted = wanted || s.syntax == e.forcing || s.want == nil && len(others.params) > 0
	if !complete || wanted && len(others.args) == 0 {
		return code
	}
	return e.call(&others, e.splice(&others, code, core.Resolve(code.typ).(*core.Up)))
}

// splice passes the arguments of s to a template, by value, as a call would.
// With too few, it gives a function of the rest.
func (e *elab) splice(s *site, code value, up *core.Up) value {
	return e.enclose(func() value {
		types := make([]core.Type, len(up.Context))
		subst := core.Bind(up.Context, types)
		slots := make([]slot, len(up.Context))
		for i, entry := range up.Context {
			switch {
			case entry.Kind != nil:
				slots[i] = e.typeSlot(s, subst.Kind(entry.Kind), isImplicit(entry) || len(s.args) == 0)
				types[i] = slots[i].Type
			case len(s.args) > 0:
				slots[i] = s.next(subst.Type(entry.Type))
			default:
				slots[i].typ = subst.Type(entry.Type)
			}
			slots[i].name = entry.Name
		}
		result := subst.Type(up.Body)
		lent := e.arguments(s, slots, true)
		var params []*core.Var
		var loads []binding
		force := &core.Force{Span: s.Span, From: up.At, Template: code.term}
		for i, sl := range slots {
			if sl.Term == nil && sl.Type == nil {
				v := e.newVar(sl.name, s.Span, sl.typ)
				param := v
				if v.Mode() != result.Mode() {
					param = e.newVar(sl.name, s.Span, pointerAt(result.Mode(), sl.typ))
					loads = append(loads, binding{span: s.Span, pattern: unpack(s.Span, result.Mode(), []*core.Var{v}), value: ref(s.Span, param)})
				}
				param.Borrowed = up.Context[i].Borrowed
				params, sl.Term = append(params, param), ref(s.Span, v).term
			}
			force.Args = append(force.Args, sl.Arg)
		}
		return e.giveBack(s, abstract(s.Span, params, e.wrap(loads, value{force, result})), lent)
	})
}
