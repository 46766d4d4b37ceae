package backend

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// GenerateObserved is Generate, but shows the program to observe after each pass.
func GenerateObserved(s *core.Staged, config Config, observe func(pass string, p *ir.Program)) (*Output, error) {
	return generate(s, config, func(pass string, u *unit) { observe(pass, u.program) })
}
