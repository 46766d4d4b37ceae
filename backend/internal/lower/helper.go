package lower

import (
	"fmt"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
)

// A helper is a Go function that exports call, directly or not.
type helper struct {
	fn *ir.Func
	// callee is nil for a conversion between two shapes of data.
	callee *callee
	// caller is the helper that first needed this one, if any did.
	caller *helper
	// typeSize is the size of the types that the callee is specialised for.
	typeSize int64
	// body emits the code and returns the results.
	body func() []*ir.Value
}

type helperKey struct {
	callee *callee
	// variant spells the arguments that the helper takes, with its types.
	variant string
	fast    bool
}

// A signature is the type of a callee as far as some arguments go.
type signature struct {
	// args holds the arguments that are specialised for, and nil for the others.
	args    []value
	params  []*shape.Shape
	result  *shape.Shape
	types   []*shape.Shape
	variant string
	// hasCode reports whether a function is among args.
	hasCode bool
}

// signatureOf follows the type of c along args, with instantiate giving the
// type to use for each type argument. It leaves functions in args if withCode.
func (l *lowerer) signatureOf(c *callee, args []value, withCode bool, instantiate func(*core.Var, core.Type) core.Type) signature {
	var sig signature
	typ := c.typ
along:
	for _, arg := range args {
		switch t := withoutDowns(typ).(type) {
		case *core.Arrow:
			if key := codeKey(arg); withCode && key != "" {
				sig.variant, sig.hasCode = sig.variant+key, true
			} else {
				sig.params, arg = append(sig.params, l.shapeOf(t.From, nil)), nil
			}
			typ = t.To
		case *core.Up:
			typ = t.Body
		case *core.Forall:
			given := arg.(typeArg).Type
			if !shape.IsNumber(t.Var) {
				given = instantiate(t.Var, given)
			}
			s := l.shapeOf(given, nil)
			sig.types, sig.variant = append(sig.types, s), sig.variant+fmt.Sprint(s.ID)
			typ, arg = core.Subst(core.Identity).With(t.Var, given).Type(t.Body), typeArg{given}
		default:
			break along
		}
		sig.args, sig.variant = append(sig.args, arg), sig.variant+","
	}
	sig.result = l.shapeOf(typ, nil)
	return sig
}

func withoutDowns(t core.Type) core.Type {
	for {
		down, ok := core.Resolve(t).(*core.Down)
		if !ok {
			return core.Resolve(t)
		}
		t = down.Body
	}
}

func (sig *signature) typeSize() (size int64) {
	for _, s := range sig.types {
		size += s.Size
	}
	return size
}

// variantOf returns the signature of the helper that applies c to args, as the
// helper and its caller see it. It is specialised for the types among args unless
// that would never end, as c calls itself at ever larger ones.
func (l *lowerer) variantOf(c *callee, args []value) (inner, outer signature) {
	exact := func(_ *core.Var, actual core.Type) core.Type { return actual }
	unknown := func(v *core.Var, _ core.Type) core.Type { return l.shapes.Unknown(v) }
	inner = l.signatureOf(c, args, true, exact)
	switch {
	case l.helpers[helperKey{c, inner.variant, l.fast}] != nil:
	case l.outgrows(c, inner.typeSize()):
		return l.signatureOf(c, args, false, unknown), l.signatureOf(c, args, false, l.shapes.Erased)
	case inner.hasCode && c.codeVariants >= maxCodeVariants:
		inner = l.signatureOf(c, args, false, exact)
	}
	return inner, inner
}

// call emits a call of a helper that applies c to args.
func (l *lowerer) call(c *callee, args []value) value {
	inner, outer := l.variantOf(c, args)
	h := l.helperFor(helperKey{c, inner.variant, l.fast}, func() *helper {
		if inner.hasCode {
			c.codeVariants++
		}
		return &helper{
			fn:       &ir.Func{Name: c.name, Span: c.span, TypeParams: shape.TypeParams(inner.types...), Results: inner.result.Leaves(nil, shape.Slices)},
			typeSize: inner.typeSize(),
			body:     func() []*ir.Value { return l.specialise(c, inner) },
		}
	})
	var operands []*ir.Value
	for i, params := 0, outer.params; len(params) > 0; i++ {
		if outer.args[i] == nil {
			operands, params = l.spread(operands, args[i], params[0], shape.Slices), params[1:]
		}
	}
	results := l.callHelper(h, operands)
	return l.apply(gather(&results, outer.result), args[len(outer.args):]...)
}

// outgrows reports whether the current function comes from specialising c for
// types of less than the given size.
func (l *lowerer) outgrows(c *callee, size int64) bool {
	for h := l.helper; h != nil && size > 0; h = h.caller {
		if h.callee == c && h.typeSize < size {
			return true
		}
	}
	return false
}

// specialise emits the body of c for the arguments that sig describes.
func (l *lowerer) specialise(c *callee, sig signature) []*ir.Value {
	args, params := make([]value, len(sig.args)), sig.params
	for i, arg := range sig.args {
		args[i] = l.transplant(arg)
		if arg == nil {
			args[i], params = l.param(params[0], shape.Slices), params[1:]
		}
	}
	return l.spread(nil, c.inline(args), sig.result, shape.Slices)
}

// helperFor returns the helper that key names, and queues it if it is new.
func (l *lowerer) helperFor(key helperKey, create func() *helper) *helper {
	h := l.helpers[key]
	if h == nil {
		h = create()
		h.callee, h.caller, h.fn.Fast, h.fn.Body = key.callee, l.helper, key.fast, &ir.Block{}
		l.helpers[key], l.queue = h, append(l.queue, h)
		l.program.Funcs = append(l.program.Funcs, h.fn)
	}
	return h
}

// callHelper emits a call. A helper's type parameters are those of its export,
// so it is always given them again.
func (l *lowerer) callHelper(h *helper, args []*ir.Value) []*ir.Value {
	call := l.instr(ir.OpCall, args, h.fn.Results...)
	call.Func = h.fn
	for _, param := range h.fn.TypeParams {
		call.TypeArgs = append(call.TypeArgs, param)
	}
	return l.emit(call)
}

// convert returns a copy of data in another shape.
func (l *lowerer) convert(data *dynamic, to *shape.Shape) *ir.Value {
	from := data.shape
	h := l.helperFor(helperKey{variant: fmt.Sprint(from.ID, to.ID)}, func() *helper {
		decl := to.Go.(*ir.Data).Decl
		return &helper{
			fn: &ir.Func{Name: "copy" + decl.Name, Span: decl.Span, TypeParams: shape.TypeParams(from, to), Results: []ir.Type{to.Go}},
			body: func() []*ir.Value {
				return []*ir.Value{l.reify(l.copyData(l.param(from, shape.Tags).(*dynamic), 0, to), to)}
			},
		}
	})
	return l.callHelper(h, []*ir.Value{data.held})[0]
}

// copyData takes apart data that was made by constructor con or a later one.
func (l *lowerer) copyData(data *dynamic, con int, to *shape.Shape) value {
	cons := data.shape.Cons()
	if len(cons) == 0 {
		return l.failWith(noCaseMatches)
	}
	rebuild := func() value {
		fields := make([]value, len(cons[con].Fields))
		for i := range fields {
			fields[i] = l.field(data, con, i)
		}
		return &construct{origin: l.here(), con: con, fields: fields}
	}
	if con == len(cons)-1 {
		return rebuild()
	}
	return l.branch(l.is(data, con), rebuild, func() value { return l.copyData(data, con+1, to) }, func() *shape.Shape { return to })
}
