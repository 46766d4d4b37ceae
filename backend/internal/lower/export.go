package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// export lowers an export and the helpers that it is the first to need.
func (l *lowerer) export(export *core.Export) {
	l.budget.start(export)
	l.fast, l.queue = export.Fast, nil
	fn := &ir.Func{Name: export.Def.Name, Span: export.Def.Span, Doc: export.Doc, Exported: true, Fast: export.Fast, Body: &ir.Block{}}
	l.program.Funcs, l.exports[fn] = append(l.program.Funcs, fn), export
	w := wrapper{lowerer: l, fn: fn, arrays: shape.Arrays(export.Tagged)}
	l.build(fn, nil, func() []*ir.Value { return w.body(l.root(export), export.Def.Type) })
	nameTags(fn)
	for i := 0; i < len(l.queue); i++ {
		l.build(l.queue[i].fn, l.queue[i], l.queue[i].body)
	}
}

// root returns the term of an export. Staging has unfolded one that just names a
// recursive function, which would then be there twice.
func (l *lowerer) root(export *core.Export) core.Term {
	head := export.Def.Body
	for {
		switch t := head.(type) {
		case *core.TypeApp:
			head = t.Fun
			continue
		case *core.Global:
			if l.graph.recursive[t.Def] && isFunction(l.staged.Values[export]) {
				return export.Def.Body
			}
		}
		return l.staged.Values[export]
	}
}

// A wrapper gives a term the Go signature that its type calls for.
type wrapper struct {
	*lowerer
	fn     *ir.Func
	arrays shape.Arrays
}

// A layer is a run of arguments, and then perhaps a template's entries.
type layer struct{ args, entries []value }

func (w *wrapper) body(term core.Term, typ core.Type) []*ir.Value {
	layers, result := w.open(typ)
	w.fn.Results = result.Leaves(nil, w.arrays)
	v := w.eval(term, nil, layers[0].args...)
	for i, layer := range layers[1:] {
		v = w.apply(w.forceWith(v, layers[i].entries), layer.args...)
	}
	return w.spread(nil, v, result, w.arrays)
}

// open makes a parameter of all that a value of type typ takes, and returns the
// shape of what is left.
func (w *wrapper) open(typ core.Type) (layers []layer, result *shape.Shape) {
	var last layer
	for {
		switch t := withoutDowns(typ).(type) {
		case *core.Arrow:
			last.args, typ = append(last.args, w.parameter(t.From)), t.To
		case *core.Forall:
			param := w.typeParameter(t.Var)
			last.args, typ = append(last.args, typeArg{param}), core.Subst(core.Identity).With(t.Var, param).Type(t.Body)
		case *core.Up:
			if len(t.Context) == 0 {
				last.args, typ = append(last.args, forceArg{}), t.Body
				continue
			}
			last.entries, typ = w.context(t)
			layers, last = append(layers, last), layer{}
		default:
			return append(layers, last), w.boundary(typ, "result")
		}
	}
}

func (w *wrapper) context(t *core.Up) (entries []value, body core.Type) {
	subst := core.Subst(core.Identity)
	for _, entry := range t.Context {
		if entry.Kind != nil {
			param := w.typeParameter(entry)
			entries, subst = append(entries, typeArg{param}), subst.With(entry, param)
			continue
		}
		v := w.parameter(subst.Type(entry.Type))
		if d, ok := settled(v).(*dynamic); ok && !entry.Temporary && entry.Name != "_" {
			d.held.Name = entry.Name
		}
		if shape.ByName(entry) {
			v = ready{v}
		}
		entries = append(entries, v)
	}
	return entries, subst.Type(t.Body)
}

func (w *wrapper) parameter(typ core.Type) value {
	w.noteCopies(typ, false, map[*core.DataDecl]bool{})
	return w.spendTags(w.param(w.boundary(typ, "parameter"), w.arrays))
}

