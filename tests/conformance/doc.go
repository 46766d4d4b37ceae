// Package conformance holds no code. Its tests run the cases in testdata, which
// show what the language accepts, what it refuses, and what programs mean.
//
// A case starts at "=== name". Its lines are Elevator source, but for those that
// say what must happen. Line numbers count source lines only.
//
//	--! accept               the source compiles, as it must in any case without reject
//	--! reject [LINE]        it is refused, with a position on that line
//	--! eval EXPR ==> VALUE  the expression has that value, white space aside
//	--! decl GO              the Go package around the source declares this
//	--! go GO ==> OUTPUT     these statements print that, on every path
//
// The statements may use fmt, math, linear, and the helpers in testdata/case.go.tmpl.
// To run some of the cases:
//
//	go test ./tests/conformance -run Cases/kernels/axpy
package conformance
