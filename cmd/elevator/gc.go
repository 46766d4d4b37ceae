package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector trades memory for time while memory is plentiful. A compiler
// keeps most of what it allocates, so at Go's default pace nearly half of its
// time goes to collections that find little. The heap may grow fivefold between
// two of them, until that would add more than a gigabyte.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const headroom = 1 << 30
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}}
	metrics.Read(samples)
	live := 1 + samples[0].Value.Uint64() + samples[1].Value.Uint64()
	debug.SetGCPercent(int(min(400, max(50, 100*headroom/live))))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}
