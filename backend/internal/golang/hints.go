package golang

import (
	"slices"
	"strconv"
	"strings"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// spreadNames gives a value without a name that of the variable it ends up in,
// so that the two can be one in Go. It goes backwards, as names come from later code.
func spreadNames(b *ir.Block, results, state []*ir.Value) {
	switch b.Exit.Kind {
	case ir.Yield:
		lendNames(results, b.Exit.Args)
	case ir.Continue:
		lendNames(state, b.Exit.Args)
	case ir.Leave:
		lendNames(b.Exit.Target.Results, b.Exit.Args)
	}
	for _, in := range slices.Backward(b.Instrs) {
		switch in.Op {
		case ir.OpIf:
			spreadNames(in.Blocks[0], in.Results, state)
			spreadNames(in.Blocks[1], in.Results, state)
		case ir.OpFor:
			params := in.Blocks[0].Params[1:]
			lendNames(in.Results, params)
			lendNames(params, in.Results)
			lendNames(params, in.Args[2:])
			spreadNames(in.Blocks[0], params, nil)
		case ir.OpLoop:
			lendNames(in.Blocks[0].Params, in.Args)
			spreadNames(in.Blocks[0], in.Results, in.Blocks[0].Params)
		case ir.OpBlock:
			spreadNames(in.Blocks[0], in.Results, nil)
		case ir.OpClosure:
			spreadNames(in.Blocks[0], nil, nil)
		}
	}
}

func lendNames(from, to []*ir.Value) {
	for i, v := range from {
		switch {
		case to[i].From(ir.OpLen) != nil:
			// Other uses of the length must not keep the variable from changing.
			if to[i].Name == v.Name {
				to[i].Name = ""
			}
		case to[i].Name == "" && to[i].From(ir.OpConst) == nil && to[i].From(ir.OpNamed) == nil && to[i].From(ir.OpRebuild) == nil:
			to[i].Name = v.Name
		}
	}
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
	user := p.values.At(v).user
	var access ir.Access
	if user != nil {
		access, _ = user.Access()
	}
	switch {
	case v.Kind() == num.Bool:
		return "ok"
	case v.From(ir.OpZero) != nil:
		return "zero"
	case v.From(ir.OpLen) != nil:
		return "n"
	case access.Index == v, user != nil && sliceStart(user) == v, user != nil && user.Op == ir.OpLookup:
		return "j"
	case v.From(ir.OpLoad) != nil:
		return elementName(v.Def.Args[0].Name, v.Def.Args[1])
	case v.From(ir.OpLoadField) != nil || v.From(ir.OpGetField) != nil:
		path := string(v.Def.Path)
		return lowerFirst(path[strings.LastIndex(path, ".")+1:])
	case v.From(ir.OpLoadWord) != nil:
		return "word"
	case v.Def == nil:
		return "x"
	}
	return "t"
}

// elementName returns x for xs[i], and a3 for a[3].
func elementName(array string, index *ir.Value) string {
	singular, plural := strings.CutSuffix(array, "s")
	if c, known := index.Constant(); known && c.Int() >= 0 {
		return identifier(singular, "x") + strconv.FormatInt(c.Int(), 10)
	}
	if plural {
		return identifier(singular, "x")
	}
	return "x"
}
