// Package trial calls generated kernels on prepared inputs, in memory that faults
// on any access that the source does not make, and checks what they leave.
//
// Main is the main function of a program that holds the kernels. It reads a gob
// of each Kernel from standard input, and prints one line for each Event.
package trial

// A Kernel is a function of the program, and the calls to make.
type Kernel struct {
	Name string
	// Fast makes zeros of either sign equal.
	Fast   bool
	Trials []Trial
}

// A Trial is one call, and what must come of it. All values are given as they
// lie in memory.
type Trial struct {
	Args    []Arg
	Outcome Outcome
	Results [][]byte
	// Writes lists the stores of a call that fails, in order.
	Writes []Write
}

// An Outcome says how a call must end.
type Outcome uint8

const (
	// Returns wants the Results, and the Want of each array.
	Returns Outcome = iota
	// Fails wants a panic after all of the Writes.
	Fails
	// FailsEarly wants a panic after any prefix of the Writes, since checks may be hoisted.
	FailsEarly
	// Unknown wants only that all paths agree.
	Unknown
)

// An Arg is a scalar, a slice or a string.
type Arg struct {
	Data []byte
	// Copies, if above 1, is how many times Data is repeated.
	Copies int
	// Want is what a slice must hold afterwards, if it is written.
	Want []byte
	// Every store of the source lies between the bytes Low and High.
	Low, High int
	// Alias passes the slice of the argument before in place of this one.
	Alias bool
}

// A Write is a store to an argument.
type Write struct {
	Arg, Offset int
	Data        []byte
}

// An Event starts a line of output. The kernel's name and the trial's index follow.
type Event string

const (
	// Start comes before the first trial of a kernel, so that a crash can be blamed.
	Start Event = "start"
	// Digest ends with a hash of an outcome that the trial leaves open.
	Digest Event = "digest"
	// Wrong ends with what went wrong. The kernel's other trials are skipped.
	Wrong Event = "wrong"
)
