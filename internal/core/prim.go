package core

// A Prim is a primitive of a Builtin. Below, [..] lists its TypeArgs, I is any
// integer type, and E is (force a) Up<P>. Template reduction treats a Builtin
// as syntax and goes on into its arguments, whatever their modes.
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
	// Get [T] (T Array, I<P>) : T Down<GF> * T Array, for T at P
	Get
	// Set [T] (T Array, I<P>, T) : T Array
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
	// Table (S<m> List) : (Int<k> -> S<k>) Up<m> is the template of a function
	// whose body is a Lookup.
	Table
	// Fail (String) : A stops with a message.
	Fail
)

var primNames = [...]string{
	Read: "read", Write: "write", WithAlloc: "withAlloc", Get: "get", Set: "set", Len: "len",
	Alloc: "alloc", Free: "free", Lift: "lift", Share: "share", Table: "table", Fail: "fail",
}

func (p Prim) String() string { return primNames[p] }
