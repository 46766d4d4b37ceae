package num

// An Op is an operation on scalars. Each means what it does in Go, with every
// float operation rounded on its own, except where noted.
type Op uint8

// The operations. Operands have one kind, which is also that of the result,
// except where noted.
const (
	Add Op = iota
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	AndNot
	// Shl and Shr take a count of any integer kind, and fail if it is negative.
	Shl
	Shr
	// The comparisons give a Bool.
	Eq
	Ne
	Lt
	Le
	Gt
	Ge
	Min
	Max
	// Neg of a Nat is zero.
	Neg
	// Not is logical on a Bool and bitwise on an integer.
	Not
	Abs
	Sqrt
	Floor
	Ceil
	Trunc
	// Round sends halves to the even neighbour.
	Round
	// Real and Imag give a float, and Complex takes two.
	Real
	Imag
	Complex
	// ToBits and FromBits go between Float64 and Uint64.
	ToBits
	FromBits
	// Convert goes from a real kind to any number kind, or between complex
	// kinds. Where Go leaves the result open, from a float to an integer, it
	// saturates and NaN gives zero. A negative integer gives the Nat zero.
	Convert
	// OnesCount, LeadingZeros and TrailingZeros count at the operand's width,
	// and give an Int.
	OnesCount
	LeadingZeros
	TrailingZeros
	// RotateLeft takes a count of any integer kind. A negative one rotates right.
	RotateLeft
	ReverseBytes
	ReverseBits
	// MulHigh gives the upper half of the full product, signed as its kind is.
	MulHigh
	// FMA is x*y + z, rounded once.
	FMA
	// ToBits32 and FromBits32 go between Float32 and Uint32.
	ToBits32
	FromBits32
	// Relaxed gives False. In a fast export, lowering makes it True for a
	// Float32, which is how the library picks its Float32 algorithms.
	Relaxed
)

const opCount = int(Relaxed) + 1

var ops = [opCount]struct {
	name   string
	arity  int
	domain Set
}{
	Add:      {"+", 2, Numbers | 1<<String},
	Sub:      {"-", 2, Numbers},
	Mul:      {"*", 2, Numbers},
	Div:      {"/", 2, Numbers},
	Rem:      {"%", 2, Integers},
	And:      {"&", 2, Integers | 1<<Bool},
	Or:       {"|", 2, Integers | 1<<Bool},
	Xor:      {"^", 2, Integers},
	AndNot:   {"&^", 2, Integers},
	Shl:      {"<<", 2, Integers},
	Shr:      {">>", 2, Integers},
	Eq:       {"==", 2, Equatable},
	Ne:       {"/=", 2, Equatable},
	Lt:       {"<", 2, Ordered},
	Le:       {"<=", 2, Ordered},
	Gt:       {">", 2, Ordered},
	Ge:       {">=", 2, Ordered},
	Min:      {"min", 2, Reals},
	Max:      {"max", 2, Reals},
	Neg:      {"-", 1, Numbers},
	Not:      {"not", 1, Integers | 1<<Bool},
	Abs:      {"abs", 1, Reals},
	Sqrt:     {"sqrt", 1, Floats},
	Floor:    {"floor", 1, Floats},
	Ceil:     {"ceil", 1, Floats},
	Trunc:    {"trunc", 1, Floats},
	Round:    {"roundEven", 1, Floats},
	Real:     {"real", 1, Complexes},
	Imag:     {"imag", 1, Complexes},
	Complex:  {"complex", 2, Floats},
	ToBits:   {"floatBits", 1, 1 << Float64},
	FromBits: {"floatFromBits", 1, 1 << Uint64},
	Convert:  {"convert", 1, Numbers},

	OnesCount:     {"onesCount", 1, Integers},
	LeadingZeros:  {"leadingZeros", 1, Integers},
	TrailingZeros: {"trailingZeros", 1, Integers},
	RotateLeft:    {"rotateLeft", 2, Integers},
	ReverseBytes:  {"reverseBytes", 1, Integers},
	ReverseBits:   {"reverseBits", 1, Integers},
	MulHigh:       {"mulHigh", 2, Integers},
	FMA:           {"fma", 3, Floats},
	ToBits32:      {"float32Bits", 1, 1 << Float32},
	FromBits32:    {"float32FromBits", 1, 1 << Uint32},
	Relaxed:       {"relaxed'", 1, Numbers},
}

// Ops lists every operation.
func Ops() []Op {
	all := make([]Op, opCount)
	for op := range opCount {
		all[op] = Op(op)
	}
	return all
}

// fixedResults holds the operations whose result has one kind whatever the operands'.
var fixedResults = [opCount]Kind{
	Eq: Bool, Ne: Bool, Lt: Bool, Le: Bool, Gt: Bool, Ge: Bool, Relaxed: Bool,
	ToBits: Uint64, FromBits: Float64, ToBits32: Uint32, FromBits32: Float32,
	OnesCount: Int, LeadingZeros: Int, TrailingZeros: Int,
}

// Result returns the kind of op's result for a first operand of kind k, and
// whether the result has that operand's very type, which may be a named one.
// The result of Convert is its user's choice.
func (op Op) Result(k Kind) (result Kind, same bool) {
	switch {
	case fixedResults[op] != Opaque:
		return fixedResults[op], false
	case op == Real || op == Imag:
		return k.Part(), false
	case op == Complex && k == Float32:
		return Complex64, false
	case op == Complex:
		return Complex128, false
	}
	return k, op != Convert
}

// String returns the operator, or the function's name, in Elevator source.
func (op Op) String() string { return ops[op].name }

// Arity returns the number of operands.
func (op Op) Arity() int { return ops[op].arity }

// Domain returns the kinds that the first operand may have.
func (op Op) Domain() Set { return ops[op].domain }

// IsInfix reports whether op is written between its operands.
func (op Op) IsInfix() bool { return op <= Ge }

// IsComparison reports whether op compares its operands.
func (op Op) IsComparison() bool { return Eq <= op && op <= Ge }

// IsShift reports whether op is Shl or Shr.
func (op Op) IsShift() bool { return op == Shl || op == Shr }

// TakesCount reports whether the second operand of op may be of any integer kind.
func (op Op) TakesCount() bool { return op.IsShift() || op == RotateLeft }
