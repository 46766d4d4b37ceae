package bench

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"math"
	"slices"
	"unicode/utf8"
)

// The chart's measures, in pixels.
const (
	margin     = 16
	charWidth  = 8
	rowHeight  = 28
	barHeight  = 18
	plotTop    = 44
	plotWidth  = 440
	valueWidth = 64
)

// Chart returns an SVG picture of the ratios, as bars with their uncertainty.
func (r *Report) Chart() ([]byte, error) {
	rows := slices.DeleteFunc(r.rows(), func(row row) bool { return row.rival == nil })
	if len(rows) == 0 {
		return nil, errors.New("no chart: no kernel has a baseline or a vector path to be set against")
	}
	left, largest := 0, 1.0
	for _, row := range rows {
		left = max(left, 2*margin+charWidth*utf8.RuneCountInString(row.label()))
		_, _, high := row.bar()
		largest = max(largest, high)
	}
	x := func(ratio float64) float64 { return float64(left) + ratio/largest*plotWidth }
	bottom := plotTop + rowHeight*len(rows)

	var svg bytes.Buffer
	put := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	put(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`, left+plotWidth+valueWidth, bottom+3*margin)
	put(`<rect width="100%%" height="100%%" fill="white"/>`)
	put(`<text x="%d" y="26" font-weight="bold">Speed-up of each kernel over its rival (longer is better)</text>`, margin)
	for i, row := range rows {
		low, centre, high := row.bar()
		middle := plotTop + rowHeight*i + rowHeight/2
		put(`<text x="%d" y="%d" text-anchor="end">%s</text>`, left-margin/2, middle+4, html.EscapeString(row.label()))
		put(`<rect x="%d" y="%d" width="%.1f" height="%d" fill="#5b9bd5"/>`, left, middle-barHeight/2, x(centre)-x(0), barHeight)
		put(`<path d="M%.1f %d v8 m0 -4 H%.1f m0 -4 v8" stroke="black" fill="none"/>`, x(low), middle-4, x(high))
		put(`<text x="%.1f" y="%d">%.2f×</text>`, x(high)+6, middle+4, centre)
	}
	put(`<path d="M%.1f %d V%d" stroke="#555" stroke-dasharray="4 3"/>`, x(1), plotTop, bottom)
	put(`<text x="%.1f" y="%d" text-anchor="middle" fill="#555">1×</text>`, x(1), bottom+14)
	put(`<text x="%d" y="%d" font-size="11" fill="#555">%s; medians with %.0f%% confidence intervals</text>`, margin, bottom+2*margin+4, html.EscapeString(r.machine()), 100*confidence)
	put(`</svg>`)
	return svg.Bytes(), nil
}

func (r row) label() string {
	return fmt.Sprintf("%s over %s, n=%s, %s", r.kernel, r.rival.name, r.size, r.ours.name)
}

// bar returns the ratio with its interval, which is a point if it is unknown.
func (r row) bar() (low, centre, high float64) {
	ratio := r.ratio()
	if math.IsInf(ratio.Hi, 0) {
		return ratio.Center, ratio.Center, ratio.Center
	}
	return ratio.Lo, ratio.Center, ratio.Hi
}
