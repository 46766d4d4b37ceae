package elab

// This file holds the top-level names of each file, and finds them.

import (
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

type module struct {
	file        *syntax.File
	definitions []*global
	dataTypes   []*namedType

	values map[string]*global
	types  map[string]*namedType
	// owners holds the data types that have a constructor of each name.
	owners map[string][]*namedType
	// bad holds the names of declarations that the frontend refused.
	bad map[string]bool
	// incomplete is set if there are any such declarations.
	incomplete bool
	// layers lists the modules in sight, nearest first. A nearer one shadows.
	layers [][]*module
}

// A global is a definition, or an extern function or constant.
type global struct {
	module *module
	name   *syntax.Ident
	def    *syntax.Def
	extern *syntax.Extern

	home      *instance
	instances []*instance
	guesses   guesses
	variant   variant
	// functionData caches hasFunctionData.
	functionData *bool
	// functionSources lists the static data with functions that its body takes apart.
	functionSources []syntax.Expr
	// replacement, if set, is the variant that stands for it everywhere.
	replacement *global
	variants    map[variant]*global
	// shifting caches shiftingOf.
	shifting *shifting
}

func (c *Checker) declareModules() {
	for _, file := range c.program.Files {
		c.modules[file] = c.declare(file)
	}
	c.main = c.modules[c.program.Main]
	if prelude := c.modules[c.program.Prelude]; prelude != nil {
		c.library = slices.Concat(c.required(prelude, nil)...)
	}
	for _, m := range c.modules {
		m.layers = append(c.required(m, c.library), c.library)
	}
}

// required returns m and the modules that it requires, by distance.
func (c *Checker) required(m *module, except []*module) (layers [][]*module) {
	seen := map[*module]bool{m: true, nil: true}
	for _, skipped := range except {
		seen[skipped] = true
	}
	for layer := []*module{m}; len(layer) > 0; {
		layers = append(layers, layer)
		var next []*module
		for _, from := range layer {
			for _, decl := range from.file.Decls {
				if r, ok := decl.(*syntax.Require); ok && !seen[c.modules[r.File]] {
					seen[c.modules[r.File]] = true
					next = append(next, c.modules[r.File])
				}
			}
		}
		layer = next
	}
	return layers
}

func (c *Checker) declare(file *syntax.File) *module {
	m := &module{
		file:   file,
		values: make(map[string]*global, len(file.Decls)),
		types:  map[string]*namedType{},
		owners: map[string][]*namedType{},
		bad:    map[string]bool{},
	}
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *syntax.Def:
			if g := (&global{module: m, name: d.Name, def: d}); c.declareValue(g) {
				m.definitions = append(m.definitions, g)
			}
		case *syntax.Data:
			c.declareData(m, d)
		case *syntax.Extern:
			c.declareExtern(m, d)
		case *syntax.BadDecl:
			m.incomplete = true
			for _, id := range d.Names {
				m.bad[id.Name] = true
			}
		}
	}
	return m
}

func (c *Checker) declareValue(g *global) bool {
	if old := g.module.values[g.name.Name]; old != nil {
		d := redeclared(g.name, old.name.Span)
		if g.def != nil && g.def.Export && old.def != nil && !old.def.Export {
			d.Hintf("an export is a definition too, so it needs a name of its own")
		}
		c.report(d)
		return false
	}
	g.module.values[g.name.Name] = g
	return true
}

func (c *Checker) declareType(t *namedType) bool {
	if old := t.module.types[t.name.Name]; old != nil {
		c.report(redeclared(t.name, old.name.Span))
		return false
	}
	if isTypeFormer(t.name.Name) {
		c.report(source.Errorf(t.name.Span, "%s is built in, and cannot name a type", t.name.Name))
		return false
	}
	t.module.types[t.name.Name] = t
	return true
}

func isTypeFormer(name string) bool {
	return name == "Type" || name == "Up" || name == "Down" || name == "Array"
}

