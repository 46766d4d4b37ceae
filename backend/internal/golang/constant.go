package golang

import (
	"fmt"
	"go/constant"
	"go/token"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// constant returns c, which has type t. Where Go has no constant for it on
// some platform, the expression is computed at run time.
func (f *File) constant(c num.Value, t ir.Type) expr {
	switch {
	case c.Kind == num.Bool:
		return expr{code: f.builtin(strconv.FormatBool(c.Bool())), level: primary, untyped: num.Bool}
	case c.Kind == num.String:
		return expr{code: jen.Lit(c.Text()), level: primary, untyped: num.String}
	case c.IsWide():
		return f.convert(t, f.variable(f.constant(widen(c), nil), ir.Scalar{Kind: widen(c).Kind}))
	case num.Signed.Has(c.Kind):
		return literal(strconv.FormatInt(c.Int(), 10), num.Int)
	case num.Unsigned.Has(c.Kind) && (c.Kind == num.Nat || c.Uint() <= math.MaxUint16):
		return literal(strconv.FormatUint(c.Uint(), 10), num.Int)
	case num.Unsigned.Has(c.Kind):
		return literal(fmt.Sprintf("%#0*x", c.Kind.Bits()/4, c.Uint()), num.Int)
	case num.Floats.Has(c.Kind):
		return f.floatConstant(c, t)
	}
	part := ir.Scalar{Kind: c.Kind.Part()}
	re := f.floatConstant(num.OfFloat(part.Kind, c.Float()), part)
	im := f.floatConstant(num.OfFloat(part.Kind, c.Imag()), part)
	if re.untyped != num.Opaque && im.untyped != num.Opaque && !f.config.Taken["complex"] {
		return expr{code: jen.Complex(re.code, im.code), level: primary, untyped: num.Complex128}
	}
	return f.complexOf(re, im, part, t)
}

// spelled is like constant, but keeps to how the source wrote c, if that is known.
func (f *File) spelled(c num.Value, t ir.Type, spelling *ir.Spelling) expr {
	if spelling == nil {
		return f.constant(c, t)
	}
	var e expr
	switch named, text := spelling.Named, spelling.Literal; {
	case named != nil && named.Package == mathPath && platformLimits[named.Name] == c.Kind:
		e = expr{code: f.qualified(mathPath, named.Name), level: primary, untyped: c.Kind}
		e.named = c.Kind != num.Int
		return e
	case named != nil:
		e = expr{code: f.qualified(named.Package, named.Name), level: primary, untyped: c.Kind, named: true}
		if named.Converted {
			e.code = f.convert(t, e).code
		}
	case strings.HasSuffix(text, "'"):
		e = literal(text, num.Int32)
	case constant.MakeFromLiteral(strings.TrimPrefix(text, "-"), token.INT, 0).Kind() == constant.Int:
		e = literal(text, num.Int)
	default:
		e = literal(text, num.Float64)
	}
	if c.IsWide() {
		wide := ir.Scalar{Kind: widened(c.Kind)}
		if e.named {
			return f.convert(t, f.exact("Value", f.convert(wide, e)))
		}
		return f.convert(t, f.variable(e, wide))
	}
	return e
}

// platformLimits holds the constants of package math that fit a kind on every
// platform, by having another value there.
var platformLimits = map[string]num.Kind{"MaxInt": num.Int, "MinInt": num.Int, "MaxUint": num.Nat}

// widen returns an Int or a Nat in the kind that has 64 bits everywhere.
func widen(c num.Value) num.Value { return num.OfUint(widened(c.Kind), c.Uint()) }

func widened(k num.Kind) num.Kind {
	if k == num.Nat {
		return num.Uint64
	}
	return num.Int64
}

func literal(text string, defaultKind num.Kind) expr {
	if text[0] == '-' {
		return expr{code: jen.Id(text), level: unary, untyped: defaultKind}
	}
	return expr{code: jen.Id(text), level: primary, untyped: defaultKind}
}

func (f *File) floatConstant(c num.Value, t ir.Type) expr {
	var special *jen.Statement
	switch x := c.Float(); {
	case math.IsNaN(x):
		special = f.qualified(mathPath, "NaN").Call()
	case math.IsInf(x, 0):
		special = f.qualified(mathPath, "Inf").Call(jen.Lit(int(math.Copysign(1, x))))
	case x == 0 && math.Signbit(x):
		special = f.qualified(mathPath, "Copysign").Call(jen.Lit(0), jen.Lit(-1))
	case x == math.Trunc(x) && math.Abs(x) <= 1<<24:
		return literal(strconv.FormatInt(int64(x), 10), num.Int)
	default:
		text := strconv.FormatFloat(x, 'g', -1, c.Kind.Bits())
		return literal(strings.Replace(text, "e+", "e", 1), num.Float64)
	}
	return f.coerce(t, ir.Scalar{Kind: num.Float64}, call(special))
}

// variable returns e, of type t, as an expression that Go does not take for a
// constant, and so does not reject or compute exactly.
func (f *File) variable(e expr, t ir.Type) expr {
	return call(f.qualified(exactPath, "Value").Types(f.Type(t)).Call(e.code))
}

// isZero reports whether v is Go's zero value of its type.
func isZero(v *ir.Value) bool {
	c, known := v.Constant()
	return known && c == num.Value{Kind: c.Kind} && !v.Named() || v.From(ir.OpZero) != nil
}

// tables holds the arrays that OpLookups index.
type tables struct {
	declarations []jen.Code
	// byFirst spares reading again a table that many instructions share.
	byFirst   map[*num.Value]*table
	byContent map[string][]*table
}

type table struct {
	name   string
	length int
	// elem is the type that the source gave, and stored that of the Go array.
	elem, stored ir.Type
}

// table returns the array or the string that an OpLookup indexes.
func (f *File) table(lookup *ir.Instr, hint string) *table {
	ts, values, elem := &f.tables, lookup.Table, lookup.Results[0].Type
	if ts.byFirst == nil {
		ts.byFirst, ts.byContent = map[*num.Value]*table{}, map[string][]*table{}
	}
	var first *num.Value
	if len(values) > 0 {
		first = &values[0]
	}
	if t := ts.byFirst[first]; t != nil && t.length == len(values) && ir.Identical(t.elem, elem) {
		return t
	}
	content := fmt.Sprint(values)
	for _, i := range slices.Sorted(maps.Keys(lookup.Names)) {
		content += fmt.Sprint(i, *lookup.Names[i])
	}
	i := slices.IndexFunc(ts.byContent[content], func(t *table) bool { return ir.Identical(t.elem, elem) })
	if i < 0 {
		i = len(ts.byContent[content])
		ts.byContent[content] = append(ts.byContent[content], f.declareTable(lookup, hint))
	}
	ts.byFirst[first] = ts.byContent[content][i]
	return ts.byFirst[first]
}

func (f *File) declareTable(lookup *ir.Instr, hint string) *table {
	values, elem := lookup.Table, lookup.Results[0].Type
	t := &table{name: f.names.private(hint + "Table"), length: len(values), elem: elem, stored: elem}
	if lookup.Spelling != nil {
		f.tables.declarations = append(f.tables.declarations, jen.Const().Id(t.name).Op("=").Id(lookup.Spelling.Literal))
		return t
	}
	wide := false
	for i, c := range values {
		wide = wide || c.IsWide() && lookup.Names[i] == nil
	}
	if wide {
		t.stored = ir.Scalar{Kind: widened(values[0].Kind)}
	}
	longest := 1
	for _, c := range values {
		longest = max(longest, len(c.String()))
	}
	perRow := 16
	for perRow > 1 && perRow*(longest+2) > maxWidth+16 {
		perRow /= 2
	}
	entries := make([]jen.Code, len(values))
	for i, c := range values {
		if wide {
			c = widen(c)
		}
		if named := lookup.Names[i]; named == nil {
			entries[i] = f.constant(c, t.stored).code
		} else if wide {
			entries[i] = f.convert(t.stored, call(f.qualified(named.Package, named.Name))).code
		} else {
			entries[i] = f.spelled(c, t.stored, &ir.Spelling{Named: named}).code
		}
	}
	var rows []jen.Code
	for row := range slices.Chunk(entries, perRow) {
		rows = append(rows, jen.List(row...))
	}
	lines := jen.Options{Open: "{", Close: "}", Separator: ",", Multi: len(rows) > 1}
	f.tables.declarations = append(f.tables.declarations,
		jen.Var().Id(t.name).Op("=").Index(jen.Op("...")).Add(f.Type(t.stored)).Custom(lines, rows...))
	return t
}
