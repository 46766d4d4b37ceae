// Package property holds only tests: that generated Go means what the evaluator
// says, for random terms of the calculus and for random kernels.
//
// The seed is fixed. To search further:
//
//	go test ./tests/property -seed 2 -scale 10
package property
