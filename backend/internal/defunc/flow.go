package defunc

import (
	"cmp"
	"slices"

	"example.com/elevator/backend/internal/ir"
)

func analyse(p *ir.Program) *flow {
	retype(p, unshared)
	f := &flow{classes: map[*ir.Signature]*class{}, homes: map[*ir.Instr]*ir.Func{}, fields: map[*ir.Signature][]fieldUse{}}
	for _, fn := range p.Funcs {
		f.function(fn)
	}
	for _, closure := range f.closures {
		c, home := f.classOf(closure.Results[0].Type), f.homes[closure]
		c.closures, c.home = append(c.closures, closure), cmp.Or(c.home, home)
		// The bodies are to share one function.
		c.pinned = c.pinned || home.Fast != c.home.Fast || !slices.Equal(home.TypeParams, c.home.TypeParams)
	}
	f.pinUnspellable(p)
	return f
}

// pinUnspellable pins each class whose type parameters are unknown at one of its places.
func (f *flow) pinUnspellable(p *ir.Program) {
	for _, fn := range p.Funcs {
		check := func(c *class) {
			unknown := func(param *ir.TypeParam) bool { return !slices.Contains(fn.TypeParams, param) }
			c.pinned = c.pinned || c.home != nil && slices.ContainsFunc(c.home.TypeParams, unknown)
		}
		f.within(fn.Results, check)
		for b := range fn.Body.Blocks() {
			for v := range b.Defined() {
				f.within([]ir.Type{v.Type}, check)
			}
		}
	}
	for _, uses := range f.fields {
		c := f.classOf(uses[0].signature)
		if c.home == nil {
			continue
		}
		first, _ := uses[0].typeArgs(c.home.TypeParams)
		for _, use := range uses {
			args, ok := use.typeArgs(c.home.TypeParams)
			c.pinned = c.pinned || !ok || !slices.Equal(args, first)
		}
	}
}

// exits holds the types that the Yield and the Continue of a block pass on.
type exits struct{ yields, continues []ir.Type }

func (f *flow) function(fn *ir.Func) {
	if fn.Exported {
		// Only a function that is itself a parameter or a result can be converted.
		for _, t := range slices.Concat(ir.TypesOf(fn.Body.Params), fn.Results) {
			f.pin(ir.Parts(t)...)
		}
	}
	targets := map[*ir.Block]exits{fn.Body: {yields: fn.Results}}
	for b := range fn.Body.Blocks() {
		for _, in := range b.Instrs {
			if in.Op == ir.OpClosure {
				f.closures, f.homes[in] = append(f.closures, in), fn
			}
			if len(in.Blocks) == 0 {
				f.operation(in)
			}
			for _, nested := range in.Blocks {
				targets[nested] = f.enter(in, targets[b])
			}
		}
		switch b.Exit.Kind {
		case ir.Yield:
			f.unifyAll(b.Exit.Args, targets[b].yields)
		case ir.Continue:
			f.unifyAll(b.Exit.Args, targets[b].continues)
		case ir.Leave:
			f.unifyAll(b.Exit.Args, ir.TypesOf(b.Exit.Target.Results))
		}
	}
}

// enter follows values into the blocks of in, and returns where their exits lead.
func (f *flow) enter(in *ir.Instr, outer exits) exits {
	results, params := ir.TypesOf(in.Results), in.Blocks[0].Params
	switch in.Op {
	case ir.OpClosure:
		signature := results[0].(*ir.Signature)
		f.unifyAll(params, signature.Params)
		return exits{yields: signature.Results}
	case ir.OpFor:
		f.unifyAll(in.Args[2:], results)
		f.unifyAll(params[1:], results)
	case ir.OpLoop:
		f.unifyAll(in.Args, ir.TypesOf(params))
		return exits{results, ir.TypesOf(params)}
	}
	return exits{results, outer.continues}
}

func (f *flow) operation(in *ir.Instr) {
	args, results := ir.TypesOf(in.Args), ir.TypesOf(in.Results)
	switch in.Op {
	case ir.OpConst, ir.OpArith, ir.OpZero, ir.OpLen, ir.OpDisjoint, ir.OpIs:
	case ir.OpWindow:
		f.unify(args[0], results[0])
	case ir.OpSame:
		f.unify(args[0], args[1])
	case ir.OpSelect:
		f.unify(args[1], results[0])
		f.unify(args[2], results[0])
	case ir.OpLoad:
		f.unify(results[0], ir.Elem(args[0]))
	case ir.OpStore:
		f.unifyAll(in.Args[2:], ir.Parts(args[0]))
	case ir.OpAlloc:
		f.unifyAll(in.Args[1:], ir.Parts(results[0]))
	case ir.OpCall:
		f.unifyAll(in.Args, ir.TypesOf(in.Func.Body.Params))
		f.unifyAll(in.Results, in.Func.Results)
	case ir.OpApply:
		f.unifyAll(slices.Concat(in.Args[1:], in.Results), ir.Parts(args[0]))
	case ir.OpPack:
		f.unifyAll(in.Args, ir.Parts(results[0]))
	case ir.OpUnpack:
		f.unify(results[0], ir.Parts(args[0])[in.Field])
	case ir.OpConstruct, ir.OpRebuild:
		fields := args[len(args)-len(in.Con.Fields):]
		for i, t := range in.Con.Fields {
			f.unify(fields[i], f.instance(t, results[0].(*ir.Data)))
		}
		if in.Op == ir.OpRebuild && ir.Identical(args[0], results[0]) {
			f.join(args[0], results[0])
		}
	case ir.OpField:
		f.unify(results[0], f.instance(in.Con.Fields[in.Field], args[0].(*ir.Data)))
	default:
		f.pin(slices.Concat(args, results)...)
	}
}
