// Package linear keeps, at the border with Go, the promise that Elevator's
// types make about arrays: an array that is written has no other name.
//
// A kernel that takes slices checks on entry that they do not overlap. A tagged
// kernel takes an [Array] instead, spends it, and returns the next one:
//
//	tag := linear.Own(xs)
//	tag = Normalise(tag)
//	xs = tag.Release()
package linear

import (
	"math"
	"sync/atomic"
)

// Array is a tag: the right to use a slice once. Copies of a tag share that
// right, so that of several goroutines that try to spend it, all but one panic.
// The zero value is not a tag.
type Array[T any] struct {
	cell *cell[T]
	turn uint64
}

// A cell is shared by all the tags of one slice. Only the tag whose turn it is
// may touch elems, and only after it has advanced the turn.
type cell[T any] struct {
	turn  atomic.Uint64
	elems []T
}

// released is a turn that no tag reaches.
const released = math.MaxUint64

// Own returns the first tag for xs. The caller must leave xs alone until the
// last tag is released.
func Own[T any](xs []T) Array[T] {
	return Array[T]{cell: &cell[T]{elems: xs}}
}

// Release spends a and returns its slice. It panics if a is already spent.
func (a Array[T]) Release() []T {
	return a.take(released, "linear.Array.Release")
}

// Spend is for generated code. It spends a, and returns its slice and the
// means to issue the next tag. If a is already spent, it panics with a message
// that starts with where.
func Spend[T any](a Array[T], where string) ([]T, Lease[T]) {
	next := Array[T]{a.cell, a.turn + 1}
	return a.take(next.turn, where), Lease[T]{next}
}

func (a Array[T]) take(next uint64, where string) []T {
	switch {
	case a.cell == nil:
		panic(where + ": the array tag is the zero linear.Array; make one with linear.Own")
	case a.cell.turn.CompareAndSwap(a.turn, next):
		xs := a.cell.elems
		a.cell.elems = nil
		return xs
	case a.cell.turn.Load() == released:
		panic(where + ": the array tag is already spent: its slice was released")
	}
	panic(where + ": the array tag is already spent: an earlier call took it; use the tag that the call returned")
}

// A Lease is what is left of a spent tag. It is for generated code.
type Lease[T any] struct {
	next Array[T]
}

// Issue returns a tag for xs. It allocates only if l is the zero Lease.
func (l Lease[T]) Issue(xs []T) Array[T] {
	if l.next.cell == nil {
		return Own(xs)
	}
	l.next.cell.elems = xs
	return l.next
}
