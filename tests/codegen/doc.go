// Package codegen holds only tests: of the instructions that each target chooses.
//
// Each export in testdata is a case. The comments above it list targets, and then
// patterns for the instructions that must be in its routines or, after "!", must not:
//
//	-- avx2, avx512: VPMULLD
//	-- neon: VMLA.*S4 !VMUL
//	export MultiplyAndAdd = each Int32 (fun x y -> x * y + y);;
//
// A pattern is a regular expression without spaces. It matches the start of a line, up
// to the end of a word. A WORD counts as the instruction in its comment.
//
// The same assembly is checked for instructions beyond each target's features, and is
// run against the portable path.
package codegen
