// Package opt holds the general passes over the IR. Each takes linear time, and
// keeps results bit for bit unless the function is Fast.
//
// None of them moves an operation that may panic out of its branch or across a
// write, and none drops it.
package opt
