package defunc

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// A class is a set of places that hold functions and must agree on their form.
type class struct {
	// parent is nil at the root of the union-find tree, where the rest counts.
	parent *class
	pinned bool
	// closures has those that are nested in another after it.
	closures []*ir.Instr
	// home is the function of the first closure.
	home *ir.Func
}

// A flow holds the classes of a program. Each place has a Signature of its own.
type flow struct {
	classes  map[*ir.Signature]*class
	closures []*ir.Instr
	homes    map[*ir.Instr]*ir.Func
	// fields holds the uses of each Signature that a data declaration spells.
	fields map[*ir.Signature][]fieldUse
}

// A fieldUse is what a Signature in a declaration comes to in one instance of it.
type fieldUse struct {
	signature ir.Type
	data      *ir.Data
}

// classOf returns nil if t is not the type of a function.
func (f *flow) classOf(t ir.Type) *class {
	signature, ok := t.(*ir.Signature)
	if !ok {
		return nil
	}
	c := f.classes[signature]
	if c == nil {
		c = &class{}
		f.classes[signature] = c
	}
	for ; c.parent != nil; c = c.parent {
		if above := c.parent.parent; above != nil {
			c.parent = above
		}
	}
	return c
}

// within visits the class of each function that ts mention.
func (f *flow) within(ts []ir.Type, visit func(*class)) {
	for _, t := range ts {
		if c := f.classOf(t); c != nil {
			visit(c)
		}
		f.within(ir.Parts(t), visit)
	}
}

func (f *flow) pin(ts ...ir.Type) { f.within(ts, func(c *class) { c.pinned = true }) }

// unify records that a value may pass between places of types a and b.
func (f *flow) unify(a, b ir.Type) {
	if ir.Identical(a, b) {
		f.join(a, b)
	} else {
		f.pin(a, b)
	}
}

func (f *flow) unifyAll(values []*ir.Value, ts []ir.Type) {
	for i, v := range values {
		f.unify(v.Type, ts[i])
	}
}

func (f *flow) join(a, b ir.Type) {
	if x, y := f.classOf(a), f.classOf(b); x != y {
		x.parent, y.pinned = y, x.pinned || y.pinned
	}
	others := ir.Parts(b)
	for i, part := range ir.Parts(a) {
		f.join(part, others[i])
	}
}

// instance returns what t, which is spelt in the declaration of data, is in data.
func (f *flow) instance(t ir.Type, data *ir.Data) ir.Type {
	if param, ok := t.(*ir.TypeParam); ok {
		return data.Args[slices.Index(data.Decl.TypeParams, param)]
	}
	actual := mapParts(t, func(part ir.Type) ir.Type { return f.instance(part, data) })
	if signature, ok := t.(*ir.Signature); ok {
		f.fields[signature] = append(f.fields[signature], fieldUse{actual, data})
		f.unify(actual, f.fields[signature][0].signature)
		if data.Decl.Public {
			f.classOf(actual).pinned = true
		}
	}
	return actual
}

// typeArgs spells params as the declaration of u.data must, or fails.
func (u fieldUse) typeArgs(params []*ir.TypeParam) (args []ir.Type, ok bool) {
	for _, param := range params {
		i := slices.Index(u.data.Args, ir.Type(param))
		if i < 0 {
			return nil, false
		}
		args = append(args, u.data.Decl.TypeParams[i])
	}
	return args, true
}
