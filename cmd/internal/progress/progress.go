// Package progress keeps one line of a terminal saying what a long run is doing.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

const (
	// quiet is how long a run goes on before it counts as long.
	quiet    = 700 * time.Millisecond
	interval = 100 * time.Millisecond
	erase    = "\r\x1b[K"
)

// A Line shows a status between Set and Clear. A nil Line shows nothing.
type Line struct {
	w     io.Writer
	width int

	mu     sync.Mutex
	status string
	since  time.Time
	timer  *time.Timer
	drawn  bool
}

// New returns a Line on w, or nil if w is no terminal.
func New(w io.Writer) *Line {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		width = 80
	}
	return &Line{w: w, width: width}
}

// Set changes the status.
func (l *Line) Set(format string, args ...any) {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.status = fmt.Sprintf(format, args...)
	if l.timer == nil {
		l.since, l.timer = time.Now(), time.AfterFunc(quiet, l.draw)
	}
}

func (l *Line) draw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	text := fmt.Sprintf("%s (%.0fs)", l.status, time.Since(l.since).Seconds())
	// A line that wrapped could not be erased.
	fmt.Fprint(l.w, erase, runewidth.Truncate(text, l.width-1, ""))
	l.drawn = true
	l.timer.Reset(interval)
}

// Clear erases the status, so that other output can follow.
func (l *Line) Clear() {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.timer.Stop()
	}
	if l.drawn {
		fmt.Fprint(l.w, erase)
	}
	l.timer, l.drawn = nil, false
}
