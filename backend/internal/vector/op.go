package vector

// An Op is the kind of a node.
type Op uint8

// The operations. Below, x, y and z are the Args.
const (
	// Const is the same Const in each lane.
	Const Op = iota
	// Input is Param, or its part number Imm if it is complex.
	Input
	// Counter is the counter of Loop, wrapped to its kind. A lane that covers several
	// iterations has that of the first.
	Counter
	// Variable is a Value, Left, Right or Final of a loop.
	Variable
	// Active is the mask of the lanes that hold an iteration.
	Active

	// These treat every lane alike, and mean what they do in package num. Masks
	// have And, Or, Xor, AndNot and Not. Only floats have Div and Neg.
	Add
	Sub
	Mul
	Div
	And
	Or
	Xor
	AndNot
	Not
	Neg
	Abs
	Min
	Max
	Sqrt
	Floor
	Ceil
	Trunc
	Round
	MulHigh
	ReverseBits
	// OnesCount and LeadingZeros have the kind of x.
	OnesCount
	LeadingZeros
	// Lesser is x if x < y, and else y. Greater is x if x > y, and else y.
	Lesser
	Greater
	// MulAdd is x*y + z, MulSub x*y - z and NegMulAdd z - x*y, rounded once.
	MulAdd
	MulSub
	NegMulAdd
	// The comparisons give a mask.
	Eq
	Ne
	Lt
	Le
	// Select is y where the mask x is set, and z elsewhere.
	Select
	// Logic is the bitwise function whose result for bits x, y, z is bit 4x+2y+z of Imm.
	Logic
	// These move bits by Imm, which is less than the bits of a lane.
	ShiftLeft
	ShiftRight
	RotateLeft
	// These shift by y, from 0 to 127. RotateLeftBy takes y below the bits of a lane.
	ShiftLeftBy
	ShiftRightBy
	RotateLeftBy
	// AddSaturated and SubSaturated stop at the ends of the kind.
	AddSaturated
	SubSaturated
	// Average is (x + y + 1) / 2 and AbsDiff is |x - y|, for unsigned lanes, without overflow.
	Average
	AbsDiff
	// MulLowHalves multiplies the low 32 bits of 64-bit lanes, signed as the kind is.
	MulLowHalves
	// ToFloat rounds an integer to the float of its size.
	ToFloat
	// TruncToInt and RoundToInt turn a float that is in range into the integer
	// of its size. SaturateToInt is like TruncToInt, but stops at the ends of the
	// kind, and gives 0 for NaN.
	TruncToInt
	RoundToInt
	SaturateToInt

	// These add neighbouring lanes into a wider one. PairSum takes two lanes, and
	// SumAbsDiff the distances between eight Uint8s of x and of y.
	PairSum
	SumAbsDiff
	// MulPairs adds the products of two Uint8s of x and two Int8s of y, where that fits an Int16.
	MulPairs
	// Dot adds to each 32-bit lane of x the products of the lanes of y and z that
	// lie beside it. In DotMixed y holds Uint8s and z Int8s.
	Dot
	DotMixed

	// Widen extends integers to a larger size, floats to Float64, or a mask to
	// twice its Width. WidenToFloat takes Int32 to Float64.
	Widen
	WidenToFloat
	// Narrow halves the size of lanes or the Width of a mask. It cuts integers off and
	// rounds floats. NarrowSigned and NarrowUnsigned take signed lanes, and stop at the
	// ends of the new kind. NarrowToInt truncates a Float64 that is in range to Int32.
	Narrow
	NarrowSigned
	NarrowUnsigned
	NarrowToInt
	// Convert is any conversion between integers, or between Widths of a mask. It is
	// always expanded.
	Convert
	// Bitcast reads the registers of x as lanes of another kind.
	Bitcast
	// ReverseBytes reverses each lane, and RotateBytes rotates it left by Imm bytes.
	ReverseBytes
	RotateBytes

	// Previous is x of the iteration before. The first lane of a step gets y.
	Previous
	// Scan is y combined with x of this and all earlier lanes, by the operation Imm.
	Scan
	// Latest is y of the latest lane so far that is in the mask x, or z if there is none.
	Latest
	// Last is x of the step's last iteration, in all lanes.
	Last
	// OrderedSum adds to x the other Args of the first lane, then those of the
	// second, and so on.
	OrderedSum
	// Collapse adds the registers of x into one.
	Collapse

	// Load is what Stream holds at the offset Imm.
	Load
	// Lookup is element x of the Offsets[1] from Offsets[0] on in Array, which
	// stay in registers. They and x have one size, and count in that size.
	Lookup
	// Gather is what element x of Array holds at the offset Imm.
	Gather
	// Expand gives each lane of the mask x the next element, from Cursor elements after
	// the Base of Stream. It is made only if the target has it.
	Expand

	// The effects take place in the lanes of the mask x. Store writes the other
	// Args, of one size, to Stream at Offsets, which ascend.
	Store
	// Scatter writes z to element y of Array at the offset Imm, lane after lane.
	Scatter
	// Compress writes the lanes of y one after the other, from Cursor elements
	// after the Base of Stream.
	Compress
	// Exit stops the routine before the first of its lanes. No effect precedes it.
	Exit
	// Run runs Loop. It has no mask.
	Run

	opCount
)

