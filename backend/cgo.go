package backend

// A package that uses cgo cannot hold Go assembly. So the files of the routines
// move into an internal package, and functions of the old names forward to them.
// That package cannot import the user's, so its routines take predeclared types
// alone.

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/num"
)

// routineCalls holds a call of each routine, by the routine's name.
type routineCalls map[string]*ir.Instr

// moveAssembly returns files as a package with cgo needs them.
func moveAssembly(files []File, program *ir.Program, config Config) ([]File, error) {
	portable := slices.IndexFunc(files, func(f File) bool { return f.Name == config.Stem+"_other.go" })
	if portable < 0 {
		return files, nil
	}
	if config.PackagePath == "" {
		return nil, errors.New("a package with cgo needs an internal package for its assembly, and so a module: run go mod init NAME")
	}
	calls := routineCalls{}
	for _, f := range program.Funcs {
		for in := range f.Body.All() {
			if in.Op == ir.OpRoutine {
				calls[in.Routine.Name] = in
			}
		}
	}
	forwarders, err := calls.forwarders(files[portable].Content, config)
	if err != nil {
		return nil, err
	}
	moved := []File{files[0], {config.Stem + "_cgo.go", forwarders}}
	header := genfile.Header(path.Join("../..", config.Source))
	for _, file := range files[1:] {
		content := bytes.Replace(file.Content, []byte(genfile.Header(config.Source)), []byte(header), 1)
		if path.Ext(file.Name) == ".go" {
			if content, err = calls.declareElsewhere(content); err != nil {
				return nil, err
			}
		}
		moved = append(moved, File{path.Join(genfile.InternalDir, file.Name), calls.export(content)})
	}
	return moved, nil
}

var word = regexp.MustCompile(`[\pL\pN_]+`)

// export capitalises the names of the routines in Go or assembly.
func (calls routineCalls) export(text []byte) []byte {
	return word.ReplaceAllFunc(text, func(name []byte) []byte {
		if calls[string(name)] == nil {
			return name
		}
		return []byte(exported(string(name)))
	})
}

func exported(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if upper := string(unicode.ToUpper(first)) + name[size:]; token.IsExported(upper) {
		return upper
	}
	return "X" + name
}

// declareElsewhere fits a file that declares routines to the internal package.
func (calls routineCalls) declareElsewhere(text []byte) ([]byte, error) {
	file, err := goedit.Parse(text)
	if err != nil {
		return nil, err
	}
	file.Replace(file.Syntax.Name, path.Base(genfile.InternalDir))
	clear(file.Imports) // they served the types alone
	for _, routine := range calls.declaredIn(file) {
		call := calls[routine.Name.Name]
		for _, slot := range slices.Concat(slots(routine.Type.Params, call.Args), slots(routine.Type.Results, call.Results)) {
			file.Replace(slot.written, slot.plain)
		}
	}
	return file.Bytes()
}

// forwarders turns the portable stand-ins for the routines into functions that
// call the internal package, in every build.
func (calls routineCalls) forwarders(standIns []byte, config Config) ([]byte, error) {
	file, err := goedit.Parse(standIns)
	if err != nil {
		return nil, err
	}
	for _, group := range file.Syntax.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//go:build ") {
				file.Replace(comment, "// The assembly is in an internal package, since this one uses cgo.")
			}
		}
	}
	taken := goedit.Names(file.Syntax)
	maps.Copy(taken, config.Taken)
	imported := func(path string) string { return file.Imports.Add(path, func(name string) bool { return taken[name] }) }
	for _, routine := range calls.declaredIn(file) {
		call := calls[routine.Name.Name]
		var args, results, converted []string
		for _, slot := range slots(routine.Type.Params, call.Args) {
			switch {
			case slot.isPlain():
				args = append(args, slot.name)
			case strings.HasPrefix(slot.plain, "[]"):
				args = append(args, fmt.Sprintf("*(*%s)(%s.Pointer(&%s))", slot.plain, imported("unsafe"), slot.name))
			default:
				args = append(args, slot.plain+"("+slot.name+")")
			}
		}
		for i, slot := range slots(routine.Type.Results, call.Results) {
			name := fmt.Sprint("r", i)
			for taken[name] {
				name += "_"
			}
			results = append(results, name)
			converted = append(converted, file.Text(slot.written.Pos(), slot.written.End())+"("+name+")")
		}
		body := fmt.Sprintf("%s.%s(%s)", imported(config.PackagePath+"/"+genfile.InternalDir), exported(routine.Name.Name), strings.Join(args, ", "))
		if slices.ContainsFunc(slots(routine.Type.Results, call.Results), func(s slot) bool { return !s.isPlain() }) {
			body = strings.Join(results, ", ") + " := " + body + "\nreturn " + strings.Join(converted, ", ")
		} else if len(results) > 0 {
			body = "return " + body
		}
		file.Replace(routine.Body, "{\n"+body+"\n}")
	}
	return file.Bytes()
}

func (calls routineCalls) declaredIn(file *goedit.File) (routines []*ast.FuncDecl) {
	for _, decl := range file.Syntax.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && calls[f.Name.Name] != nil {
			routines = append(routines, f)
		}
	}
	return routines
}

// A slot is a parameter or a result of a routine.
type slot struct {
	name string
	// written is its type in the user's package, and plain a predeclared type
	// that assembly cannot tell from it.
	written ast.Expr
	plain   string
}

func (s slot) isPlain() bool { return types.ExprString(s.written) == s.plain }

// slots pairs the fields of a signature with the values of a call.
func slots(fields *ast.FieldList, values []*ir.Value) (all []slot) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		for i := range max(len(field.Names), 1) {
			s := slot{written: field.Type, plain: plainType(values[len(all)].Type)}
			if field.Names != nil {
				s.name = field.Names[i].Name
			}
			all = append(all, s)
		}
	}
	return all
}

func plainType(t ir.Type) string {
	switch t := t.(type) {
	case *ir.Slice:
		return "[]" + plainType(t.Elem)
	case ir.Scalar:
		if t.Kind != num.Opaque {
			return t.Kind.GoName()
		}
	}
	// This is the element of a slice, of which a routine gets the address and the length.
	return "byte"
}
