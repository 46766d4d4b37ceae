package gopkg

import (
	"go/constant"
	"go/token"
	"go/types"
	"runtime"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
	"example.com/elevator/internal/syntax"
)

// ResolveExterns fills in the externs of files. One without an import path
// names a declaration of the Go package in dir, whichever file it stands in.
// An extern that fails is reported and left empty.
func ResolveExterns(dir string, files []*syntax.File) error {
	var externs []*syntax.Extern
	for _, file := range files {
		for _, decl := range file.Decls {
			if extern, ok := decl.(*syntax.Extern); ok {
				externs = append(externs, extern)
			}
		}
	}
	if len(externs) == 0 {
		return nil
	}
	target, err := Read(dir)
	if err != nil {
		return source.Errorf(externs[0].Span, "cannot read the Go package: %v", err)
	}
	r := newResolver(target, externs)
	var failures source.Diagnostics
	for _, extern := range externs {
		if failure := r.resolve(extern); failure != nil {
			failures = append(failures, failure)
		}
	}
	return failures.Err()
}

type resolver struct {
	path    string
	source  *Package
	target  *types.Package
	imports imports
	// types maps each types.Type to its one *gotype.Type.
	types typeutil.Map
}

func newResolver(target *Package, externs []*syntax.Extern) *resolver {
	r := &resolver{path: target.Path(), source: target}
	var names, paths []string
	for _, extern := range externs {
		if r.local(extern) {
			names = append(names, extern.GoName.Name)
		} else {
			paths = append(paths, extern.Package)
		}
	}
	r.imports = target.load(append(paths, target.importsBehind(names)...))
	if len(names) > 0 {
		r.target = target.check(r.path, r.imports)
	}
	return r
}

func (r *resolver) local(extern *syntax.Extern) bool {
	return extern.Package == "" || extern.Package == r.path
}

func (r *resolver) resolve(extern *syntax.Extern) *source.Diagnostic {
	object, failure := r.lookUp(extern)
	if failure != nil {
		return failure
	}
	at := extern.GoName.Span
	switch object := object.(type) {
	case *types.Func:
		extern.Func, failure = r.function(at, object)
	case *types.Const:
		extern.Const, extern.Type, failure = r.constant(at, object)
		extern.Converted = object.Type().Underlying() == types.Typ[types.Uintptr]
	case *types.TypeName:
		extern.Type, failure = r.typeName(at, object)
	case *types.Var:
		failure = source.Errorf(at, "%s is a Go variable; an extern is a function, a constant or a type", object.Name()).
			Hintf("pass its value to the export as a parameter")
	default:
		failure = source.Errorf(at, "%s is built into Go; an extern is a function, a constant or a type", object.Name())
	}
	return failure
}

func (r *resolver) lookUp(extern *syntax.Extern) (types.Object, *source.Diagnostic) {
	name, at := extern.GoName.Name, extern.GoName.Span
	if r.local(extern) {
		if object := r.target.Scope().Lookup(name); object != nil {
			return object, nil
		}
		if object, ok := types.Universe.Lookup(name).(*types.TypeName); ok {
			return object, nil
		}
		failure := source.Errorf(at, "the Go package declares no %s", name).
			Hintf("an extern sees the package's handwritten Go, tests aside; for an import, write \"path\".%s", name)
		return nil, suggest(failure, name, r.target.Scope().Names())
	}
	pkg, err := r.imports.Import(extern.Package)
	if err == nil {
		err = checkVisible(extern.Package, r.path)
	}
	if err != nil {
		return nil, source.Errorf(extern.Span, "cannot import %q: %v", extern.Package, err)
	}
	if r.imports.reaches(extern.Package, r.path) {
		return nil, source.Errorf(extern.Span, "cannot import %q: it imports this package, and Go allows no cycle", extern.Package)
	}
	if object := pkg.Scope().Lookup(name); object != nil && object.Exported() {
		return object, nil
	}
	if reason, ok := r.imports.incomplete(extern.Package); ok {
		return nil, source.Errorf(at, "cannot find %s in package %q, which does not parse: %s", name, extern.Package, reason).
			Hintf("this elevator knows the syntax of %s; if the package builds with a newer Go, install elevator again with that", runtime.Version())
	}
	exported := slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool { return !token.IsExported(name) })
	return nil, suggest(source.Errorf(at, "package %q exports no %s", extern.Package, name), name, exported)
}

func suggest(failure *source.Diagnostic, name string, names []string) *source.Diagnostic {
	if closest, ok := spell.Closest(name, names); ok {
		failure.Hintf("did you mean %s?", closest)
	}
	return failure
}

