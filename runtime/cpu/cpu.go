// Package cpu tells generated code which of its paths this processor can run.
package cpu

// AVX2 reports whether kernels take their assembly path, which needs AVX2 and
// FMA. It is false on other architectures and under the purego build tag.
//
// Kernels read it at each call, so a test or a benchmark may clear it to reach
// the portable path, and restore it afterwards, while no kernel is running.
var AVX2 = hasAVX2()
