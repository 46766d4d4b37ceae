package reference

import (
	"slices"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/tests/property/trial"
)

// Memory is the storage of an argument or of a scratch array.
type Memory struct {
	Elem *gotype.Type
	Data []byte
	// Len is what len gives.
	Len int
	// Source, if not nil, makes the array as long as the kernel needs. It returns
	// at least the first n elements.
	Source func(n int) []byte

	// Reach is one more than the highest index used.
	Reach int
	// Measured reports whether the kernel asked for the length.
	Measured bool
	// Every store lies between the bytes Low and High.
	Low, High int
}

// maxReach bounds an array that grows.
const maxReach = 1 << 17

// A view is an array or a window of one.
type view struct {
	*Memory
	start, length int
}

// whole is the length of a view that is no window.
const whole = -1

func (v *view) len() int {
	if v.length != whole {
		return v.length
	}
	v.Measured = true
	return v.Len
}

// reach checks that the elements from i up to j exist, and returns where they start.
func (v *view) reach(i, j int) (offset int) {
	limit := v.length
	if limit == whole && v.Source != nil {
		limit = maxReach
	} else if limit == whole {
		limit = v.Len
	}
	if i < 0 || j < i || j > limit {
		panic(stop{ErrIndex})
	}
	size := Size(v.Elem)
	v.Reach = max(v.Reach, v.start+j)
	if v.Reach*size > len(v.Data) {
		v.Data = append(v.Data, v.Source(v.Reach)[len(v.Data):]...)
	}
	return (v.start + i) * size
}

func (v *view) window(i, j int) *view {
	v.reach(i, j)
	return &view{v.Memory, v.start + i, j - i}
}

// overlaps reports whether two windows share an element.
func (v *view) overlaps(other *view) bool {
	return v.Memory == other.Memory && max(v.start, other.start) < min(v.start+v.length, other.start+other.length)
}

func (v *view) load(i int) value {
	offset := v.reach(i, i+1)
	return decode(v.Elem, v.Data[offset:])
}

func (in *interpreter) write(m *Memory, offset int, data []byte) {
	copy(m.Data[offset:], data)
	if m.High == 0 {
		m.Low = offset
	}
	m.Low, m.High = min(m.Low, offset), max(m.High, offset+len(data))
	if arg := slices.Index(in.Args, m); arg >= 0 && m.Source == nil {
		in.Writes = append(in.Writes, trial.Write{Arg: arg, Offset: offset, Data: data})
	}
}

// position returns an index of any integer kind, or -1 if no array is so long.
func position(v value) int {
	if v.Uint() > 1<<40 {
		return -1
	}
	return int(v.Int())
}

// viewOf returns an array, or the bytes of a static string.
func viewOf(v value) *view {
	if v.Kind == num.String {
		return &view{Memory: &Memory{Elem: &gotype.Type{Kind: num.Uint8}, Data: []byte(v.Text()), Len: len(v.Text())}, length: whole}
	}
	return v.ref.(*view)
}
