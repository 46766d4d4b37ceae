package gopkg

import (
	"errors"
	"fmt"
	"go/types"
	"slices"

	"example.com/elevator/internal/num"
)

// parameterised is a named type or an alias.
type parameterised interface {
	Obj() *types.TypeName
	TypeParams() *types.TypeParamList
	TypeArgs() *types.TypeList
}

func kindOf(t types.Type) num.Kind {
	if basic, ok := t.Underlying().(*types.Basic); ok {
		name := types.Typ[basic.Kind()].Name() // uint8 for byte, int32 for rune
		for _, kind := range num.Equatable.Kinds() {
			if kind.GoName() == name {
				return kind
			}
		}
	}
	return num.Opaque
}

var errInvalid = errors.New("invalid type")

// checkWritable reports why code in the target package could not write t.
func (r *resolver) checkWritable(t types.Type) error {
	if t == types.Typ[types.Invalid] {
		return errInvalid
	}
	names, parts := mentions(t)
	for _, name := range names {
		if pkg := name.Pkg(); pkg != nil && pkg != r.target {
			if !name.Exported() {
				return fmt.Errorf("package %q does not export %s", pkg.Path(), name.Name())
			}
			if err := checkVisible(pkg.Path(), r.path); err != nil {
				return err
			}
		}
	}
	for _, part := range parts {
		if err := r.checkWritable(part); err != nil {
			return err
		}
	}
	return nil
}

// mentions returns the names and the types that stand directly in t as Go
// writes it.
func mentions(t types.Type) (names []types.Object, parts []types.Type) {
	switch t := t.(type) {
	case parameterised:
		return []types.Object{t.Obj()}, slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		return nil, []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return nil, []types.Type{t.Elem()}
	case *types.Signature:
		return nil, []types.Type{t.Params(), t.Results()}
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			names, parts = append(names, field), append(parts, field.Type())
		}
	case *types.Interface:
		parts = slices.Collect(t.EmbeddedTypes())
		for method := range t.ExplicitMethods() {
			names, parts = append(names, method), append(parts, method.Type())
		}
	}
	return names, parts
}
