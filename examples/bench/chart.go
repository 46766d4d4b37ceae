package main

import (
	"fmt"
	"strings"
)

// chart returns an SVG with a pair of bars for each result: how many times
// faster the kernel is than handwritten Go, and than the best library.
func chart(results []result) string {
	const (
		left, top, plot, row = 100.0, 48.0, 560.0, 30.0
		blue, orange         = "#2f6fb3", "#e08a2e"
	)
	longest := 0.0
	for _, r := range results {
		longest = max(longest, r.worst(overHandwritten))
	}
	scale, bottom := plot/longest, top+row*float64(len(results))

	var svg strings.Builder
	text := func(x, y float64, anchor, s string) {
		fmt.Fprintf(&svg, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, s)
	}
	bar := func(x, y, length float64, colour, label string) {
		fmt.Fprintf(&svg, "<rect x=\"%.0f\" y=\"%.0f\" width=\"%.1f\" height=\"11\" fill=\"%s\"/>\n", x, y, length, colour)
		text(x+length+5, y+10, "start", label)
	}
	fmt.Fprintf(&svg, "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"11\" fill=\"#222\">\n", left+plot+50, bottom+24)
	svg.WriteString("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n")
	bar(left, 16, 11, blue, "times as fast as handwritten Go")
	bar(left+240, 16, 11, orange, "times as fast as the best library")
	for i, r := range results {
		y := top + row*float64(i)
		text(left-8, y+15, "end", r.name)
		bar(left, y, scale*r.worst(overHandwritten), blue, ratio(r.worst(overHandwritten)))
		if r.hasLibrary() {
			bar(left, y+12, scale*r.worst(overLibrary), orange, ratio(r.worst(overLibrary))+" ("+r.bestLibrary()+")")
		}
	}
	fmt.Fprintf(&svg, "<path d=\"M%.1f %.0fV%.0f\" stroke=\"#222\" stroke-dasharray=\"2 3\"/>\n", left+scale, top-6, bottom)
	text(left+scale, bottom+14, "middle", "level")
	return svg.String() + "</svg>\n"
}
