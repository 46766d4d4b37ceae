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
	opCount
)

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
