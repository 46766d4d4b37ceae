package backend

import (
	"example.com/elevator/backend/internal/amd64"
	"example.com/elevator/backend/internal/arm64"
	"example.com/elevator/backend/internal/machine"
)

// instructionSets lists those that have vector code. One that needs the features of
// another comes before it.
var instructionSets = []machine.ISA{amd64.AVX512, amd64.AVX2, arm64.NEON}