// noteCopies finds the linear type parameters that a parameter of type typ holds in
// something that may be used again. The calculus builds a new value at each use,
// but Go passes just one.
func (w *wrapper) noteCopies(typ core.Type, reusable bool, seen map[*core.DataDecl]bool) {
	switch t := core.Resolve(typ).(type) {
	case *core.Arrow:
		// Each call gives a new result.
		return
	case *core.TypeVar, *core.TypeForce:
		param, ok := w.shapes.Of(t, shape.Boundary).Go.(*ir.TypeParam)
		if ok && reusable && !t.Mode().Contraction && !slices.Contains(w.fn.Copied, param) {
			w.fn.Copied = append(w.fn.Copied, param)
		}
		return
	case *core.Up:
		if len(t.Context) > 0 {
			return
		}
	case *core.Data:
		if !seen[t.Decl] {
			seen[t.Decl] = true
			for _, con := range t.Decl.Cons {
				for _, field := range t.Fields(con) {
					w.noteCopies(field, reusable || t.Mode().Contraction, seen)
				}
			}
			return
		}
	}
	core.EachPart(typ, func(part core.Type) { w.noteCopies(part, reusable || typ.Mode().Contraction, seen) })
}

// spendTags returns v with a slice for each tag, so that a spent one panics
// before anything is written.
func (w *wrapper) spendTags(v value) value {
	switch v := v.(type) {
	case *tuple:
		for i, elem := range v.elems {
			v.elems[i] = w.spendTags(elem)
		}
	case ready:
		return ready{w.spendTags(v.result)}
	case *dynamic:
		if v.shape.Kind == shape.Array {
			xs := w.slice(v)
			w.unbound = append(w.unbound, xs.held)
			return xs
		}
	}
	return v
}

// noteBorrowing records which slices of an export are borrowed, as they are first bound.
func (l *lowerer) noteBorrowing(v *core.Var, x value) {
	anyLeaf(settled(x), func(leaf value) bool {
		if xs, ok := leaf.(*dynamic); ok && slices.Contains(l.unbound, xs.held) {
			l.unbound = slices.DeleteFunc(l.unbound, func(held *ir.Value) bool { return held == xs.held })
			l.borrowed[xs.held] = v.Borrowed
		}
		return false
	})
}

// nameTags gives each tag the name that its slice has taken.
func nameTags(fn *ir.Func) {
	arrays, _ := arraysOf(fn)
	for _, xs := range arrays {
		if spend := xs.From(ir.OpSpend); spend != nil {
			spend.Args[0].Name, xs.Name = xs.Name, xs.Name+"Elems"
			if len(arrays) == 1 {
				xs.Name = "elems"
			}
		}
	}
}

// A typeParamKey lets exports share type parameters, and so generic helpers.
type typeParamKey struct {
	name  string
	index int
}

func (w *wrapper) typeParameter(v *core.Var) core.Type {
	switch {
	case shape.IsNumber(v):
		panic(w.unspellable("it leaves the number type %s open", v.Name).
			Hintf("export it once for each number type that you need, as in: export F32 = f Float32;;"))
	case shape.TakesTypeArguments(v.Kind):
		panic(w.unspellable("its type parameter %s takes type arguments itself", v.Name).
			Hintf("apply the definition to a type template in the export"))
	}
	key := typeParamKey{v.Name, len(w.fn.TypeParams)}
	if w.typeParams[key] == nil {
		w.typeParams[key] = &ir.TypeParam{Name: v.Name}
	}
	w.fn.TypeParams = append(w.fn.TypeParams, w.typeParams[key])
	return w.shapes.Param(v, w.typeParams[key])
}

// boundary returns the shape of a parameter or the result, if Go can spell it,
// and marks the data types in it as public.
func (w *wrapper) boundary(typ core.Type, role string) *shape.Shape {
	s := w.shapes.Of(typ, shape.Boundary)
	shape.Walk([]*shape.Shape{s}, func(s *shape.Shape) (fields []*shape.Shape) {
		if s.TakesTypes() {
			panic(w.unspellable("its %s holds a polymorphic function or template", role).
				Hintf("Go's function values have no type parameters; fix the type, or pass the function in Elevator and export the result"))
		}
		if s.Kind != shape.Data {
			return nil
		}
		if decl := s.Source.(*core.Data).Decl; w.shapes.Irregular(decl) {
			panic(w.unspellable("its %s holds a %s, whose type arguments grow with each level or take type arguments", role, decl.Family.Name).
				Notef(decl.Family.Span, "%s is declared here", decl.Family.Name).
				Hintf("Go has no such generic types; keep it inside Elevator, and convert it to a plain data type for Go"))
		}
		s.Go.(*ir.Data).Decl.Public = true
		for con := range s.Cons() {
			fields = append(fields, w.shapes.Fields(s, con)...)
		}
		return fields
	})
	return s
}

func (w *wrapper) unspellable(format string, args ...any) *source.Diagnostic {
	return source.Errorf(w.fn.Span, "Go cannot spell the type of "+w.fn.Name+": "+format, args...)
}
