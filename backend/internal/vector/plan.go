// Package vector decides which loops can run many iterations at once, and
// plans how, in operations that belong to no instruction set.
//
// A Plan is a nest of counted loops. On each path through it one loop is the
// vector loop: its iterations become lanes, and a step runs some of them in lock
// step. The loops around that one stay as they are, and those inside it run once
// for all lanes. The body is a graph of Nodes without branches: both sides of an
// if are computed, and a mask picks between them. Complex numbers and structs are
// split into their parts, and each integer is held in the narrowest lanes that
// its range of values allows. A plan uses only the operations that its Target
// has; the others are expanded.
//
// Linearity has ruled out aliasing, so iterations can only depend on each other
// through one array, which package depend judges, or through a variable. What
// cannot be decided now is left to Go in one of two ways. A guard is a test before
// the call, which chooses between the routine and the original loop. An Exit
// stops the routine before an iteration that would leave the loop, fail, or do
// what lanes cannot, and the original loop goes on from there.
package vector

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Plan describes one routine.
type Plan struct {
	// Kernel is the name of the function that the nest belongs to.
	Kernel string
	Params []*Param
	// Atoms holds the int parameter for each atom from outside the nest, and
	// Extrema the atoms that it computes. All others are counters.
	Atoms   map[affine.Atom]*Param
	Extrema map[affine.Atom]Extremum
	Root    *Loop
	// Results holds the final values of the variables that Root changes.
	Results []Result
	// Exits says that the routine may stop early. Its first result is then the
	// counter of the first iteration that it did not run.
	Exits bool
	// Narrowest and Widest are the extreme Widths of the nodes that vary.
	Narrowest, Widest int
	// MaxLanes is how many iterations may run together, or 0 if any number may.
	MaxLanes int
}

// MaxRegisters is the most registers that one node takes in a step.
const MaxRegisters = 8

// A Param is a scalar, a string or a slice that Go passes to a routine.
type Param struct {
	Name string
	Type ir.Type

	argument func(*affine.Builder) *ir.Value
}

// An Extremum is the lesser or the greater of two ints, such as the end of a tile.
type Extremum struct {
	Greater bool
	X, Y    affine.Poly
}

// A Result is one node, or the two parts of a complex number. A Bool is a Uint8.
type Result struct {
	Type  ir.Type
	Parts []*Node
}

// A Loop is a counted loop of a plan.
type Loop struct {
	affine.Loop
	Span source.Span
	// Vector says that iterations become lanes.
	Vector bool
	// MayBeEmpty says that no guard has made sure that the loop runs.
	MayBeEmpty bool
	// Unroll, if set, is a power of two. Body then holds that many iterations, and
	// runs as often as fits; or, in a Remainder, one of those that are left.
	Unroll    int64
	Remainder bool
	// Repeatable says that it does no harm to run an iteration twice.
	Repeatable bool
	// Body holds the nodes whose order matters: the effects, and each Load of an
	// array that the plan writes.
	Body []*Node
	// Carried holds the variables that one run of Body hands to the next. In a
	// vector loop they are the same in all lanes.
	Carried    []*Carried
	Reductions []*Reduction
	Cursors    []*Cursor

	// nodes remembers the answer of Nodes, once the plan is finished.
	nodes []*Node
}

// expectedTrips is the trip count that costs assume where it is not known.
const expectedTrips = 256

// Expected returns the number of iterations that costs are estimated for.
func (l *Loop) Expected() int64 {
	if count := l.Count(); count.IsSmall() {
		return max(0, count.Const)
	}
	return expectedTrips
}

// A Carried variable starts as Init, is Value in the body, goes on as Next, and
// is Final after the loop.
type Carried struct{ Init, Value, Next, Final *Node }

// A Reduction is some variables of which each lane has its own copy.
type Reduction struct{ Variables []*Reduced }

// A Reduced is a variable of a Reduction. Merge joins two copies, given as the
// Left and the Right of all the variables.
type Reduced struct {
	Carried
	Left, Right, Merge *Node
}

// A Cursor counts the iterations that have been in Mask. Final is the total, as
// an Int64.
type Cursor struct{ Mask, Final *Node }

// An Array is a parameter or else a constant table.
type Array struct {
	Param *Param
	Table []num.Value
	// Size is the bytes of an element.
	Size int64
	// Written says that the plan stores to the array.
	Written bool
}

// A Stream is the accesses of one loop to one array at constant distances from
// each other. It counts in bytes.
type Stream struct {
	*Array
	Base affine.Poly
	// Stride is the distance from one lane to the next.
	Stride affine.Poly
	// The bytes from Base+Low up to Base+High are in range, in every lane.
	Low, High int64
	// Loads counts the offsets that are read.
	Loads int
}

// A Node is a value in each lane, or an effect.
type Node struct {
	Op Op
	// Kind is the type of a lane: a sized integer, a float, or Bool for a mask.
	Kind num.Kind
	Args []*Node
	// Width is the bytes of register that the node takes for each iteration. That
	// is the size of a lane, except in partial sums and after a Bitcast, whose lanes
	// are not iterations. It is 0 if one register serves any number of them. A mask
	// has the Width of the lanes that it selects.
	Width int
	// Varies says that lanes may differ.
	Varies bool
	Range  Range
	// Order ranks nodes as the program computes them.
	Order int

	Const num.Value
	// Imm is a count, an offset or a truth table, as Op says.
	Imm    int64
	Param  *Param
	Loop   *Loop
	Array  *Array
	Stream *Stream
	// Offsets are those of a Store's fields, or the part of Array that a Lookup holds.
	Offsets []int64
	Cursor  *Cursor
}

// Size returns the bytes of a lane of kind k.
func Size(k num.Kind) int {
	if k == num.Bool {
		return 1
	}
	return k.Bits() / 8
}

// IsZero reports whether n is a constant without a bit set.
func (n *Node) IsZero() bool { return n.Op == Const && n.Const.Uint() == 0 }

// IsTrue reports whether n is the mask of all lanes.
func (n *Node) IsTrue() bool { return n.Op == Const && n.Kind == num.Bool && n.Const.Bool() }

// OperandKind returns the kind under which targets list the operation of n.
func (n *Node) OperandKind() num.Kind {
	if operations[n.Op].byLastOperand {
		return n.Args[len(n.Args)-1].Kind
	}
	return n.Kind
}
