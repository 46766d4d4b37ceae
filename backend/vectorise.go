package backend

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
)

// An assembly collects the routines of the loops that were vectorised.
type assembly struct {
	targets []vector.Target
	// files holds the routines of each architecture.
	files map[string]*machine.File
	// dumps says that the plans are wanted as text.
	dumps bool
}

func newAssembly(config Config) *assembly {
	a := &assembly{files: map[string]*machine.File{}, dumps: slices.Contains(config.Dump, "vectorise")}
	for _, isa := range instructionSets {
		d := isa.Describe()
		if !slices.Contains(config.Targets, d.Name) {
			continue
		}
		if a.files[d.Arch] == nil {
			a.files[d.Arch] = machine.NewFile()
		}
		a.targets = append(a.targets, a.files[d.Arch].Target(isa))
	}
	return a
}

func (u *unit) vectorise() {
	for _, f := range u.program.Funcs {
		if !f.HasLoop() {
			continue
		}
		vector.Vectorise(f, u.assembly.targets, u.log(f), func(target vector.Target, p *vector.Plan) {
			if u.assembly.dumps {
				u.plans += fmt.Sprintf("\nplan of %s for %s:\n%s", f.Name, target.Name(), p.Dump())
			}
		})
	}
}

// exportTargets returns the targets of the routines that each export reaches, in the
// order of Targets.
func (u *unit) exportTargets() map[string][]string {
	targetOf := map[*ir.Routine]string{}
	for _, file := range u.assembly.files {
		for _, r := range file.Routines() {
			targetOf[r.Symbol] = r.Target
		}
	}
	callers, calling := map[*ir.Func][]*ir.Func{}, map[string][]*ir.Func{}
	for _, f := range u.program.Funcs {
		for in := range f.Body.All() {
			if in.Op == ir.OpRoutine {
				calling[targetOf[in.Routine]] = append(calling[targetOf[in.Routine]], f)
			} else if in.Op == ir.OpCall {
				callers[in.Func] = append(callers[in.Func], f)
			}
		}
	}
	targets := map[string][]string{}
	for _, target := range Targets() {
		seen := map[*ir.Func]bool{}
		for pending := calling[target]; len(pending) > 0; pending = pending[1:] {
			if f := pending[0]; !seen[f] {
				seen[f], pending = true, append(pending, callers[f]...)
				if f.Exported {
					targets[f.Name] = append(targets[f.Name], target)
				}
			}
		}
	}
	return targets
}
