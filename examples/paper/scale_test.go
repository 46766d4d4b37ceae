package paper

import (
	"fmt"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/stage"
)

// BenchmarkMapArray takes mapArray from source text to Go text at two sizes. Time
// and bytes per element should be about the same for both.
func BenchmarkMapArray(b *testing.B) {
	for _, size := range []int{2_000, 20_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := compile("maparray.elev", map[string]string{"size": fmt.Sprint(size)}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size), "ns/element")
		})
	}
}

func compile(path string, defines map[string]string) error {
	program, err := frontend.Load(path, frontend.Config{Defines: defines})
	if err != nil {
		return err
	}
	checked, err := check.Program(program)
	if err != nil {
		return err
	}
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err != nil {
		return err
	}
	_, err = backend.Generate(staged, backend.Config{Package: "paper"})
	return err
}
