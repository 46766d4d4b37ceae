package lower

import (
	"hash/maphash"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// A value is what is known of a term's result. A pointer (Down) is the value
// that it points to. Values that are == are the same at run time.
type value interface{ value() }

type (
	// A constant is a known scalar.
	constant struct {
		num.Value
		shape *shape.Shape
		// spelling is how the source wrote it, if that is worth keeping.
		spelling *ir.Spelling
	}

	// A record is a Go struct of numbers that has yet to be put together.
	record struct {
		shape  *shape.Shape
		fields []value
	}

	// A loan is an array that has lent windows.
	loan struct {
		array   *dynamic
		windows []*dynamic
	}

	// A dynamic is held in an IR value, which is a slice or a tag for an array.
	dynamic struct {
		held  *ir.Value
		shape *shape.Shape
		// given holds the arguments so far of a Merged function.
		given []*ir.Value
	}

	// A tuple is also an additive pair, of two templates.
	tuple struct{ elems []value }

	// A construct is data that has yet to be put in memory.
	construct struct {
		origin
		con    int
		fields []value
		// cells counts those of a list, with its Nil, if they are all known.
		cells int
	}

	// A lambda is a function whose body is known.
	lambda struct {
		origin
		lam *core.Lam
		env *env
		// typ is known once the lambda has been bound to a variable.
		typ      typeIn
		peak     cost
		outlined value
	}

	// A partial is a definition with too few arguments to start its body.
	partial struct {
		origin
		callee *callee
		args   []value
	}

	// A template is a suspended term.
	template struct {
		origin
		params []*core.Var
		body   core.Term
		env    *env
		result typeIn
		// copyable reports whether the template may be forced more than once.
		copyable bool
		// callee is set if the template is closed and may be spliced in many places.
		callee *callee
		sharing
	}

	// A ready is a template without parameters whose result is at hand.
	ready struct{ result value }

	// A table is a function from an index to that element of a list.
	table struct {
		list value
		elem *shape.Shape
	}

	// A byName is a variable's binding that stands for the force of a template.
	byName struct{ template value }

	// A typeArg is the binding of a type variable, or a type as an argument.
	typeArg struct{ core.Type }

	// forceArg is a force without a substitution, among the arguments of a function.
	forceArg struct{}
)

func (constant) value()   {}
func (*record) value()    {}
func (*loan) value()      {}
func (*dynamic) value()   {}
func (*tuple) value()     {}
func (*construct) value() {}
func (*lambda) value()    {}
func (*partial) value()   {}
func (*template) value()  {}
func (ready) value()      {}
func (table) value()      {}
func (byName) value()     {}
func (typeArg) value()    {}
func (forceArg) value()   {}

// An origin says where a value that needs memory was made, and remembers the Go
// form that it was given there.
type origin struct {
	home  *scope
	built *dynamic
}

func (o *origin) made() *origin { return o }

func (l *lowerer) here() origin { return origin{home: l.scope} }

func tupleOf(elems ...value) *tuple { return &tuple{elems} }

// anyLeaf reports whether test holds for some part of v, looking through tuples
// and evaluated templates. It gives up on a large value, and says no.
func anyLeaf(v value, test func(value) bool) bool {
	pending := []value{v}
	for i := 0; i < len(pending) && i < 64; i++ {
		switch v := pending[i].(type) {
		case *tuple:
			pending = append(pending, v.elems...)
		case ready:
			pending = append(pending, v.result)
		default:
			if test(v) {
				return true
			}
		}
	}
	return false
}

// An env binds variables. It is a persistent search tree on the digits of their
// hashes, so that a binding far up a long chain of lets is still near.
type env struct {
	variable *core.Var
	value    value
	children [4]*env
	// typed says, at the root, whether any variable is a type variable.
	typed bool
}

func (e *env) bindsTypes() bool { return e != nil && e.typed }

var envSeed = maphash.MakeSeed()

func (e *env) with(v *core.Var, x value) *env {
	root := e
	link := &root
	for hash := maphash.Comparable(envSeed, v); *link != nil && (*link).variable != v; hash /= 4 {
		*link = new(**link)
		link = &(*link).children[hash%4]
	}
	bound := &env{variable: v, value: x}
	if *link != nil {
		bound.children = (*link).children
	}
	*link = bound
	root.typed = e.bindsTypes() || v.Kind != nil
	return root
}

func (e *env) lookup(v *core.Var) value {
	for hash := maphash.Comparable(envSeed, v); e != nil; e, hash = e.children[hash%4], hash/4 {
		if e.variable == v {
			return e.value
		}
	}
	return nil
}

// A typeIn is a type with the environment that binds its variables.
type typeIn struct {
	core.Type
	env *env
}

func (t typeIn) closed() core.Type {
	if !t.env.bindsTypes() {
		return t.Type
	}
	return core.Subst(func(v *core.Var) core.Type {
		arg, _ := t.env.lookup(v).(typeArg)
		return arg.Type
	}).Type(t.Type)
}

// shapeOf returns the shape that generated code gives to values of a type.
func (l *lowerer) shapeOf(t core.Type, e *env) *shape.Shape {
	return l.shapes.Of(typeIn{t, e}.closed(), shape.Local)
}

func (l *lowerer) scalarShape(k num.Kind) *shape.Shape { return l.shapes.Scalar(core.Base{Kind: k}) }

func (l *lowerer) constantOf(v num.Value) constant {
	return constant{Value: v, shape: l.scalarShape(v.Kind)}
}