func (r *resolver) function(at source.Span, object *types.Func) (*gotype.Func, *source.Diagnostic) {
	name, signature := object.Name(), object.Signature()
	switch {
	case signature.TypeParams().Len() > 0:
		return nil, source.Errorf(at, "%s is generic, which an extern cannot be", name).
			Hintf("declare a Go function that calls it at the types you need")
	case signature.Variadic():
		return nil, source.Errorf(at, "%s is variadic, which an extern cannot be", name).
			Hintf("declare a Go function that calls it with a fixed number of arguments")
	case signature.Results().Len() == 0:
		return nil, source.Errorf(at, "%s has no result, and an extern is taken as pure, so a call would do nothing", name).
			Hintf("call it from the Go code around the kernel")
	}
	f := &gotype.Func{Name: name}
	if object.Pkg() != r.target {
		f.Package = object.Pkg().Path()
	}
	var failure *source.Diagnostic
	if f.Params, failure = r.tuple(at, name, signature.Params()); failure != nil {
		return nil, failure
	}
	if f.Results, failure = r.tuple(at, name, signature.Results()); failure != nil {
		return nil, failure
	}
	return f, nil
}

func (r *resolver) tuple(at source.Span, name string, tuple *types.Tuple) ([]*gotype.Type, *source.Diagnostic) {
	var converted []*gotype.Type
	for v := range tuple.Variables() {
		if _, isSlice := types.Unalias(v.Type()).(*types.Slice); isSlice {
			return nil, source.Errorf(at, "%s has a slice in its signature, which an extern cannot have: Go code could keep or change a linear array", name).
				Hintf("pass it the elements one at a time, or call it from the Go code around the kernel")
		}
		t, failure := r.convert(at, name, v.Type())
		if failure != nil {
			return nil, failure
		}
		converted = append(converted, t)
	}
	return converted, nil
}

func (r *resolver) constant(at source.Span, object *types.Const) (constant.Value, *gotype.Type, *source.Diagnostic) {
	value := object.Val()
	basic, ok := object.Type().Underlying().(*types.Basic)
	if !ok || value.Kind() == constant.Unknown {
		return nil, nil, doesNotCompile(at, object.Name())
	}
	if basic.Info()&types.IsFloat != 0 {
		value = constant.ToFloat(value)
	}
	// Elevator has no uintptr, which is the type of unsafe.Sizeof.
	if basic.Info()&types.IsUntyped != 0 || basic.Kind() == types.Uintptr {
		return value, nil, nil
	}
	t, failure := r.convert(at, object.Name(), object.Type())
	if failure != nil {
		return nil, nil, failure
	}
	return value, t, nil
}

func (r *resolver) typeName(at source.Span, object *types.TypeName) (*gotype.Type, *source.Diagnostic) {
	name, t := object.Name(), object.Type()
	if generic, ok := t.(parameterised); ok && generic.TypeParams().Len() > generic.TypeArgs().Len() {
		return nil, source.Errorf(at, "%s is generic, which an extern cannot be", name).
			Hintf("name an instance in Go, as in: type %sOfInt = %s[int]", name, name)
	}
	if iface, ok := t.Underlying().(*types.Interface); ok && !iface.IsMethodSet() {
		return nil, source.Errorf(at, "%s is a constraint, not the type of a value", name)
	}
	return r.convert(at, name, t)
}

// convert returns the one *gotype.Type for t, which the declaration of name
// mentions.
func (r *resolver) convert(at source.Span, name string, t types.Type) (*gotype.Type, *source.Diagnostic) {
	if known, ok := r.types.At(t).(*gotype.Type); ok {
		return known, nil
	}
	if t.Underlying() == types.Typ[types.Invalid] {
		return nil, doesNotCompile(at, name)
	}
	// An alias stays only where it is the sole way to write its type.
	if actual := types.Unalias(t); r.checkWritable(actual) == nil {
		t = actual
	} else if err := r.checkWritable(t); err == errInvalid {
		return nil, doesNotCompile(at, name)
	} else if err != nil {
		return nil, source.Errorf(at, "generated code cannot write the type of %s: %v", name, err)
	}
	converted := &gotype.Type{Kind: kindOf(t)}
	if _, predeclared := t.(*types.Basic); !predeclared || converted.Kind == num.Opaque {
		converted.Go = t
	}
	r.types.Set(t, converted)
	if s, ok := t.Underlying().(*types.Struct); ok {
		converted.Struct = r.structOf(t, s)
	}
	return converted, nil
}

func doesNotCompile(at source.Span, name string) *source.Diagnostic {
	return source.Errorf(at, "the Go declaration of %s does not compile", name).
		Hintf("go vet says why; it may not depend on generated code or on cgo")
}
