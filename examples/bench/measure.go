package main

import (
	"cmp"
	"math"
	"slices"
	"time"
)

const (
	// usualSize fits the first-level cache, as the inner loops of most programs do.
	usualSize = 2048
	// batch is short enough that most batches are not interrupted.
	batch = 100 * time.Microsecond
)

var otherSizes = []int{4, 16, 100, 1_000_000}

// race returns the nanoseconds that each entry takes for one call. The entries
// take turns, so that whatever else the machine does falls on all alike, and the
// fastest batch counts, since a disturbance only ever adds time.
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
	times := slices.Repeat([]float64{math.Inf(1)}, len(entries))
	for range rounds {
		for i := range entries {
			times[i] = min(times[i], float64(timed(i))/float64(calls[i]))
		}
	}
	return times
}

// races holds the time of each entry in each race of a contest.
type races [][]float64

// The races of a contest.
const (
	// Every entry runs at the usual size.
	alignedRace = iota
	misalignedRace
	// The kernel runs against copy and the clock.
	limitRace
	// The kernel runs against handwritten Go, at each of otherSizes.
	firstSizeRace
)

// keepBest lowers each time to that of other, where that is less.
func (r races) keepBest(other races) {
	for i, times := range r {
		for j := range times {
			times[j] = min(times[j], other[i][j])
		}
	}
}

// A result is a contest with its times.
type result struct {
	contest
	races races
}

func (r result) aligned() []float64    { return r.races[alignedRace] }
func (r result) misaligned() []float64 { return r.races[misalignedRace] }

// limits returns the time of the kernel, of copying as many bytes, and of one cycle.
func (r result) limits() (own, copying, cycle float64) {
	times := r.races[limitRace]
	return times[0], times[1], times[2] / float64(r.elements())
}

// bySize returns the ratio to handwritten Go at each of otherSizes.
func (r result) bySize() (ratios []float64) {
	for _, times := range r.races[firstSizeRace:] {
		ratios = append(ratios, times[1]/times[0])
	}
	return ratios
}

func (c contest) elements() int { return cmp.Or(c.size, usualSize) }

func (c contest) sizes() []int {
	if c.size != 0 {
		return []int{c.size}
	}
	return append([]int{usualSize}, otherSizes...)
}

// measure checks the entries of c, and then times them.
func measure(c contest, rounds int) (races, error) {
	for _, n := range c.sizes() {
		if err := cmp.Or(c.check(n, true), c.check(n, false)); err != nil {
			return nil, err
		}
	}
	n := c.elements()
	all := races{
		alignedRace:    race(c.entries, n, true, rounds),
		misalignedRace: race(c.entries, n, false, rounds),
		limitRace:      race([]entry{c.entries[generated], copyEntry(int(c.bytes) * n), clockEntry}, n, true, rounds),
	}
	for _, n := range c.sizes()[1:] {
		turns := rounds
		if n > usualSize {
			turns = 1 + rounds/8 // one call is already many batches long
		}
		all = append(all, race([]entry{c.entries[generated], c.entries[handwritten]}, n, true, turns))
	}
	return all, nil
}
