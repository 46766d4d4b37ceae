// Package contest sets a generated kernel against other ways to do its job, on the
// same inputs. The examples' tests use it to compare them, and ../../bench to time them.
package contest

import (
	"fmt"
	"slices"
)

// A Contest is a job with all the functions that do it.
type Contest struct {
	Name string
	// Size is the n at which it is timed. Unless Fixed, any other n works too.
	Size  int
	Fixed bool
	// A float may differ from that of plain Go by Relative times its size, plus Absolute.
	Relative, Absolute float64
	// Entries holds the kernel on each of Paths, then plain Go, and then the libraries.
	Entries []Entry

	// share makes the inputs once, for all entries.
	share func(*Inputs) func(Entry) func(times int)
}

// An Entry is one way to do a job.
type Entry struct {
	Name string
	// Func has the signature of the kernel.
	Func any
	path *Path
}

// A Setup makes the inputs of a job, and returns a loop that calls a function on them.
type Setup[F any] func(in *Inputs) func(f F, times int)

// New returns the contest of a kernel and plain Go.
func New[F any](name string, size int, kernel, plain F, setup Setup[F]) Contest {
	c := Contest{Name: name, Size: size}
	for _, path := range Paths {
		c.Entries = append(c.Entries, Entry{path.Name, kernel, &path})
	}
	c.Entries = append(c.Entries, Entry{Name: "Go", Func: plain})
	c.share = func(in *Inputs) func(Entry) func(int) {
		loop := setup(in)
		return func(e Entry) func(int) {
			f := e.Func.(F)
			return func(times int) {
				if e.path != nil {
					defer e.path.Take()()
				}
				loop(f, times)
			}
		}
	}
	return c
}

// Library returns the entry of a library's function.
func Library(name string, f any) Entry { return Entry{Name: name, Func: f} }

// Against returns c with more entries.
func (c Contest) Against(libraries ...Entry) Contest {
	c.Entries = slices.Concat(c.Entries, libraries)
	return c
}

// Within returns c with a tolerance for floats.
func (c Contest) Within(relative, absolute float64) Contest {
	c.Relative, c.Absolute = relative, absolute
	return c
}

// Prepare returns a loop for each entry. All work on the same memory.
func (c Contest) Prepare(in *Inputs) (loops []func(times int)) {
	loopOf := c.share(in)
	for _, e := range c.Entries {
		loops = append(loops, loopOf(e))
	}
	return loops
}

// Check reports an entry that does not compute what plain Go does, at size n.
func (c Contest) Check(n int, aligned bool) error {
	after := func(entry int) *Inputs {
		in := NewInputs(n, aligned)
		c.Prepare(in)[entry](1)
		return in
	}
	want := after(len(Paths))
	for i, e := range c.Entries {
		if i == len(Paths) {
			continue
		}
		if err := after(i).compare(want, c.Relative, c.Absolute); err != nil {
			return fmt.Errorf("%s at size %d, on %s: %w", c.Name, n, e.Name, err)
		}
	}
	return nil
}
