package gopkg

import (
	"go/build/constraint"
	"maps"
	"slices"
	"strings"
)

// ports lists the architectures of each operating system that Go builds for.
var ports = map[string][]string{
	"aix":       {"ppc64"},
	"android":   {"386", "amd64", "arm", "arm64"},
	"darwin":    {"amd64", "arm64"},
	"dragonfly": {"amd64"},
	"freebsd":   {"386", "amd64", "arm", "arm64"},
	"illumos":   {"amd64"},
	"ios":       {"amd64", "arm64"},
	"js":        {"wasm"},
	"linux":     {"386", "amd64", "arm", "arm64", "loong64", "mips", "mips64", "mips64le", "mipsle", "ppc64", "ppc64le", "riscv64", "s390x"},
	"netbsd":    {"386", "amd64", "arm", "arm64"},
	"openbsd":   {"386", "amd64", "arm", "arm64", "ppc64", "riscv64"},
	"plan9":     {"386", "amd64", "arm"},
	"solaris":   {"amd64"},
	"wasip1":    {"wasm"},
	"windows":   {"386", "amd64", "arm64"},
}

var (
	// parentOS holds the systems that also satisfy the tag of another.
	parentOS = map[string]string{"android": "linux", "illumos": "solaris", "ios": "darwin"}
	notUnix  = []string{"js", "plan9", "wasip1", "windows"}
	// Go reads these in the names of files too, though gc has no such ports.
	otherOSes   = []string{"hurd", "nacl", "zos"}
	otherArches = strings.Fields("amd64p32 arm64be armbe mips64p32 mips64p32le ppc riscv s390 sparc sparc64")
)

func isOS(tag string) bool { return ports[tag] != nil || slices.Contains(otherOSes, tag) }

func isArch(tag string) bool {
	return tag == "wasm" || slices.Contains(ports["linux"], tag) || slices.Contains(otherArches, tag)
}

// maxFreeTags bounds the search through all settings of the tags that name no
// platform.
const maxFreeTags = 8

// simplify returns nil if x holds in every build. Otherwise it returns x, or a
// list of operating systems if that is shorter and means the same.
func simplify(x constraint.Expr) constraint.Expr {
	var free []string
	x.Eval(func(tag string) bool { // Eval visits every tag
		if !isOS(tag) && !isArch(tag) && tag != "unix" && !slices.Contains(free, tag) {
			free = append(free, tag)
		}
		return false
	})
	if len(free) > maxFreeTags {
		return x
	}
	var systems constraint.Expr
	everywhere := true
	for _, goos := range slices.Sorted(maps.Keys(ports)) {
		holds := inEveryBuild(goos, free, x.Eval)
		everywhere = everywhere && holds
		if holds && parentOS[goos] == "" {
			systems = or(systems, &constraint.TagExpr{Tag: goos})
		}
	}
	if everywhere {
		return nil
	}
	if systems == nil || len(systems.String()) >= len(x.String()) {
		return x
	}
	for goos := range ports {
		if !inEveryBuild(goos, free, func(has func(string) bool) bool { return x.Eval(has) == systems.Eval(has) }) {
			return x
		}
	}
	return systems
}

// inEveryBuild reports whether test passes on each architecture of goos, with
// any of the free tags set.
func inEveryBuild(goos string, free []string, test func(has func(tag string) bool) bool) bool {
	for _, goarch := range ports[goos] {
		for set := range 1 << len(free) {
			has := func(tag string) bool {
				if i := slices.Index(free, tag); i >= 0 {
					return set>>i&1 == 1
				}
				return tag == goos || tag == goarch || tag == parentOS[goos] || tag == "unix" && !slices.Contains(notUnix, goos)
			}
			if !test(has) {
				return false
			}
		}
	}
	return true
}

// or returns x || y, where x may be nil to start a list.
func or(x, y constraint.Expr) constraint.Expr {
	if x == nil {
		return y
	}
	return &constraint.OrExpr{X: x, Y: y}
}
