package golang

import (
	"go/types"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Type returns the Go spelling of t.
func (f *File) Type(t ir.Type) jen.Code {
	switch t := t.(type) {
	case ir.Scalar:
		if t.Go != nil {
			return f.goType(t.Go)
		}
		return f.builtin(t.Kind.GoName())
	case *ir.Slice:
		return jen.Index().Add(f.Type(t.Elem))
	case *ir.Tag:
		return f.qualified(linearPath, "Array").Types(f.Type(t.Elem))
	case *ir.Lease:
		return f.qualified(linearPath, "Lease").Types(f.Type(t.Elem))
	case *ir.Signature:
		return jen.Func().Params(each(t.Params, f.Type)...).Add(resultList(each(t.Results, f.Type)))
	case *ir.Struct:
		fields := make([]jen.Code, len(t.Fields))
		for i, field := range t.Fields {
			fields[i] = jen.Id(fieldName(i)).Add(f.Type(field))
		}
		return jen.Struct(fields...)
	case *ir.Data:
		return jen.Id(f.layouts[t.Decl].name).Types(each(t.Args, f.Type)...)
	case *ir.TypeParam:
		return jen.Id(f.params[t])
	}
	return f.builtin("any")
}

func fieldName(i int) string { return "F" + strconv.Itoa(i) }

func resultList(results []jen.Code) jen.Code {
	if len(results) > 1 {
		return jen.Params(results...)
	}
	return jen.Null().Add(results...)
}

// each returns the code of each of items.
func each[T any](items []T, code func(T) jen.Code) []jen.Code {
	codes := make([]jen.Code, len(items))
	for i, item := range items {
		codes[i] = code(item)
	}
	return codes
}

// typeParams names params, until the current scope closes, and returns their declarations.
func (f *File) typeParams(params []*ir.TypeParam) []jen.Code {
	list := each(params, func(param *ir.TypeParam) jen.Code {
		f.params[param] = f.names.local(upperFirst(identifier(param.Name, "T")))
		return jen.Id(f.params[param])
	})
	if last := len(list) - 1; last >= 0 {
		list[last] = jen.Add(list[last], f.builtin("any"))
	}
	return list
}

// mayBeInterface reports whether a value of type t may be a nil interface,
// which a type assertion refuses.
func mayBeInterface(t ir.Type) bool {
	switch t := t.(type) {
	case ir.Scalar:
		return t.Kind == num.Opaque && types.IsInterface(t.Go)
	case *ir.TypeParam, ir.Any:
		return true
	}
	return false
}

// goType spells a type that an extern brought in.
func (f *File) goType(t types.Type) jen.Code {
	switch t := t.(type) {
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return f.qualified("unsafe", "Pointer")
		}
		return f.builtin(t.Name())
	case *types.Named:
		return f.object(t.Obj()).Types(each(slices.Collect(t.TypeArgs().Types()), f.goType)...)
	case *types.Alias:
		if obj := t.Obj(); obj.Pkg() != nil && obj.Pkg().Path() != f.config.PackagePath && !obj.Exported() {
			return f.goType(t.Rhs())
		}
		return f.object(t.Obj()).Types(each(slices.Collect(t.TypeArgs().Types()), f.goType)...)
	case *types.Pointer:
		return jen.Op("*").Add(f.goType(t.Elem()))
	case *types.Slice:
		return jen.Index().Add(f.goType(t.Elem()))
	case *types.Array:
		return jen.Index(jen.Id(strconv.FormatInt(t.Len(), 10))).Add(f.goType(t.Elem()))
	case *types.Map:
		return jen.Map(f.goType(t.Key())).Add(f.goType(t.Elem()))
	case *types.Chan:
		return f.goChan(t)
	case *types.Signature:
		return jen.Func().Add(f.goSignature(t))
	case *types.Struct:
		return f.goStruct(t)
	}
	return f.goInterface(t.Underlying().(*types.Interface))
}

func (f *File) goChan(t *types.Chan) jen.Code {
	elem := f.goType(t.Elem())
	if _, nested := t.Elem().(*types.Chan); nested {
		elem = jen.Parens(elem)
	}
	switch t.Dir() {
	case types.SendOnly:
		return jen.Chan().Op("<-").Add(elem)
	case types.RecvOnly:
		return jen.Op("<-").Chan().Add(elem)
	}
	return jen.Chan().Add(elem)
}

func (f *File) goSignature(t *types.Signature) jen.Code {
	typeOf := func(v *types.Var) jen.Code { return f.goType(v.Type()) }
	params := each(slices.Collect(t.Params().Variables()), typeOf)
	if last := len(params) - 1; t.Variadic() {
		params[last] = jen.Op("...").Add(f.goType(t.Params().At(last).Type().(*types.Slice).Elem()))
	}
	return jen.Params(params...).Add(resultList(each(slices.Collect(t.Results().Variables()), typeOf)))
}

func (f *File) goStruct(t *types.Struct) jen.Code {
	fields := make([]jen.Code, t.NumFields())
	for i := range fields {
		field := jen.Null()
		if !t.Field(i).Embedded() {
			field.Id(t.Field(i).Name())
		}
		field.Add(f.goType(t.Field(i).Type()))
		if tag := t.Tag(i); tag != "" {
			field.Lit(tag)
		}
		fields[i] = field
	}
	return jen.Struct(fields...)
}

func (f *File) goInterface(t *types.Interface) jen.Code {
	elements := each(slices.Collect(t.EmbeddedTypes()), f.goType)
	for method := range t.ExplicitMethods() {
		elements = append(elements, jen.Id(method.Name()).Add(f.goSignature(method.Signature())))
	}
	return jen.Interface(elements...)
}

// usedData returns the data types that Go code can see or that p still mentions.
func usedData(p *ir.Program) []*ir.DataDecl {
	seen, used := map[ir.Type]bool{}, map[*ir.DataDecl]bool{}
	var visit func(ts ...ir.Type)
	use := func(decl *ir.DataDecl) {
		if !used[decl] {
			used[decl] = true
			for _, con := range decl.Cons {
				visit(con.Fields...)
			}
		}
	}
	visit = func(ts ...ir.Type) {
		for _, t := range ts {
			if _, isScalar := t.(ir.Scalar); isScalar || seen[t] {
				continue
			}
			seen[t] = true
			if data, ok := t.(*ir.Data); ok {
				use(data.Decl)
			}
			visit(ir.Parts(t)...)
		}
	}
	for _, decl := range p.Data {
		if decl.Public {
			use(decl)
		}
	}
	for _, fn := range p.Funcs {
		visit(fn.Results...)
		for b := range fn.Body.Blocks() {
			for v := range b.Defined() {
				visit(v.Type)
			}
			for _, in := range b.Instrs {
				visit(in.TypeArgs...)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Data), func(decl *ir.DataDecl) bool { return !used[decl] })
}
