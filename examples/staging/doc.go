// Package staging shows what generators are for. Each .elev file here is an
// ordinary program in which one input is marked static, and the test beside it
// holds the same program in plain Go, to check and to time it against.
//
//   - expr.elev: an interpreter for arithmetic becomes a compiler
//   - sparse.elev: a sparse matrix becomes straight-line code
//   - stencil.elev: a table of weights becomes one vector loop
//   - crc.elev: the generator computes a CRC's table
//   - regex.elev: a regular expression becomes an automaton
//   - newton.elev: a formula is differentiated, simplified and solved
package staging

//go:generate go run example.com/elevator/cmd/elevator gen
