package trial

import (
	"bytes"
	"os"
	"slices"
	"unsafe"
)

// A placement says where the slices of a call lie.
type placement string

const (
	atEnd   placement = "ending at a guard page"
	atStart placement = "starting at a guard page"
	// These two catch a store that puts back the old value, which no comparison can.
	readOnlyAfter  placement = "read-only after the last store"
	readOnlyBefore placement = "read-only before the first store"
	anywhere       placement = "at odd offsets"
)

const (
	// margin is how many bytes on each side of a slice are watched for stray stores.
	margin = 512
	filler = 0xA5
	// guardPages is how many pages on each side of an arena fault on any access.
	guardPages = 16
	cacheLine  = 64
)

var page = os.Getpagesize()

// An arena is memory between guard pages, which holds one slice at a time.
type arena struct {
	// mapping takes in the guard pages, and usable lies between them.
	mapping, usable []byte
	readOnly        []byte
	// data is the slice, and before and after are its margins.
	before, data, after []byte
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// place returns a copy of the data of arg. Different values of shift give different alignments.
func (a *arena) place(arg Arg, align int, where placement, shift int) []byte {
	size := len(arg.Data) * max(arg.Copies, 1)
	a.reserve(roundUp(size, page) + 3*page)
	var start, from, to int // The bytes between from and to become read-only.
	switch where {
	case atEnd:
		start = len(a.usable) - size
	case atStart:
		start = 0
	case readOnlyAfter:
		from = roundUp(arg.High, page) + page
		start = from - arg.High
		to = roundUp(start+size+margin, page)
	case readOnlyBefore:
		low := arg.Low
		if arg.High == 0 {
			low = size
		}
		to = roundUp(low, page) + page
		start = to - low
	case anywhere:
		start = page + shift*align%cacheLine
	}
	// A store to a field need not end where an element may start.
	if rest := start % align; rest != 0 && where == readOnlyAfter {
		start -= rest
	} else if rest != 0 {
		start += align - rest
	}
	end := min(start+size+margin, len(a.usable))
	a.before, a.data, a.after = a.usable[max(start-margin, 0):start], a.usable[start:start+size:end], a.usable[start+size:end]
	copy(a.before, filled)
	copy(a.after, filled)
	for at := 0; at < size; at += len(arg.Data) {
		copy(a.data[at:], arg.Data)
	}
	a.readOnly = a.usable[from:to]
	protect(a.readOnly, readOnly)
	return a.data
}

var filled = bytes.Repeat([]byte{filler}, margin)

// reserve makes at least size bytes usable, and all of them writable.
func (a *arena) reserve(size int) {
	protect(a.readOnly, readWrite)
	if size <= len(a.usable) {
		return
	}
	unmap(a.mapping)
	guard := guardPages * page
	a.mapping = mapPages(2*size + 2*guard)
	a.usable = a.mapping[guard : guard+2*size]
	protect(a.usable, readWrite)
}

// strayWrite returns the offset from the slice of a byte in its margins that changed.
func (a *arena) strayWrite() (offset int, found bool) {
	if bytes.HasPrefix(filled, a.before) && bytes.HasPrefix(filled, a.after) {
		return 0, false
	}
	changed := func(b byte) bool { return b != filler }
	if i := slices.IndexFunc(a.before, changed); i >= 0 {
		return i - len(a.before), true
	}
	return len(a.data) + slices.IndexFunc(a.after, changed), true
}

// locate returns the offset from the slice of an address in the arena.
func (a *arena) locate(address uintptr) (offset int, inside bool) {
	base := uintptr(unsafe.Pointer(unsafe.SliceData(a.mapping)))
	return int(address - uintptr(unsafe.Pointer(unsafe.SliceData(a.data)))), address-base < uintptr(len(a.mapping))
}
