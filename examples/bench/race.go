package main

import (
	"math"
	"runtime"
	"slices"
	"time"

	"example.com/elevator/examples/internal/contest"
)

const (
	// batch is short enough that most batches are not interrupted.
	batch = 100 * time.Microsecond
	// leastRounds applies where one call outlasts the race.
	leastRounds = 3
)

// A result holds, for each size of a contest, the nanoseconds that each entry takes for a call.
type result struct {
	contest.Contest
	times [][]float64
}

// race checks the entries of c and then times them, at its own size unless others are given.
func race(c contest.Contest, sizes []int, o options) (result, error) {
	if len(sizes) == 0 {
		sizes = []int{c.Size}
	}
	r := result{Contest: c}
	for _, n := range sizes {
		if err := c.Check(n, !o.misaligned); err != nil {
			return r, err
		}
		r.times = append(r.times, fastest(c.Prepare(contest.NewInputs(n, !o.misaligned)), o.time/time.Duration(len(sizes))))
	}
	return r, nil
}

// fastest returns the time of one call in each loop's fastest batch. The loops take
// turns, so that whatever else the machine does falls on all alike, and a
// disturbance only ever adds time.
func fastest(loops []func(times int), duration time.Duration) []float64 {
	runtime.GC()
	calls := slices.Repeat([]int{1}, len(loops))
	timed := func(i int) time.Duration {
		start := time.Now()
		loops[i](calls[i])
		return time.Since(start)
	}
	for i := range loops {
		for min(timed(i), timed(i)) < batch {
			calls[i] *= 2
		}
	}
	times := slices.Repeat([]float64{math.Inf(1)}, len(loops))
	for round, start := 0, time.Now(); round < leastRounds || time.Since(start) < duration; round++ {
		for i := range loops {
			times[i] = min(times[i], float64(timed(i))/float64(calls[i]))
		}
	}
	return times
}

// overGo returns how many times as fast as plain Go the kernel is, on one of
// contest.Paths and at one of the sizes.
func (r result) overGo(path, size int) float64 {
	return r.times[size][len(contest.Paths)] / r.times[size][path]
}

// overLibrary returns the fastest library, if there is one, and how many times as
// fast the kernel is on the best path.
func (r result) overLibrary() (name string, ratio float64) {
	first := len(contest.Paths) + 1
	libraries := r.times[0][first:]
	if len(libraries) == 0 {
		return "", 0
	}
	best := slices.Min(libraries)
	return r.Entries[first+slices.Index(libraries, best)].Name, best / r.times[0][0]
}
