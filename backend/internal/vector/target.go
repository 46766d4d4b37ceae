package vector

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Capabilities says what a processor's vector unit can do.
type Capabilities interface {
	// Has reports whether an Expand, or a lanewise, widening or narrowing operation, takes few
	// instructions for that OperandKind. The expansions of the others end in these,
	// which every target must have:
	//   - Add, Sub, Eq and Select for all numbers, and Lt for the signed ones;
	//   - And, Or, Xor and AndNot for integers and masks, and Not for masks;
	//   - ShiftLeft, and unsigned ShiftRight, from 16 bits, and signed ShiftRight for
	//     16 and 32; ShiftLeftBy and unsigned ShiftRightBy from 32 bits;
	//   - Mul for 16 and 32 bits, and MulLowHalves for Uint64;
	//   - Mul, Div, Sqrt, Le, MulAdd and the four roundings for floats;
	//   - ToFloat and TruncToInt for Int32; WidenToFloat or ToFloat for Int64; and
	//     NarrowToInt or TruncToInt for Int64;
	//   - Widen for all kinds; Narrow for masks and 64 bits, and either Narrow or
	//     NarrowUnsigned for 16 and 32.
	Has(op Op, k num.Kind) bool
	// TableBytes returns the largest table that a Lookup can keep in registers, for
	// lanes of a size, or 0. Every target has a table of 16 bytes for size 1. It
	// also reports whether an index beyond a table whose length is a power of two
	// wraps around.
	TableBytes(size int) (limit int, wraps bool)
}

// A Target is a machine that can carry out plans.
type Target interface {
	Capabilities
	// Name is what --targets calls it.
	Name() string
	// Features lists the variables of runtime/cpu that must all be true.
	Features() []string
	// RegisterBytes returns the size of a vector register.
	RegisterBytes() int
	// Estimate returns the instructions that p executes, given the Expected trips
	// of its loops, without the work of compiling it well.
	Estimate(p *Plan) float64
	// Compile returns the best code that it can find for p, or nil if p needs more
	// registers than there are.
	Compile(p *Plan) *Code
}

// Code is what a Target makes of a plan.
type Code struct {
	// Lanes is the iterations that fill one register of the widest node. A step
	// runs up to Unroll times as many.
	Lanes, Unroll int
	// LaneByLane holds the loads and stores that take an instruction for each lane.
	LaneByLane []*Node
	// Keep adds the code to the target's output.
	Keep func() *ir.Routine
}
