package main

import (
	"cmp"
	"slices"
	"time"
)

const (
	// usualSize fits the first-level cache, as the inner loops of most programs do.
	usualSize = 2048
	// batch is short enough that most batches are not interrupted.
	batch = 200 * time.Microsecond
)

var otherSizes = []int{4, 16, 100, 1_000_000}

// race returns the nanoseconds that each entry takes for one call. The entries
// take turns, so that whatever else the machine does falls on all alike, and the
// lower quartile of the batches leaves out those that were disturbed.
func race(entries []entry, n int, aligned bool, rounds int) []float64 {
	trials, calls := make([]trial, len(entries)), make([]int, len(entries))
	timed := func(i int) time.Duration {
		start := time.Now()
		trials[i].run(calls[i])
		return time.Since(start)
	}
	for i, e := range entries {
		trials[i], calls[i] = e.prepare(newInputs(n, aligned)), 1
		for min(timed(i), timed(i)) < batch {
			calls[i] *= 2
		}
	}
	samples := make([][]float64, len(entries))
	for range rounds {
		for i := range entries {
			samples[i] = append(samples[i], float64(timed(i))/float64(calls[i]))
		}
	}
	times := make([]float64, len(entries))
	for i, s := range samples {
		slices.Sort(s)
		times[i] = s[len(s)/4]
	}
	return times
}

// A result is the measurements of one contest.
type result struct {
	contest
	// aligned and misaligned hold the time of each entry at the usual size.
	aligned, misaligned []float64
	// bySize holds the ratio to handwritten Go at each of otherSizes.
	bySize []float64
	// copyTime and cycle are the times to copy as many bytes as the kernel moves,
	// and of one cycle, in a race with the kernel's ownTime.
	ownTime, copyTime, cycle float64
}

func (c contest) elements() int { return cmp.Or(c.size, usualSize) }

func (c contest) sizes() []int {
	if c.size != 0 {
		return []int{c.size}
	}
	return append([]int{usualSize}, otherSizes...)
}

// measure checks the entries of c, and then times them.
func measure(c contest, rounds int) (result, error) {
	r, n := result{contest: c}, c.elements()
	for _, n := range c.sizes() {
		if err := cmp.Or(c.check(n, true), c.check(n, false)); err != nil {
			return r, err
		}
	}
	r.aligned, r.misaligned = race(c.entries, n, true, rounds), race(c.entries, n, false, rounds)
	for _, n := range c.sizes()[1:] {
		times := race([]entry{c.entries[generated], c.entries[handwritten]}, n, true, rounds)
		r.bySize = append(r.bySize, times[1]/times[0])
	}
	times := race([]entry{c.entries[generated], copyEntry(int(c.bytes) * n), clockEntry}, n, true, rounds)
	r.ownTime, r.copyTime, r.cycle = times[0], times[1], times[2]/float64(n)
	return r, nil
}
