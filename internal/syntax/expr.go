// Package syntax defines the tree that the parser builds and the checker reads.
//
// Terms, types and kinds share one tree, Expr, because an argument is a term
// or a type as the function's type says, and only the checker knows that. So
// the type "a List" is an Apply, and "a * b" a Binary.
package syntax

import (
	"go/constant"
	"unicode"
	"unicode/utf8"

	"example.com/elevator/internal/source"
)

// An Expr is a term, a type or a kind.
type Expr interface {
	Pos() source.Span
	expr()
}

// An Ident is a name. True, False, Type, Number, Up, Down and Array are Idents
// too, and so is "_".
type Ident struct {
	source.Span
	Name string
	// Mode is the P of Int<P>, or nil. The span covers it.
	Mode *Ident
}

// IsUpper reports whether id starts with a capital, as the names of types,
// constructors, modes and exports do.
func (id *Ident) IsUpper() bool {
	first, _ := utf8.DecodeRuneInString(id.Name)
	return unicode.IsUpper(first)
}

type (
	// A Literal is an unsigned number, a character or a string, as in Go.
	Literal struct {
		source.Span
		Value constant.Value
	}

	// A Paren is "(X)".
	Paren struct {
		source.Span
		X Expr
	}

	// A Tuple is "()" or "(a, b, ...)".
	Tuple struct {
		source.Span
		Elems []Expr
	}

	// A List is "[a, b, ...]".
	List struct {
		source.Span
		Elems []Expr
	}

	// An Apply is a juxtaposition: "f x y", or "Int<P> List Up<C>".
	Apply struct {
		source.Span
		Fun  Expr
		Args []Expr
	}

	// A Unary is "-X", "^X" or "!X".
	Unary struct {
		source.Span
		Op string
		X  Expr
	}

	// A Binary is "X Op Y". From tightest to loosest, Op is one of
	// * / % << >> & &^, then + - | ^, then :: (to the right), then
	// == /= < <= > >=, then &&, then ||. The Op of "!=" is "/=".
	Binary struct {
		source.Span
		Op     string
		OpSpan source.Span
		X, Y   Expr
	}

	// An Arrow is "From -> To" or, if Lolli, "From -o To". A From of the form
	// "(a : K)" binds a.
	Arrow struct {
		source.Span
		From, To Expr
		Lolli    bool
	}

	// A Contextual is "[x : A, ... |- Body]". An Apply to Up follows it.
	Contextual struct {
		source.Span
		Entries []*Entry
		Body    Expr
	}

	// An Annotated is "X : Type".
	Annotated struct {
		source.Span
		X, Type Expr
	}

	// A Fun is "fun Params -> Body".
	Fun struct {
		source.Span
		Params []*Param
		Body   Expr
	}

	// A Susp is "susp Body" or, if Open, "susp (Names . Body)".
	Susp struct {
		source.Span
		Open  bool
		Names []*Ident
		Body  Expr
	}

	// A Force is "force X" or, if At, "force X @ (Args)".
	Force struct {
		source.Span
		X    Expr
		At   bool
		Args []Expr
	}

	// A Store is "store X".
	Store struct {
		source.Span
		X Expr
	}

	// An If is "[static] if Cond then Then [else Else]".
	If struct {
		source.Span
		Static           bool
		Cond, Then, Else Expr
	}

	// A Match is "[static] match X with Arms end".
	Match struct {
		source.Span
		Static bool
		X      Expr
		Arms   []*Arm
	}

	// A Let is "[static] let Pattern [: Type] = Value in Body", or the same
	// with "load".
	Let struct {
		source.Span
		Static, Load      bool
		Pattern           Pattern
		Type, Value, Body Expr
	}

	// A Seq is "a; b; ...", with two or more steps.
	Seq struct {
		source.Span
		Steps []Expr
	}

	// A Var is "var Name [: Type] = Value", a step of a Seq. The name is in
	// scope for the steps after it.
	Var struct {
		source.Span
		Name        *Ident
		Type, Value Expr
	}

	// An Assign is "Target := Value" or, if Op is that of a Binary, such as
	// "+", "Target += Value". Target is an Ident, an Index or a Field; without
	// an Op it may also be a Tuple of targets.
	Assign struct {
		source.Span
		Op            string
		OpSpan        source.Span
		Target, Value Expr
	}

	// An Index is "X[Index]".
	Index struct {
		source.Span
		X, Index Expr
	}

	// A Field is "X.Name".
	Field struct {
		source.Span
		X    Expr
		Name *Ident
	}

	// A Struct is "Type {Name = Value, ...}".
	Struct struct {
		source.Span
		Type   *Ident
		Fields []*FieldValue
	}

	// A Borrow is "&Name" or, if Window, "&Name[From .. To]", where either
	// bound may be nil.
	Borrow struct {
		source.Span
		Name     *Ident
		Window   bool
		From, To Expr
	}

	// A For is "[static] for Pattern in From .. To [by Step] do Body end".
	// Without a To, From is a list.
	For struct {
		source.Span
		Static               bool
		Pattern              Pattern
		From, To, Step, Body Expr
	}

	// A While is "while Cond do Body end".
	While struct {
		source.Span
		Cond, Body Expr
	}

	// A Break is "break".
	Break struct{ source.Span }

	// A Continue is "continue".
	Continue struct{ source.Span }

	// A Return is "return [Value]".
	Return struct {
		source.Span
		Value Expr
	}

	// A Hole is "?Name" or, if At, "?Name @ (Args)". It stands only in the body
	// of a SuspPattern, and binds Name unless that is "_".
	Hole struct {
		source.Span
		Name *Ident
		At   bool
		Args []*Ident
	}

	// A StaticHole is "static Name", which matches a literal. It stands only in
	// the body of a SuspPattern, and binds Name unless that is "_".
	StaticHole struct {
		source.Span
		Name *Ident
	}
)

