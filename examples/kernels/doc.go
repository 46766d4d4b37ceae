// Package kernels holds numeric kernels that Elevator generates from kernels.elev
// and Fourier.elev. They work in place, allocate nothing, and use vectors where the
// processor has them. The module in ../bench measures them.
package kernels

//go:generate go run example.com/elevator/cmd/elevator gen
