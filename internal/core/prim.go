package core

import "example.com/elevator/internal/num"

// A Prim is a primitive of a Builtin. Below, [..] lists its TypeArgs, I is any
// integer type, N is any type in Words, and E is (force a) Up<P>. Template
// reduction treats a Builtin as syntax and goes on into its arguments, whatever
// their modes.
type Prim uint8

// The primitives. Where an element type is a SuspendedScalar, the array holds
// the scalar: the template is forced on the way in and rebuilt on the way out.
const (
	// Read [a] (I<GF>, E Array) : E Down<GF> * E Array
	Read Prim = iota
	// Write [a] (I<GF>, E Down<GF>, E Array) : E Array
	Write
	// WithAlloc [a, b] (I<GF>, E Down<GF>, E Array -o E Array * R) : R,
	// where R is (force b) Up<P> Down<GF>
	WithAlloc
	// Get [T] (T Array, I<P>) : T Down<GF> * T Array, for T at P. With a Path,
	// it reads that field alone.
	Get
	// Set [T] (T Array, I<P>, T) : T Array. With a Path, it writes that field alone.
	Set
	// Len [T] (T Array) : Int<P> Down<GF> * T Array
	Len
	// Alloc [T] (I<P>, T) : T Array, filled with the value
	Alloc
	// Free [T] (T Array) : ()<GF>
	Free
	// Lift (A<m>) : A<k> Up<m> is the template of a value made of scalars,
	// tuples and data, rebuilt at the lower mode k.
	Lift
	// Share (S<k>) : S<m> Down<k> copies a scalar to the higher mode m.
	Share
	// Dup (S) : S * S and Drop (S) : () copy and discard a scalar at any mode.
	Dup
	Drop
	// Table (S<m> List) : (Int<k> -> S<k>) Up<m> is the template of a function
	// whose body is a Lookup.
	Table
	// Fail (String) : A stops with a message.
	Fail

	// LoadLE and LoadBE (Uint8 Array, I<P>) : N<P> Down<GF> * Uint8 Array
	LoadLE
	LoadBE
	// StoreLE and StoreBE (Uint8 Array, I<P>, N<P>) : Uint8 Array
	StoreLE
	StoreBE
	// Split [T] (T Array, I<P>, I<P>, ...) : T Array * ... * T Loan gives a window
	// for each pair of bounds. A write to one that overlaps another fails.
	Split
	// Rejoin [T] (T Loan, T Array, ...) : T Array fails unless it gets the very
	// windows that were lent, in order.
	Rejoin
	// View [T] (T Array) : T Array<P> Down<GF> * T Array
	View
	// Thaw [T] (T Array<P>) : T Array is a new array with the elements of a view.
	Thaw
	// Isolate (A<P> Down<GF> Up<P>) : A runs linear code that has no array from
	// outside. The Spec must have no Confidant.
	Isolate

	// Size (S) : Int, for a String, a view, or a List at an unrestricted mode
	Size
	// At (S, I) is an element of the same. Those of a String are Uint8.
	At
	// WordLE and WordBE (S, I) : N, for a String or a view of Uint8
	WordLE
	WordBE
	// Char (Uint8) : String has that one byte.
	Char
	// Same (A, A) : Bool compares values that are Equatable, at a mode with weakening.
	Same

	// Zero () : S, for a Go type
	Zero
	// Field (S) : F is the field at the Path.
	Field
	// WithField (S, F) : S replaces the field at the Path.
	WithField
)

// Words are the kinds whose bytes are the same on every platform.
const Words = num.Reals &^ (1<<num.Int | 1<<num.Nat)

var primNames = [...]string{
	Read: "read", Write: "write", WithAlloc: "withAlloc", Get: "get", Set: "set", Len: "len",
	Alloc: "alloc", Free: "free", Lift: "lift", Share: "share", Dup: "dup", Drop: "drop",
	Table: "table", Fail: "fail",
	LoadLE: "loadLE", LoadBE: "loadBE", StoreLE: "storeLE", StoreBE: "storeBE",
	Split: "split", Rejoin: "rejoin", View: "view", Thaw: "thaw", Isolate: "isolate",
	Size: "len", At: "at", WordLE: "loadLE", WordBE: "loadBE", Char: "char", Same: "same",
	Zero: "zero", Field: "field", WithField: "withField",
}

func (p Prim) String() string { return primNames[p] }

// BigEndian reports whether p moves a word with its highest byte first.
func (p Prim) BigEndian() bool { return p == LoadBE || p == StoreBE || p == WordBE }
