package contest

import "example.com/elevator/runtime/cpu"

// A Path is one way through a generated kernel.
type Path struct {
	Name string
	// off lists the flags of the paths that would be preferred.
	off []*bool
}

// Paths lists those that this processor has, from the fastest to the portable one.
var Paths = func() (paths []Path) {
	var off []*bool
	for _, target := range []struct {
		name string
		flag *bool
	}{{"AVX-512", &cpu.AVX512}, {"AVX2", &cpu.AVX2}, {"NEON", &cpu.NEON}} {
		if *target.flag {
			paths, off = append(paths, Path{target.name, off}), append(off, target.flag)
		}
	}
	return append(paths, Path{"portable", off})
}()

// Take makes kernels take p until restore is called.
func (p Path) Take() (restore func()) {
	set := func(on bool) {
		for _, flag := range p.off {
			*flag = on
		}
	}
	set(false)
	return func() { set(true) }
}
