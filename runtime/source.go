// Package runtime holds the source of the packages below it, from which the
// compiler makes the support files of standalone output.
//
// So that they can be copied into another package, those packages keep to Go
// 1.22 and the standard library, and embed none of their own types in a struct.
package runtime

import "embed"

// Source is for Elevator's own commands. What it holds changes between releases.
//
//go:embed */*.go */*.s
var Source embed.FS
