package core

import (
	"go/constant"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Term is an explicitly typed term: its type follows from its parts. Every
// subterm is at the mode of its parent unless its field says otherwise, and
// operands are evaluated from left to right.
type Term interface {
	Pos() source.Span
	term()
}

// A Use says what the source did with a variable, for error messages.
type Use uint8

// The uses.
const (
	// Named is a plain mention.
	Named Use = iota
	// Lent is "&xs".
	Lent
	// Indexed is "xs[i]" or "len xs".
	Indexed
	// Threaded carries a variable into or out of a branch or a loop.
	Threaded
	// GivenBack returns a borrowed parameter at the end of its function.
	GivenBack
	// Captured lets a hole of a pattern mention the variable.
	Captured
)

// A Form says how the source spelt a Match.
type Form uint8

// The forms. A LetForm has one arm, and is "load" if its pattern is a
// LoadPattern; an IfForm has arms for True and False, in that order.
const (
	MatchForm Form = iota
	LetForm
	IfForm
)

type (
	// A Ref is a term variable.
	Ref struct {
		source.Span
		Var *Var
		Use Use
	}

	// A Global names a definition. It may be used at will, whatever its mode.
	Global struct {
		source.Span
		Def *Def
	}

	// A Lit is a scalar. While the Base of its Type is a variable, Exact holds
	// it in place of Value; it fits every kind that the variable may be.
	Lit struct {
		source.Span
		Type  *Scalar
		Value num.Value
		Exact constant.Value
		// Const is the extern constant that it came from, if any.
		Const *gotype.Const
	}

	// A Lam is "fun Param -> Body". Param may be a type variable; Implicit is
	// then that of the Forall.
	Lam struct {
		source.Span
		Param    *Var
		Body     Term
		Implicit bool
	}

	// An App is "Fun Arg".
	App struct {
		source.Span
		Fun, Arg Term
	}

	// A TypeApp applies Fun to a type, which the source left out if Implicit.
	TypeApp struct {
		source.Span
		Fun      Term
		Arg      Type
		Implicit bool
	}

	// A Susp is "susp (Params . Body)", a template at mode At. Body is at a
	// mode at most At, and has type Result, which is in the scope of Params.
	Susp struct {
		source.Span
		At     *Mode
		Params []*Var
		Body   Term
		Result Type
		// Closed marks a normal template without free variables. Staging sets
		// it, and shares such templates: a splice is a Force of one.
		Closed bool
	}

	// A Force is "force Template @ (Args)". Template is at mode From. Args are
	// substituted by name, each at the mode of its context entry.
	Force struct {
		source.Span
		From     *Mode
		Template Term
		Args     []Arg
		// Splice marks a force that template reduction has done: Template is a
		// Susp, shared with other splices, and the term stands for its body under Args.
		Splice bool
	}

	// A Store is "store Body", a pointer at mode At to a value at mode From.
	// Implicit is that of the Down.
	Store struct {
		source.Span
		At, From *Mode
		Body     Term
		Implicit bool
	}

	// A Match takes the first arm that fits Scrutinee, which is at mode From,
	// and fails if none does. It also stands for let, load and if.
	Match struct {
		source.Span
		Form      Form
		From      *Mode
		Scrutinee Term
		Arms      []Arm
		Type      Type
	}

	// A Tuple is a value of a Product.
	Tuple struct {
		source.Span
		At    *Mode
		Elems []Term
	}

	// An Offer is "offer Left Right", an additive pair. Like a Lam, it is a
	// value as it stands: only the side that is chosen runs.
	Offer struct {
		source.Span
		Left, Right Term
		Type        *With
	}

	// A Choose is "takeLeft Pair" or "takeRight Pair".
	Choose struct {
		source.Span
		Pair  Term
		Right bool
	}

	// A Construct is a constructor with one argument for each field.
	Construct struct {
		source.Span
		Con  *Con
		Args []Term
		Type *Data
	}

	// An Arith is an operation on scalars, with a result of the given Type.
	Arith struct {
		source.Span
		Op   num.Op
		Args []Term
		Type *Scalar
	}

	// A Builtin is a primitive with all its arguments and a result of the
	// given Type. See Prim.
	Builtin struct {
		source.Span
		Prim     Prim
		TypeArgs []Type
		Args     []Term
		Type     Type
		// Path leads to a field of a Go struct, through the structs in it.
		Path []*gotype.Field
	}

	// A Lookup is Values[Index], in a table made at generation time.
	Lookup struct {
		source.Span
		Values []num.Value
		// Consts holds, by index, the extern constants that Values came from.
		Consts map[int]*gotype.Const
		Index  Term
		Type   *Scalar
	}

	// A GoCall calls an extern, which only generated code can do: evaluation
	// leaves it neutral. Type is a Scalar, or a Product of as many as Func has
	// results if that is not one.
	GoCall struct {
		source.Span
		Name string
		Func *gotype.Func
		Args []Term
		Type Type
	}

	// A For threads a state of the given Type through Body, once for each
	// Index from From, by Step, while it is short of To. Those four are integers
	// of one type, at an unrestricted mode that is at least the loop's. A nil Step
	// is 1, and 0 fails. State cannot fail, and is bound in Body, which gives the
	// next state.
	For struct {
		source.Span
		Index    *Var
		From, To Term
		Step     Term
		State    Pattern
		Init     Term
		Body     Term
		Type     Type
		// Unroll asks the backend to unroll the loop, or else to refuse it.
		Unroll bool
	}

	// A While threads a state of the given Type through Cond and Body in turn.
	// State is bound in each. Cond gives a pair: a Bool, or a Down of one, and
	// the state for Body or, after False, the result.
	While struct {
		source.Span
		State      Pattern
		Init       Term
		Cond, Body Term
		Type       Type
		// Unroll is as in For.
		Unroll bool
	}

	// A Block gives the value of Body, or that of a Leave to its Label, which is
	// a variable whose type is an Exit.
	Block struct {
		source.Span
		Label *Var
		Body  Term
		Type  Type
	}

	// A Leave ends the Block of Label with Value. It may claim any Type. Only
	// matches, loops, blocks and the splices that pass the label on lie between
	// the two, all at one mode, so no value is in flight when it jumps.
	Leave struct {
		source.Span
		Label *Ref
		Value Term
		Type  Type
	}

	// An ArrayValue is an array's tag with its contents. Only evaluation makes one.
	ArrayValue struct {
		source.Span
		Elems []Term
		Type  *Array
		// Window is nil unless Split made the array.
		Window *Window
	}

	// A LoanValue is an Array whose Windows are lent. Only evaluation makes one.
	LoanValue struct {
		source.Span
		Array   Term
		Windows []*Window
		Type    *Loan
	}
)

// A Window is a part of an array on loan. It is compared by identity.
type Window struct {
	From, To int
	// Overlaps says that another window has some of its elements too.
	Overlaps bool
}

// An Arg is an entry of a substitution: a Term or a Type.
type Arg struct {
	Term Term
	Type Type
}

// An Arm is one case of a Match.
type Arm struct {
	Pattern Pattern
	Body    Term
}

func (*Ref) term()        {}
func (*Global) term()     {}
func (*Lit) term()        {}
func (*Lam) term()        {}
func (*App) term()        {}
func (*TypeApp) term()    {}
func (*Susp) term()       {}
func (*Force) term()      {}
func (*Store) term()      {}
func (*Match) term()      {}
func (*Tuple) term()      {}
func (*Offer) term()      {}
func (*Choose) term()     {}
func (*Construct) term()  {}
func (*Arith) term()      {}
func (*Builtin) term()    {}
func (*Lookup) term()     {}
func (*GoCall) term()     {}
func (*For) term()        {}
func (*While) term()      {}
func (*Block) term()      {}
func (*Leave) term()      {}
func (*ArrayValue) term() {}
func (*LoanValue) term()  {}
