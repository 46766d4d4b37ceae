// Package jobs holds the kinds of function that Go libraries write in assembly:
// searches, encodings, checksums, ciphers, pixels and linear algebra. Each is
// written as plain scalar loops in a .elev file. The module in ../bench times them
// beside those libraries.
package jobs

//go:generate go run example.com/elevator/cmd/elevator gen

// A Point is a position or a direction in space.
type Point struct{ X, Y, Z float32 }
