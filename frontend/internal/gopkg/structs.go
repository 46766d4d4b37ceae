package gopkg

import (
	"go/ast"
	"go/types"
	"slices"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/source"
)

// structOf describes t, whose underlying type is s.
func (r *resolver) structOf(t types.Type, s *types.Struct) *gotype.Struct {
	described := &gotype.Struct{Paths: map[string][]*gotype.Field{}}
	sizes := types.SizesFor("gc", referenceArch)
	fields := slices.Collect(s.Fields())
	offsets := sizes.Offsetsof(fields)
	for i, field := range fields {
		fieldType, failure := r.convert(source.Span{}, field.Name(), field.Type())
		if failure != nil || field.Name() == "_" || !field.Exported() && field.Pkg() != r.target {
			described.Hidden = append(described.Hidden, field.Name())
			continue
		}
		visible := &gotype.Field{Name: field.Name(), Type: fieldType, Offset: offsets[i]}
		described.Fields = append(described.Fields, visible)
		described.Paths[visible.Name] = []*gotype.Field{visible}
		if !field.Embedded() || fieldType.Struct == nil {
			continue
		}
		for name, path := range fieldType.Struct.Paths {
			// Go decides whether the name is hidden by another, or ambiguous.
			selected, index, _ := types.LookupFieldOrMethod(t, true, r.target, name)
			if _, isField := selected.(*types.Var); isField && index[0] == i {
				described.Paths[name] = append([]*gotype.Field{visible}, path...)
			}
		}
	}
	if r.hasOneLayout(t) {
		described.Size = max(sizes.Sizeof(t), 0) // negative if it overflows
	}
	return described
}

// hasOneLayout reports whether t is surely laid out as on the reference platform
// wherever words have 64 bits.
func (r *resolver) hasOneLayout(t types.Type) bool {
	switch t := t.(type) {
	case parameterised:
		for argument := range t.TypeArgs().Types() {
			if !r.hasOneLayout(argument) {
				return false
			}
		}
		pkg := t.Obj().Pkg()
		if pkg == nil {
			return true
		}
		owner := r.source
		if pkg != r.target {
			owner = owner.open(pkg.Path())
		}
		return owner.isInvariant(t.Obj().Name())
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return !r.hasOneLayout(field.Type()) })
	case *types.Array:
		return false // its length may come from a constant that varies
	}
	return t != types.Typ[types.Invalid]
}

// isInvariant reports whether name has one declaration for all builds, as has
// everything that its layout or value depends on.
func (p *Package) isInvariant(name string) bool {
	all := p.declarations(name)
	// A lone declaration that needs only cgo is the same wherever it exists.
	varies := func(decl declaration) bool {
		x := p.constraintOf(decl.file)
		return x != nil && (len(all) > 1 || x.String() != "cgo")
	}
	if len(all) == 0 || slices.ContainsFunc(all, varies) {
		return false
	}
	if invariant, known := p.invariant[all[0].node]; known {
		return invariant
	}
	invariant := true
	p.invariant[all[0].node] = true // a declaration mentions its own name
	var visit func(node ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.StarExpr, *ast.FuncType, *ast.MapType, *ast.ChanType, *ast.InterfaceType:
			return false // their sizes do not depend on their parts
		case *ast.ArrayType:
			return node.Len != nil
		case *ast.Field:
			ast.Inspect(node.Type, visit)
			return false
		case *ast.Ident:
			invariant = invariant && (p.declarations(node.Name) == nil || p.isInvariant(node.Name))
		case *ast.SelectorExpr:
			qualifier, ok := node.X.(*ast.Ident)
			invariant = invariant && ok && slices.ContainsFunc(importsNamed(all[0].file, qualifier.Name), func(path string) bool {
				return p.open(path).isInvariant(node.Sel.Name)
			})
			return false
		}
		return true
	}
	ast.Inspect(all[0].node, visit)
	// A dot import hides where a name comes from.
	invariant = invariant && importsNamed(all[0].file, ".") == nil
	p.invariant[all[0].node] = invariant
	return invariant
}
