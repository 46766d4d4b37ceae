package golang

// Every data type is a small Go value, in one of three forms:
//
//   - an enumeration, whose constructors have no fields, is an integer;
//   - a small type that does not contain itself is a struct of its fields;
//   - any other type is a struct that embeds a pointer to a cell of its fields.
//
// The structs also hold the number of their constructor, unless there is only
// one or a nil pointer tells the two apart. So a constructor without fields
// never allocates. Constructors share the fields that they can, and since all
// the cells of a type are alike, any of them can be rebuilt in place.

import (
	"slices"
	"strconv"

	"example.com/elevator/backend/internal/ir"
)

// maxInlineWords is the size of the largest type whose fields need no cell.
const maxInlineWords = 8

// A layout is the Go form of a data type.
type layout struct {
	decl        *ir.DataDecl
	enumeration bool
	boxed       bool
	// numbered is set if a value holds the number of its constructor.
	numbered bool
	// zero is the constructor of Go's zero value.
	zero  int
	slots []slot
	// fields holds, for each constructor, the slot of each of its fields.
	fields [][]int
	// words is zero while the layout is being worked out.
	words int

	name, cell string
	cons       []constructor
}

// A slot is a field of the Go struct.
type slot struct {
	name   string
	typ    ir.Type
	shared bool
}

// A constructor holds the Go names for an ir.Con.
type constructor struct {
	// short follows Is and As in the names of methods.
	short string
	name  string
	// made and tested tell what a private type must declare.
	made, tested bool
}

func (f *File) layout(decl *ir.DataDecl) *layout {
	if l := f.layouts[decl]; l != nil {
		// A cell here breaks the cycle that led back to it.
		l.boxed = l.boxed || l.words == 0
		return l
	}
	l := &layout{decl: decl}
	f.layouts[decl] = l
	l.assignSlots()
	words := 1
	for _, s := range l.slots {
		words += f.words(s.typ)
	}
	l.boxed = l.boxed || words > 1+maxInlineWords
	if l.boxed {
		words = 2
	}
	l.words = words

	bare := slices.IndexFunc(decl.Cons, func(con *ir.Con) bool { return len(con.Fields) == 0 })
	l.zero = max(bare, 0)
	l.enumeration = len(l.slots) == 0 && len(decl.Cons) > 0 && len(decl.TypeParams) == 0
	l.numbered = len(decl.Cons) > 2 || len(decl.Cons) == 2 && (!l.boxed || bare < 0)
	return l
}

func (l *layout) assignSlots() {
	for _, con := range l.decl.Cons {
		indexes := make([]int, len(con.Fields))
		used := make([]bool, len(l.slots))
		for i, t := range con.Fields {
			indexes[i] = len(l.slots)
			for j := range used {
				if !used[j] && ir.Identical(l.slots[j].typ, t) {
					indexes[i], used[j], l.slots[j].shared = j, true, true
					break
				}
			}
			if indexes[i] == len(l.slots) {
				l.slots = append(l.slots, slot{typ: t})
			}
		}
		l.fields = append(l.fields, indexes)
	}
}

// words estimates the size of t.
func (f *File) words(t ir.Type) int {
	words := 0
	switch t := t.(type) {
	case *ir.Data:
		l := f.layout(t.Decl)
		for _, arg := range t.Args {
			words += f.words(arg) - 1
		}
		if l.boxed {
			return 2
		}
		return l.words + words
	case *ir.Struct:
		for _, field := range t.Fields {
			words += f.words(field)
		}
	case *ir.Tag, ir.Any:
		return 2
	}
	return max(words, 1)
}

// number returns what a value made by con holds, which is zero for l.zero.
func (l *layout) number(con *ir.Con) int {
	switch {
	case con.Index == l.zero:
		return 0
	case con.Index < l.zero:
		return con.Index + 1
	}
	return con.Index
}

// field returns the Go name of a field of con.
func (l *layout) field(con *ir.Con, i int) string { return l.slots[l.fields[con.Index][i]].name }

func (f *File) nameData(l *layout) {
	name := upperFirst(identifier(l.decl.Name, "Data"))
	used := map[string]bool{}
	unique := func(hint string) string {
		i := 0
		for used[numbered(hint, i)] {
			i++
		}
		used[numbered(hint, i)] = true
		return numbered(hint, i)
	}
	for _, con := range l.decl.Cons {
		short := unique(upperFirst(identifier(con.Name, "Con")))
		l.cons = append(l.cons, constructor{short: short})
		for i, index := range l.fields[con.Index] {
			if s := &l.slots[index]; !s.shared {
				s.name = unique(lowerFirst(short) + strconv.Itoa(i))
			} else if s.name == "" {
				s.name = unique("field" + strconv.Itoa(index))
			}
		}
	}
	if l.boxed {
		l.cell = f.names.private(name + "Cell")
	}
	if l.decl.Public {
		f.namePublicData(l, name)
		return
	}
	l.name = f.names.private(name)
	for i := range l.cons {
		l.cons[i].name = f.names.private(name + l.cons[i].short)
	}
}

// namePublicData gives a type its own name if the source file declares it and
// the package has room for it. Otherwise the name of the file comes first, since
// other files may require the same module.
func (f *File) namePublicData(l *layout, name string) {
	fits := func(name string) bool {
		return f.names.isFree(name) &&
			!slices.ContainsFunc(l.cons, func(con constructor) bool { return !f.names.isFree(name + con.short) })
	}
	l.name = name
	if l.decl.Span.File != f.program.File || !fits(name) {
		name = upperFirst(camelCase(identifier(f.names.suffix, ""))) + name
		l.name = name
	}
	for i := 1; !fits(l.name); i++ {
		l.name = numbered(name, i)
	}
	f.names.global[l.name] = true
	for i := range l.cons {
		l.cons[i].name = l.name + l.cons[i].short
		f.names.global[l.cons[i].name] = true
	}
}

// rebuiltTypes returns the data types whose cells p changes in place.
func rebuiltTypes(p *ir.Program) map[*ir.DataDecl]bool {
	rebuilt := map[*ir.DataDecl]bool{}
	for _, fn := range p.Funcs {
		for in := range fn.Body.All() {
			if in.Op == ir.OpRebuild {
				rebuilt[in.Con.Decl] = true
			}
		}
	}
	return rebuilt
}
