package gopkg

import (
	"fmt"
	"testing"
)

func TestConstraint(t *testing.T) {
	p, err := Read(target(t))
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ path, name, want string }{
		{"", "twice", "<nil>"},
		{"", "absent", "<nil>"},
		{"", "split", "<nil>"},
		{"", "onlyWindows", "windows"},
		{"", "Lanes", "amd64 || 386"},
		{"", "whenFast", "fast && !windows"},
		{"", "native", "linux && arm64 && cgo"},
		{"scratch/units", "Tick", "linux"},
		{"math", "Sqrt", "<nil>"},
		{"syscall", "Getpid", "<nil>"},
		{"syscall", "Gettid", "linux"},
	} {
		if got := fmt.Sprint(p.Constraint(test.path, test.name)); got != test.want {
			t.Errorf("%q.%s is declared under %s, want %s", test.path, test.name, got, test.want)
		}
	}
	if !p.UsesCgo() {
		t.Error("the use of cgo on another platform went unseen")
	}
}
