// Package vector decides which loops can run many iterations at once, and
// plans how, for any machine with vector registers.
//
// A Plan is a nest of counted loops. On each path through it one loop is the
// vector loop: its iterations become lanes. The loops around that one stay as
// they are, and those inside it run once for all lanes. The body is a graph of
// Nodes without branches: both sides of an if are computed, and a mask picks
// between them. Complex numbers are split into their parts, and each integer
// is held in the narrowest lanes that its range of values allows.
//
// Linearity has ruled out aliasing, so iterations can only depend on each other
// through one array, where affine indexes give the distance, or through a
// variable, which must be a reduction. What cannot be decided now becomes a
// guard: a test, made in Go at run time, that chooses between the routine and
// the original loop. A routine therefore assumes that no loop is empty and that
// every affine index is in range.
package vector

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A Target is a machine that can carry out plans.
type Target interface {
	// Compile returns the best code that it can find for p.
	Compile(p *Plan) Code
}

// Code is what a Target makes of a plan.
type Code struct {
	// A step of a vector loop runs up to Lanes times Unroll iterations.
	Lanes, Unroll int
	// Cost estimates the instructions executed, given the Expected trips of loops.
	Cost float64
	// Keep adds the code to the target's output.
	Keep func() *ir.Routine
}

// A Plan describes one routine.
type Plan struct {
	// Kernel is the name of the function that the nest belongs to.
	Kernel string
	// Fast allows multiplications and additions to be fused.
	Fast   bool
	Params []*Param
	// Atoms holds the int parameter for each atom that is not a counter.
	Atoms map[affine.Atom]*Param
	Root  *Loop
	// From and To stand for the bounds of Root. They are nil if the whole nest is
	// so short that it never needs to pause.
	From, To *Param
	// Chunk is how many iterations of Root may run between pauses for Go's
	// scheduler. It is a power of two.
	Chunk int64
	// State lists the variables that Root changes. They are the routine's results.
	State []Variable
	// Resumes says that the routine stops before a step in which a Gather is out
	// of range, and that its first result is the counter where it stopped. Go
	// then goes on from there, and panics in the right place.
	Resumes bool
	// Lead, if set, is the Load or Store in Root that is most worth aligning.
	Lead *Node
	// Widest is the size in bytes of the widest lane.
	Widest int
	// MaxStep is how many iterations may run together, or 0 if any number may.
	MaxStep int
}

// A Param is a scalar or a slice that Go passes to a routine.
type Param struct {
	Name string
	Type ir.Type

	argument func(*affine.Builder) *ir.Value
}

// A Variable comes in as Initial, and goes out as Final: one node, or the two
// parts of a complex number. A Bool goes out as a Uint8.
type Variable struct {
	Initial *Param
	Final   []*Node
}

// A Loop is a counted loop of a plan.
type Loop struct {
	affine.Loop
	// Vector says that iterations become lanes.
	Vector bool
	// Brief says that the loop runs so few operations in all, and a fixed number,
	// that it is best written out.
	Brief bool
	// Repeatable says that it does no harm to run an iteration twice.
	Repeatable bool
	// Body holds the nodes whose order matters: those that Store, Gather or Run,
	// and each Load of an array that the plan writes.
	Body    []*Node
	Carried []*Carried
	Sums    []*OrderedSum
}

// An OrderedSum is a float that a vector loop must add to in the program's
// order: all the Terms of the first lane, then all of the second, and so on. It
// starts as Init, and is Final after the loop.
type OrderedSum struct {
	Init, Final *Node
	Terms       []*Node
}

// Expected returns the number of iterations that costs are estimated for.
func (l *Loop) Expected() int64 {
	if trips, known := l.Trips(); known {
		return trips
	}
	return 128
}

// A Carried is a variable that one iteration hands to the next. It starts as
// Init, is Value in the body, goes on as Next, and is Final after the loop.
//
// In a vector loop each lane has its own, and Merge joins two of them, given as
// the Value and the Other of all that the loop carries.
type Carried struct {
	Init, Value, Next, Final *Node
	Other, Merge             *Node
	// Shared is how many lanes of the loop share one of the variable, for a Tally.
	Shared int
}

// An Array is a parameter or else a constant table.
type Array struct {
	Param *Param
	Table []num.Value
	// Parts is 2 for a parameter with complex elements, and otherwise 1.
	Parts int64
	// Written says that the plan stores to the array.
	Written bool
}

// A Stream is the accesses of one loop to one array at constant distances from
// each other. It counts in elements of Kind, of which a complex number has two.
type Stream struct {
	*Array
	Kind num.Kind
	Base affine.Poly
	// Stride is the distance from one lane to the next.
	Stride affine.Poly
	// Every element from Base+Low to Base+High is in range, in every lane.
	Low, High int64
}

// A Node is a value in each lane, or an effect.
type Node struct {
	Op Op
	// Kind is the type of a lane: a sized integer, a float, or Bool for a mask.
	Kind num.Kind
	Args []*Node
	// Varies says that lanes may differ.
	Varies bool
	Range  Range
	// ID orders nodes as the program computes them.
	ID int

	Arith  num.Op
	Const  num.Value
	Param  *Param
	Loop   *Loop
	Array  *Array
	Stream *Stream
	Offset int64
	// Checked says that the index of a Gather may be out of range.
	Checked bool
}

// An Op is the kind of a node.
type Op uint8

// The operations.
const (
	// Const is the same Const in each lane.
	Const Op = iota
	// Input is Param, or its part number Offset if it is complex.
	Input
	// Counter is the counter of Loop, which fits an Int32.
	Counter
	// Bound is a Value, Other or Final of a Carried.
	Bound

	// Arith is Arith of Args, which have one kind, as package num computes it.
	// Some operations are narrower here:
	//   - Integers have no Div, Rem, Neg or Not, and compare only by Eq and Lt.
	//   - Floats compare only by Eq, Lt and Le. Masks have And, Or, Xor and Not.
	//   - A shift is by a Const below the width, or has lanes of 32 bits or more,
	//     and then reads its count as unsigned.
	//   - The only integer that converts to or from a float is an Int32, and the
	//     float is in its range.
	Arith
	// Select is Args[1] where the mask Args[0] is set, and Args[2] elsewhere.
	Select
	// AddSaturated and SubSaturated stop at the ends of a kind of 8 or 16 bits.
	AddSaturated
	SubSaturated
	// MulHigh is the upper half of the product of two Uint16s.
	MulHigh
	// Tally adds the lanes of Args[0], each from 0 to 255, in groups of eight bytes.
	// It is only ever added to a Carried, in Uint64 lanes.
	Tally

	// Load is the element of Stream at Offset.
	Load
	// Store writes one, two or four Args to the elements of Stream from Offset on.
	Store
	// Gather is the element of Array at the index Args[0], an Int32 or 64 bits
	// wide. Offset picks the part of a complex element.
	Gather
	// Run runs Loop.
	Run
)

// Size returns the bytes of a lane of kind k.
func Size(k num.Kind) int {
	if k == num.Bool {
		return 1
	}
	return k.Bits() / 8
}

// Is reports whether n is the Arith node of op.
func (n *Node) Is(op num.Op) bool { return n.Op == Arith && n.Arith == op }

// IsZero reports whether n is a constant without a bit set.
func (n *Node) IsZero() bool { return n.Op == Const && n.Const.Uint() == 0 }