type operation struct {
	name     string
	commutes bool
	// byLastOperand says that the kind of the result follows from that operand's.
	byLastOperand bool
}

var operations = [opCount]operation{
	Const: {name: "const"}, Input: {name: "input"}, Counter: {name: "counter"},
	Variable: {name: "variable"}, Active: {name: "active"},

	Add: {name: "add", commutes: true}, Sub: {name: "sub"}, Mul: {name: "mul", commutes: true}, Div: {name: "div"},
	And: {name: "and", commutes: true}, Or: {name: "or", commutes: true}, Xor: {name: "xor", commutes: true},
	AndNot: {name: "andNot"}, Not: {name: "not"}, Neg: {name: "neg"}, Abs: {name: "abs"},
	Min: {name: "min", commutes: true}, Max: {name: "max", commutes: true}, Sqrt: {name: "sqrt"},
	Floor: {name: "floor"}, Ceil: {name: "ceil"}, Trunc: {name: "trunc"}, Round: {name: "round"},
	MulHigh: {name: "mulHigh", commutes: true}, ReverseBits: {name: "reverseBits"},
	OnesCount: {name: "onesCount"}, LeadingZeros: {name: "leadingZeros"},
	Lesser: {name: "lesser"}, Greater: {name: "greater"},
	MulAdd: {name: "mulAdd"}, MulSub: {name: "mulSub"}, NegMulAdd: {name: "negMulAdd"},
	Eq: {name: "eq", commutes: true, byLastOperand: true}, Ne: {name: "ne", commutes: true, byLastOperand: true},
	Lt: {name: "lt", byLastOperand: true}, Le: {name: "le", byLastOperand: true},
	Select: {name: "select"}, Logic: {name: "logic"},
	ShiftLeft: {name: "shiftLeft"}, ShiftRight: {name: "shiftRight"}, RotateLeft: {name: "rotateLeft"},
	ShiftLeftBy: {name: "shiftLeftBy"}, ShiftRightBy: {name: "shiftRightBy"}, RotateLeftBy: {name: "rotateLeftBy"},
	AddSaturated: {name: "addSaturated", commutes: true}, SubSaturated: {name: "subSaturated"},
	Average: {name: "average", commutes: true}, AbsDiff: {name: "absDiff", commutes: true},
	MulLowHalves: {name: "mulLowHalves", commutes: true},
	ToFloat:      {name: "toFloat", byLastOperand: true},
	TruncToInt:   {name: "truncToInt"}, RoundToInt: {name: "roundToInt"}, SaturateToInt: {name: "saturateToInt"},

	PairSum:    {name: "pairSum", byLastOperand: true},
	SumAbsDiff: {name: "sumAbsDiff", commutes: true, byLastOperand: true},
	MulPairs:   {name: "mulPairs", byLastOperand: true},
	Dot:        {name: "dot", byLastOperand: true}, DotMixed: {name: "dotMixed", byLastOperand: true},

	Widen: {name: "widen", byLastOperand: true}, WidenToFloat: {name: "widenToFloat", byLastOperand: true},
	Narrow: {name: "narrow", byLastOperand: true}, NarrowSigned: {name: "narrowSigned", byLastOperand: true},
	NarrowUnsigned: {name: "narrowUnsigned", byLastOperand: true}, NarrowToInt: {name: "narrowToInt", byLastOperand: true},
	Convert: {name: "convert"}, Bitcast: {name: "bitcast"}, ReverseBytes: {name: "reverseBytes"}, RotateBytes: {name: "rotateBytes"},

	Previous: {name: "previous"}, Scan: {name: "scan"}, Latest: {name: "latest"}, Last: {name: "last"},
	OrderedSum: {name: "orderedSum"}, Collapse: {name: "collapse"},

	Load: {name: "load"}, Lookup: {name: "lookup"}, Gather: {name: "gather"}, Expand: {name: "expand"},
	Store: {name: "store"}, Scatter: {name: "scatter"}, Compress: {name: "compress"}, Exit: {name: "exit"}, Run: {name: "run"},
}

func (op Op) String() string { return operations[op].name }

// Commutes reports whether the two operands of op can change places.
func (op Op) Commutes() bool { return operations[op].commutes }

// IsComparison reports whether op compares its operands.
func (op Op) IsComparison() bool { return Eq <= op && op <= Le }

// IsLanewise reports whether each register of the result comes from the same
// register of each operand, by an instruction of the target.
func (op Op) IsLanewise() bool { return Add <= op && op <= DotMixed }

// IsWidening reports whether op spreads a register over several.
func (op Op) IsWidening() bool { return op == Widen || op == WidenToFloat }

// IsNarrowing reports whether op joins two registers into one.
func (op Op) IsNarrowing() bool { return Narrow <= op && op <= NarrowToInt }

// IsEffect reports whether op is there for what it does, and has no value.
func (op Op) IsEffect() bool { return op >= Store }
