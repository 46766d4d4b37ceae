// Package kernels holds numeric kernels that Elevator generates from
// kernels.elev. They work in place, allocate nothing, and use AVX2 where the
// processor has it. The module in ../bench measures them.
package kernels

//go:generate go run example.com/elevator/cmd/elevator gen
