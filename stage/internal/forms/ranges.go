package forms

// This file holds the arithmetic of indexes, counters and windows.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// Position returns an integer as the index of the first of width elements out
// of length.
func Position(at source.Span, index num.Value, width, length int) (int, *source.Diagnostic) {
	switch {
	case width <= length && index.Uint() <= uint64(length-width):
		return int(index.Uint()), nil
	case width == 1:
		return 0, source.Errorf(at, "index %s is out of range for length %d", index, length)
	}
	return 0, source.Errorf(at, "%d bytes at index %s are out of range for length %d", width, index, length)
}

// ZeroStep is the failure of a loop that would never move.
const ZeroStep = "a loop's step is zero"

// Advance reports whether a counter is short of the end of its range and, if
// so, returns its next value. That is at most the end, so it cannot overflow.
func Advance(counter, end, step num.Value) (next num.Value, more bool) {
	low, high, stride := counter, end, step.Uint()
	if isNegative(step) {
		low, high, stride = end, counter, -stride
	}
	short, _ := num.Apply(num.Lt, num.Bool, low, high)
	if high.Uint()-low.Uint() <= stride {
		return end, short.Bool()
	}
	return num.OfUint(counter.Kind, counter.Uint()+step.Uint()), short.Bool()
}

func isNegative(n num.Value) bool { return num.Signed.Has(n.Kind) && n.Int() < 0 }

// Windows returns those of an array for the values of the bounds of split. The
// array may itself be the window outer.
func Windows(split *core.Builtin, bounds []num.Value, length int, outer *core.Window) ([]*core.Window, *source.Diagnostic) {
	var windows []*core.Window
	for i := 0; i < len(bounds); i += 2 {
		from, to := bounds[i], bounds[i+1]
		if from.Uint() > to.Uint() || to.Uint() > uint64(length) {
			at := split.Span // That of the first window.
			if i > 0 {
				at = split.Args[i+2].Pos()
			}
			return nil, source.Errorf(at, "window %s .. %s is out of range for length %d", from, to, length)
		}
		w := &core.Window{From: int(from.Uint()), To: int(to.Uint()), Overlaps: outer != nil && outer.Overlaps}
		for _, other := range windows {
			if max(w.From, other.From) < min(w.To, other.To) {
				w.Overlaps, other.Overlaps = true, true
			}
		}
		windows = append(windows, w)
	}
	return windows, nil
}

// The failures of windows.
const (
	WrittenOverlap = "two windows of one array overlap, and one is written"
	NotGivenBack   = "a window was lent, and another array came back in its place"
)
