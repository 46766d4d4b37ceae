package gopkg

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/gotype"
)

func describeStruct(s *gotype.Struct) string {
	var fields, promoted []string
	for _, field := range s.Fields {
		fields = append(fields, fmt.Sprintf("%s@%d", field.Name, field.Offset))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Paths)) {
		if path := s.Paths[name]; len(path) > 1 {
			promoted = append(promoted, path[0].Name+"."+path[len(path)-1].Name)
		}
	}
	return fmt.Sprintf("size %d %v hidden %v promoted %v", s.Size, fields, s.Hidden, promoted)
}

func TestStructs(t *testing.T) {
	want := map[string]string{
		"Pixel":                "size 16 [R@0 G@1 w@8] hidden [_] promoted []",
		"Pairs":                "size 16 [A@0 B@8] hidden [] promoted []",
		"Sprite":               "size 80 [ID@0 Point@8 Box@24 Y@56 Next@64 Name@72] hidden [] promoted [Point.X]",
		"Twins":                "size 80 [Point@0 Rectangle@16 Sample@48] hidden [] promoted [Sample.Gain Rectangle.Max Rectangle.Min Point.Y]",
		"scratch/units.Sample": "size 32 [X@0 Gain@24] hidden [Level count] promoted []",
		// The layouts of these depend on the platform.
		"Padded":  "size 0 ",
		"Wrapped": "size 0 ",
		"Timed":   "size 0 ",
	}
	names := slices.Sorted(maps.Keys(want))
	externs, described := resolve(target(t), names...)
	for i, name := range names {
		if externs[i].Type == nil {
			t.Errorf("%s: %s", name, described[i])
		} else if got := describeStruct(externs[i].Type.Struct); !strings.HasPrefix(got, want[name]) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want[name])
		}
	}
}
