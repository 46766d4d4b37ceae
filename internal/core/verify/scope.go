package verify

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

type scope struct {
	visible  map[*core.Var]*binding
	bindings []*binding
	// fences holds, for each mode, the innermost subterm that hides it.
	fences []fence
	// spare holds bindings allocated ahead.
	spare []binding
}

type binding struct {
	v        *core.Var
	index    int
	shadowed *binding
	usage
	// ends collects, for a label, the paths that leave its block.
	ends *paths
}

// A fence hides the first bindings of one mode from a subterm at a mode that
// may not depend on it.
type fence struct {
	bindings int
	subterm  *core.Mode
}

func (c *checker) bind(v *core.Var) {
	if len(c.spare) == 0 {
		c.spare = make([]binding, 64)
	}
	b := &c.spare[0]
	c.spare = c.spare[1:]
	*b = binding{v: v, index: len(c.bindings), shadowed: c.visible[v]}
	c.bindings = append(c.bindings, b)
	c.visible[v] = b
}

// unbind ends the scope of all but the first bindings.
func (c *checker) unbind(first int) {
	for _, b := range slices.Backward(c.bindings[first:]) {
		if b.shadowed == nil {
			delete(c.visible, b.v)
		} else {
			c.visible[b.v] = b.shadowed
		}
	}
	c.bindings = c.bindings[:first]
}

// within runs f with only the variables at modes ≥ m in sight: the premise Γ ≥ m.
func (c *checker) within(m *core.Mode, f func()) {
	var room [8]fence
	outer := append(room[:0], c.fences...)
	for _, k := range c.spec.Modes {
		if !k.AtLeast(m) {
			c.fences[k.Index] = fence{len(c.bindings), m}
		}
	}
	f()
	copy(c.fences, outer)
}

// lookup returns the binding of v, and reports it if it is out of sight.
func (c *checker) lookup(at source.Span, v *core.Var) *binding {
	b := c.visible[v]
	if b == nil {
		panic(source.Errorf(at, "%s is used outside its scope", v.Name))
	}
	if f := c.fences[v.Mode().Index]; b.index < f.bindings {
		c.blame(b, c.outOfSight(at, v, f.subterm))
	}
	return b
}

// blame reports the first error about each name. More would be echoes, as one
// name of the source may stand for many variables.
func (c *checker) blame(b *binding, d *source.Diagnostic) {
	if c.blamed == nil {
		c.blamed = map[string]bool{}
	}
	if !c.blamed[b.v.Name] || b.v.Name == "_" {
		c.blamed[b.v.Name] = true
		c.errors = append(c.errors, d)
	}
}
