// Package embedding shows how a Go program runs the compiler itself. See its
// examples, and docs/embedding.md.
package embedding
