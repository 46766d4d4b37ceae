// Package theorems holds only tests: the theorems of the calculus, and the
// agreement of the machine with the small steps, on random terms under random
// mode specs.
//
// The seed is fixed. To search further:
//
//	go test ./stage/internal/theorems -rapid.seed=0 -rapid.checks=100000
package theorems
