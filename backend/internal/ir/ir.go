// Package ir defines the backend's program: Go's data, without modes or
// templates, in structured single-assignment form.
//
// A Value is defined once, by an instruction or as a block's parameter, and is
// visible from there to the end of that block, nested blocks included.
// Instructions run in order. Control flow is nesting: an If, a For, a Loop or
// a Block owns its blocks, and their Yields become its results. A Leave jumps
// out of several levels at once.
//
// An array is a slice, and a write changes it in place, so a Load must not
// move across a Store to the same array. Two different parameters of a
// function, or results of Alloc, never overlap if either is written: linearity
// says so, and each export checks it on entry. An array that comes from
// anywhere else may be another name for one of those. The one exception is an
// export that works in place: see [MayCoincide].
package ir

import (
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Program is the code of one source file.
type Program struct {
	File  *source.File
	Funcs []*Func
	Data  []*DataDecl
}

// A Func is a top-level function. Its parameters are those of Body, which
// yields its results.
type Func struct {
	// Name is exact for an export, and otherwise a hint for the printer.
	Name string
	Span source.Span
	Doc  string
	// Exported marks the functions that users call. No Call names one.
	Exported bool
	// Fast allows float operations to be fused, reassociated and folded.
	Fast       bool
	TypeParams []*TypeParam
	// Copied lists the type parameters of an export that stand for linear types,
	// though it takes their values in a way that lets it copy them.
	Copied  []*TypeParam
	Results []Type
	Body    *Block
}

// A Value is a variable that is assigned once.
type Value struct {
	Type Type
	// Name is a hint for the printer, and may be empty.
	Name string
	// Def is nil for a block's parameter.
	Def *Instr
	// InPlace is set on the arrays that an inplace export takes.
	InPlace InPlace

	// place is the value's row in the latest Table to hold it.
	place int32
}

// A Block is a list of instructions and the way out of it.
type Block struct {
	Params []*Value
	Instrs []*Instr
	Exit   Exit
}

// An Exit ends a block.
type Exit struct {
	Kind ExitKind
	Args []*Value
	Span source.Span
	// Target is the OpFor, OpLoop or OpBlock that a Leave ends.
	Target *Instr
}

// An ExitKind says where control goes after a block.
type ExitKind uint8

// The exits.
const (
	// Yield makes Args the results of the instruction or function that owns the block.
	Yield ExitKind = iota
	// Continue restarts the innermost Loop with Args. Only Ifs lie between them.
	Continue
	// Panic stops with the string Args[0], at Span.
	Panic
	// Leave ends Target, which encloses it, with Args as its results. No closure
	// lies between them.
	Leave
)

// An Instr is one operation. Which of the later fields it uses depends on Op.
type Instr struct {
	Op      Op
	Args    []*Value
	Results []*Value
	Blocks  []*Block
	Span    source.Span

	Const    num.Value
	Arith    num.Op
	Table    []num.Value
	Func     *Func
	Extern   *gotype.Func
	TypeArgs []Type
	Con      *Con
	Field    int
	Path     FieldPath
	Routine  *Routine
	// Names holds, by index, the Go constants that entries of Table came from.
	Names map[int]*gotype.Const
	// Feature is the variable of package cpu that an OpCanVector reads.
	Feature string
	// Spelling is how the source wrote an OpConst, or the string that an OpLookup
	// indexes, if the Go should do the same.
	Spelling *Spelling
	// InBounds marks an access, OpLookup or OpWindow whose range an earlier check
	// covers, or a division, shift or OpAlloc whose operand one covers. It cannot
	// panic where it stands, but might outside its loop. It also marks a
	// subtraction of Nats that need not stop at zero.
	InBounds bool
	// Downwards marks an OpFor from 0 whose counter takes its values from the last
	// to the first. Only the passes that prepare for printing may see one.
	Downwards bool
}

// A Spelling is the name of a Go constant, or else a literal such as 0xff or 'a'.
type Spelling struct {
	Named   *gotype.Const
	Literal string
}

// A Routine is a function in assembly.
type Routine struct {
	// Name is a hint until the printer replaces it with the name to declare.
	Name string
}

// An Op is the kind of an instruction.
type Op uint8

// The operations, each with its Args and, after the arrow, its Results.
const (
	// OpConst: -> Const
	OpConst Op = iota
	// OpNamed: -> the Go constant that Spelling names. It is Const where Int has 64
	// bits, and does not fit in fewer, so no pass may compute with it.
	OpNamed
	// OpZero: -> Go's zero value of the result's type
	OpZero
	// OpArith: x [, y [, z]] -> Arith of them, exactly as package num computes it
	OpArith
	// OpSelect: cond, x, y -> x if cond, else y
	OpSelect
	// OpLookup: i -> Table[i], or a panic
	OpLookup

	// OpLen: xs -> len(xs). Whatever only reads an array also takes a String, as
	// an array of Uint8.
	OpLen
	// OpLoad: xs, i -> xs[i], or a panic. An index may be of any integer type.
	OpLoad
	// OpStore: xs, i, x -> nothing, or a panic
	OpStore
	// OpLoadWord: bytes, i -> the little-endian Uint16, Uint32 or Uint64 that
	// starts at bytes[i], or a panic. The index is an Int.
	OpLoadWord
	// OpStoreWord: bytes, i, word -> nothing, or a panic before any byte is written
	OpStoreWord
	// OpLoadField: xs, i -> the field of xs[i] at Path, or a panic
	OpLoadField
	// OpStoreField: xs, i, x -> nothing, or a panic. It sets the field at Path.
	OpStoreField
	// OpWindow: xs, from, n -> xs[from:][:n], or a panic unless that lies within len(xs)
	OpWindow
	// OpAlloc: n, x -> a new slice of n copies of x, or a panic
	OpAlloc
	// OpDisjoint: xs, ys -> nothing, or a panic if they overlap otherwise than
	// MayCoincide allows
	OpDisjoint
	// OpSame: xs, ys -> whether they are the very same elements
	OpSame

	// OpIf: cond -> what Blocks[0] or, if not cond, Blocks[1] yields
	OpIf
	// OpFor: from, to, state... -> the last state. Blocks[0] takes the counter
	// and the state, and yields the next state. A Leave gives the last state early.
	OpFor
	// OpLoop: state... -> what Blocks[0] yields. It takes the state, and may Continue.
	OpLoop
	// OpBlock: -> what Blocks[0] yields, or what a Leave gives. It runs once.
	OpBlock

	// OpCall: args... -> the results of Func with TypeArgs
	OpCall
	// OpExtern: args... -> the results of Extern, which is pure but may panic
	OpExtern
	// OpClosure: -> a function whose body is Blocks[0]. It sees the values in scope.
	OpClosure
	// OpApply: f, args... -> the results of f
	OpApply

	// OpPack: fields... -> a Struct
	OpPack
	// OpUnpack: s -> its field number Field
	OpUnpack
	// OpGetField: s -> the field at Path of a Go struct
	OpGetField
	// OpWithField: s, x -> a copy of a Go struct, with x as its field at Path
	OpWithField
	// OpConstruct: fields... -> a Data made by Con
	OpConstruct
	// OpRebuild: cell, fields... -> the cell, overwritten to be made by Con. The
	// cell was made by a constructor with fields. If its type arguments turn out
	// not to be those of the result, this is an OpConstruct.
	OpRebuild
	// OpIs: d -> whether Con made d
	OpIs
	// OpField: d -> its field number Field, given that Con made d. It must not
	// move across an OpRebuild or a call, nor out of the test that guards it.
	OpField

	// OpBox: x -> x as an Any
	OpBox
	// OpUnbox: an Any -> what it holds
	OpUnbox

	// OpSpend: tag -> its slice and a Lease, or a panic if it was spent before
	OpSpend
	// OpIssue: lease, xs -> a tag for xs. It allocates only if the lease is zero.
	OpIssue

	// OpCanVector: -> whether this processor has Feature
	OpCanVector
	// OpRoutine: args... -> the results of Routine, which may read and write the
	// arrays among them
	OpRoutine
	// OpOutside: i, n -> i < 0 || i >= n, for an Int n that is not negative
	OpOutside
)
