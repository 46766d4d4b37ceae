package jobs_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"hash/adler32"
	"slices"
	"testing"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/internal/jobset"
	"example.com/elevator/examples/jobs"
)

func TestJobsAgreeWithPlainGo(t *testing.T) {
	for _, path := range contest.Paths {
		t.Log("path:", path.Name)
	}
	for _, job := range jobset.All() {
		sizes := []int{0, 1, 17, 67, 130}
		for n := 2; !testing.Short() && n < min(job.Size, 600); n += 1 + n/70*13 {
			sizes = append(sizes, n)
		}
		if !testing.Short() {
			sizes = append(sizes, job.Size, job.Size+1)
		}
		for _, n := range sizes {
			if err := job.Check(n, n%3 == 0); err != nil {
				t.Error(err)
				break
			}
		}
	}
}

func TestJobsDoNotAllocate(t *testing.T) {
	for _, job := range jobset.All() {
		for i, loop := range job.Prepare(contest.NewInputs(job.Size, true))[:len(contest.Paths)] {
			nothing := testing.AllocsPerRun(1, func() { loop(0) })
			if allocations := testing.AllocsPerRun(2, func() { loop(1) }); allocations > nothing {
				t.Errorf("%s allocates on %s", job.Name, contest.Paths[i].Name)
			}
		}
	}
}

// Bytes that are all ones are the worst case for sums that are kept narrow.
func TestJobsAgreeWithTheStandardLibrary(t *testing.T) {
	ones := bytes.Repeat([]byte{0xFF}, 3<<16)
	for _, path := range contest.Paths {
		restore := path.Take()
		for _, src := range [][]byte{ones, contest.Integers[byte](contest.NewInputs(0, false), 3003)} {
			digits, letters := make([]byte, 2*len(src)), make([]byte, len(src)/3*4)
			jobs.HexEncode(digits, src)
			jobs.Base64Encode(letters, src)
			for name, right := range map[string]bool{
				"HexEncode":    string(digits) == hex.EncodeToString(src),
				"Base64Encode": string(letters) == base64.StdEncoding.EncodeToString(src),
				"Adler32":      jobs.Adler32(src) == adler32.Checksum(src),
				"CountByte":    jobs.CountByte(src, 0xFF) == bytes.Count(src, []byte{0xFF}),
				"IndexByte":    jobs.IndexByte(src, 7) == bytes.IndexByte(src, 7),
			} {
				if !right {
					t.Errorf("%s is wrong on %s, for %d bytes", name, path.Name, len(src))
				}
			}
		}
		lowest := slices.Repeat([]int8{-128}, 1<<16)
		if got := jobs.DotInt8(lowest, lowest); got != 1<<30 {
			t.Errorf("DotInt8 gives %d on %s, want 2^30", got, path.Name)
		}
		restore()
	}
}