func (c *Checker) declareData(m *module, d *syntax.Data) {
	family := &core.Family{Name: d.Name.Name, Span: d.Name.Span, Doc: d.Doc, List: m.file.Source.Library && d.Name.Name == "List"}
	t := &namedType{module: m, name: d.Name, data: d, family: family, cons: map[string]int{}}
	if !c.declareType(t) {
		return
	}
	m.dataTypes = append(m.dataTypes, t)
	c.families[family] = t
	for i, con := range d.Cons {
		if old, ok := t.cons[con.Name.Name]; ok {
			c.report(redeclared(con.Name, d.Cons[old].Name.Span))
			continue
		}
		t.cons[con.Name.Name] = i
		m.owners[con.Name.Name] = append(m.owners[con.Name.Name], t)
	}
}

func (c *Checker) declareExtern(m *module, d *syntax.Extern) {
	switch {
	case d.Func != nil || d.Const != nil:
		c.declareValue(&global{module: m, name: d.Name, extern: d})
	case d.Type != nil:
		c.declareType(&namedType{module: m, name: d.Name, base: core.BaseOf(d.Type)})
	default:
		m.incomplete, m.bad[d.Name.Name] = true, true
	}
}

func redeclared(id *syntax.Ident, first source.Span) *source.Diagnostic {
	if first.File == nil {
		return source.Errorf(id.Span, "%s is built in, and cannot be declared again", id.Name)
	}
	return source.Errorf(id.Span, "%s is declared twice", id.Name).Notef(first, "first declared here")
}

// nearest returns what the nearest modules that declare name have under it.
func nearest[T any](from *module, name string, find func(*module) []T) []T {
	for _, layer := range from.layers {
		var found []T
		for _, m := range layer {
			if m.bad[name] {
				panic(echo)
			}
			if from.file.Source.Library || !m.hides(name) {
				found = append(found, find(m)...)
			}
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

// hides reports whether name is private to the library, of which m is a part.
func (m *module) hides(name string) bool { return m.file.Source.Library && isHelper(name) }

// isHelper reports whether a name of the library, or a builtin, is for the library alone.
func isHelper(name string) bool { return strings.HasSuffix(name, "'") }

func present[T any](x *T) []*T {
	if x == nil {
		return nil
	}
	return []*T{x}
}

// value returns the global that id names, or nil. Of two with one name, a call
// on an array takes the one that borrows: that is how map serves both lists and
// arrays.
func (m *module) value(id *syntax.Ident, lends bool) *global {
	if g := m.values[id.Name]; g != nil && !m.file.Source.Library {
		return g
	}
	found := nearest(m, id.Name, func(m *module) []*global { return present(m.values[id.Name]) })
	if len(found) > 1 {
		if fitting := slices.DeleteFunc(slices.Clone(found), func(g *global) bool { return g.borrows() != lends }); len(fitting) > 0 {
			found = fitting
		}
	}
	if len(found) > 1 {
		panic(ambiguous(id, found[0].name.Span, found[1].name.Span))
	}
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

func (g *global) borrows() bool {
	return g.def != nil && slices.ContainsFunc(g.def.Params, func(p *syntax.Param) bool { return p.Borrowed })
}

// typeNamed returns the declared or built-in type that id names, or nil.
func (m *module) typeNamed(id *syntax.Ident) *namedType {
	found := nearest(m, id.Name, func(m *module) []*namedType { return present(m.types[id.Name]) })
	switch len(found) {
	case 0:
		return builtinTypes[id.Name]
	case 1:
		return found[0]
	}
	panic(ambiguous(id, found[0].name.Span, found[1].name.Span))
}

var builtinTypes = func() map[string]*namedType {
	types := map[string]*namedType{}
	for _, k := range num.Equatable.Kinds() {
		types[k.String()] = &namedType{name: &syntax.Ident{Name: k.String()}, base: core.Base{Kind: k}}
	}
	return types
}()

// constructorOwners returns the data types with a constructor that id names.
func (m *module) constructorOwners(id *syntax.Ident) []*namedType {
	return nearest(m, id.Name, func(m *module) []*namedType { return m.owners[id.Name] })
}

func ambiguous(id *syntax.Ident, first, second source.Span) *source.Diagnostic {
	return source.Errorf(id.Span, "%s is ambiguous", id.Name).
		Notef(first, "it is declared here").Notef(second, "and here")
}

// libraryValue returns a definition of the library's list module.
func (c *Checker) libraryValue(name string) *global { return c.listType().module.values[name] }

func (c *Checker) listType() *namedType {
	for _, m := range c.library {
		if t := m.types["List"]; t != nil {
			return t
		}
	}
	panic("the library declares no List")
}
