package ir

// A Table maps values to what a pass knows about them, far faster than a Go map
// does: each value remembers its place. So only one Table may be in use for a
// program at a time. The zero Table is empty.
type Table[T any] struct {
	// Rows come in pages, so that pointers to them stay valid.
	pages [][]row[T]
	size  int32
}

type row[T any] struct {
	key   *Value
	entry T
}

const pageSize = 64

// Find returns the entry for v, or nil.
func (t *Table[T]) Find(v *Value) *T {
	// The place may be one in an earlier Table.
	if v.place < t.size {
		if r := &t.pages[v.place/pageSize][v.place%pageSize]; r.key == v {
			return &r.entry
		}
	}
	return nil
}

// At returns the entry for v, which starts as the zero T.
func (t *Table[T]) At(v *Value) *T {
	if entry := t.Find(v); entry != nil {
		return entry
	}
	if t.size%pageSize == 0 {
		t.pages = append(t.pages, make([]row[T], pageSize))
	}
	r := &t.pages[t.size/pageSize][t.size%pageSize]
	r.key, v.place = v, t.size
	t.size++
	return &r.entry
}