// A FieldValue is "Name = Value" in a Struct.
type FieldValue struct {
	Name  *Ident
	Value Expr
}

// An Entry is "Name : Type" in a context or among the parameters of a data
// type, where Type may be nil.
type Entry struct {
	Name *Ident
	Type Expr
}

// An Arm is "| Pattern => Body".
type Arm struct {
	Pattern Pattern
	Body    Expr
}

// A Param is an atomic pattern, or "([static] [&]Pattern [: Type])".
type Param struct {
	source.Span
	Static, Borrowed bool
	Pattern          Pattern
	Type             Expr
}

// Unparen returns e without the parentheses around it.
func Unparen(e Expr) Expr {
	for {
		p, ok := e.(*Paren)
		if !ok {
			return e
		}
		e = p.X
	}
}

func (*Ident) expr()      {}
func (*Literal) expr()    {}
func (*Paren) expr()      {}
func (*Tuple) expr()      {}
func (*List) expr()       {}
func (*Apply) expr()      {}
func (*Unary) expr()      {}
func (*Binary) expr()     {}
func (*Arrow) expr()      {}
func (*Contextual) expr() {}
func (*Annotated) expr()  {}
func (*Fun) expr()        {}
func (*Susp) expr()       {}
func (*Force) expr()      {}
func (*Store) expr()      {}
func (*If) expr()         {}
func (*Match) expr()      {}
func (*Let) expr()        {}
func (*Seq) expr()        {}
func (*Var) expr()        {}
func (*Assign) expr()     {}
func (*Index) expr()      {}
func (*Borrow) expr()     {}
func (*For) expr()        {}
func (*While) expr()      {}
func (*Field) expr()      {}
func (*Struct) expr()     {}
func (*Break) expr()      {}
func (*Continue) expr()   {}
func (*Return) expr()     {}
func (*Hole) expr()       {}
func (*StaticHole) expr() {}
