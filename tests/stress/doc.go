// Package stress holds the benchmarks and the fuzz target that take source
// through loading and checking together. It has only tests.
package stress
