package golang

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
)

// numberField holds the number of a value's constructor.
const numberField = "con"

// dataDeclarations returns the Go type for l with its constructors and methods.
// A private type gets only those that the code uses.
func (f *File) dataDeclarations(l *layout) []jen.Code {
	f.at = l.decl.Span
	if l.enumeration {
		return f.enumeration(l)
	}
	defer f.names.open()()
	d := dataPrinter{File: f, l: l, params: f.typeParams(l.decl.TypeParams)}
	d.args = each(l.decl.TypeParams, func(param *ir.TypeParam) jen.Code { return f.Type(param) })
	d.receiver = f.names.local(lowerFirst(string([]rune(l.name)[0])))

	declarations := d.types()
	for _, con := range l.decl.Cons {
		if l.decl.Public || l.cons[con.Index].made {
			declarations = append(declarations, d.constructor(con))
		}
		if l.decl.Public || l.cons[con.Index].tested {
			declarations = append(declarations, d.test(con))
		}
		if l.decl.Public && len(con.Fields) > 0 {
			declarations = append(declarations, d.accessor(con))
		}
	}
	return declarations
}

func (l *layout) doc() *jen.Statement {
	names := make([]string, len(l.cons))
	for i, con := range l.cons {
		names[i] = con.name
	}
	switch {
	case len(names) == 0:
		return comment(cmp.Or(l.decl.Doc, l.name+" has no values."))
	case l.enumeration || len(names) > 4:
		return comment(cmp.Or(l.decl.Doc, fmt.Sprintf("%s is the data type %s.", l.name, l.decl.Name)))
	}
	return comment(cmp.Or(l.decl.Doc, fmt.Sprintf("%s is made by %s.", l.name, strings.Join(names, " or "))))
}

func (f *File) numberType(l *layout) jen.Code {
	if len(l.cons) > math.MaxUint8+1 {
		return f.builtin("uint32")
	}
	return f.builtin("uint8")
}

func (f *File) enumeration(l *layout) []jen.Code {
	constants := make([]jen.Code, len(l.cons))
	for i, con := range l.cons {
		constants[i] = jen.Id(con.name).Id(l.name).Op("=").Lit(i)
	}
	return []jen.Code{
		l.doc().Type().Id(l.name).Add(f.numberType(l)),
		comment("The values of " + l.name + ".").Const().Defs(constants...),
	}
}

// A dataPrinter prints the declarations of a data type that is a struct.
type dataPrinter struct {
	*File
	l *layout
	// params declares the type parameters, and args passes them on.
	params, args []jen.Code
	receiver     string
}

func (d *dataPrinter) self() *jen.Statement { return jen.Id(d.l.name).Types(d.args...) }

func (d *dataPrinter) types() []jen.Code {
	var head []jen.Code
	if d.l.numbered {
		head = append(head, jen.Id(numberField).Add(d.numberType(d.l)))
	}
	fields := each(d.l.slots, func(s slot) jen.Code { return jen.Id(s.name).Add(d.Type(s.typ)) })
	declaration := d.l.doc().Type().Id(d.l.name).Types(d.params...)
	if !d.l.boxed {
		return []jen.Code{declaration.Struct(append(head, fields...)...)}
	}
	return []jen.Code{
		declaration.Struct(append(head, jen.Op("*").Id(d.l.cell).Types(d.args...))...),
		jen.Type().Id(d.l.cell).Types(d.params...).Struct(fields...),
	}
}

// fieldVariables returns a new name and a declaration for each field of con.
func (d *dataPrinter) fieldVariables(con *ir.Con) (names []string, declarations []jen.Code) {
	for i := range con.Fields {
		names = append(names, d.names.local("x"+strconv.Itoa(i)))
	}
	return names, d.parameters(names, con.Fields)
}

// document returns a comment if users see the type.
func (d *dataPrinter) document(format string, args ...any) *jen.Statement {
	if !d.l.decl.Public {
		return jen.Null()
	}
	return comment(fmt.Sprintf(format, args...))
}

func (d *dataPrinter) constructor(con *ir.Con) jen.Code {
	defer d.names.open()()
	names, params := d.fieldVariables(con)
	var head, fields []jen.Code
	if number := d.l.number(con); d.l.numbered && number != 0 {
		head = append(head, jen.Id(numberField).Op(":").Lit(number))
	}
	for i, name := range names {
		fields = append(fields, jen.Id(d.l.field(con, i)).Op(":").Id(name))
	}
	if d.l.boxed && len(fields) > 0 {
		fields = []jen.Code{jen.Id(d.l.cell).Op(":").Op("&").Id(d.l.cell).Types(d.args...).Values(fields...)}
	}
	name := d.l.cons[con.Index].name
	return d.document("%s is the constructor %s.", name, con.Name).
		Func().Id(name).Types(d.params...).Params(params...).Add(d.self()).
		Add(oneLine(jen.Return(d.self().Values(append(head, fields...)...))))
}

func (d *dataPrinter) method(name string) *jen.Statement {
	return jen.Func().Params(jen.Id(d.receiver).Add(d.self())).Id(name).Params()
}

func (d *dataPrinter) test(con *ir.Con) jen.Code {
	var holds jen.Code
	switch {
	case d.l.numbered:
		holds = jen.Id(d.receiver).Dot(numberField).Op("==").Lit(d.l.number(con))
	case len(d.l.cons) == 1:
		holds = d.builtin("true")
	case len(con.Fields) == 0:
		holds = jen.Id(d.receiver).Dot(d.l.cell).Op("==").Add(d.nilCell())
	default:
		holds = jen.Id(d.receiver).Dot(d.l.cell).Op("!=").Add(d.nilCell())
	}
	name := "Is" + d.l.cons[con.Index].short
	return d.document("%s reports whether %s was made by %s.", name, d.receiver, con.Name).
		Add(d.method(name), d.builtin("bool"), oneLine(jen.Return(holds)))
}

func (d *dataPrinter) nilCell() jen.Code {
	if d.config.Taken["nil"] {
		return jen.Parens(d.self().Values()).Dot(d.l.cell)
	}
	return jen.Nil()
}

func (d *dataPrinter) accessor(con *ir.Con) jen.Code {
	defer d.names.open()()
	names, results := d.fieldVariables(con)
	var fields []jen.Code
	for i := range names {
		fields = append(fields, jen.Id(d.receiver).Dot(d.l.field(con, i)))
	}
	short := d.l.cons[con.Index].short
	return d.document("As%s returns the fields of %s, if it was made by %s.", short, d.receiver, con.Name).
		Add(d.method("As"+short)).Params(append(results, jen.Id(d.names.local("ok")).Add(d.builtin("bool")))...).
		Block(
			jen.If(jen.Op("!").Id(d.receiver).Dot("Is"+short).Call()).Block(jen.Return()),
			jen.Return(append(fields, d.builtin("true"))...),
		)
}
