// Package paper holds the programs that motivate the calculus of Jang and
// Pientka, "Polymorphic Metaprogramming with Memory Management". They are written
// in the core language, with every mode spelt out.
//
//   - nth.elev: a template for the nth element of a list, with convertNat
//   - maplin.elev: map over a linear list, plain and as two generators
//   - maparray.elev: an unrolled map over an array, in place
//   - flow.elev: a mode for secrets, which public results cannot depend on
//   - modes.elev: an affine mode and a strict one
//
// Most generators are exported twice. Given its argument here, a generator runs
// under go generate and leaves straight-line code. Exported as it is, it runs
// when Go calls it, and its templates are closures.
package paper

//go:generate go run example.com/elevator/cmd/elevator gen
