// Package property holds only tests: that generated code means what its source
// says, for random terms of the calculus and for random kernels.
//
// The seed is fixed. To search further, or to try kernels of your own:
//
//	go test ./tests/property -seed 2 -scale 10
//	go test ./tests/property -run Kernels -v -family 'scan|compact' -rounds 12
//	go test ./tests/property -run Kernels -file $PWD/mine.elev -keep /tmp/generated
package property
