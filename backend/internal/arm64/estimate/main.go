// Estimate compares the NEON code of the examples with clang's, without an arm64
// processor. It traces one call of each kernel under qemu, has llvm-mca count the
// cycles of that trace on Neoverse V2, and prints the table of docs/arm64.md.
//
// It needs qemu-aarch64-static, and clang, ld.lld, llvm-objdump and llvm-mca of one version.
package main

import (
	"bytes"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	version = flag.String("llvm", "22", "the `suffix` of the LLVM tools")
	only    = flag.String("k", "", "estimate only the kernels that match this `regexp`")
	traced  = flag.Bool("traced", false, "only call the kernels, as the copy under qemu does")

	//go:embed testdata/rivals.c
	rivals []byte
	//go:embed testdata/start.c
	start []byte
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	check(err)
	chosen := slices.DeleteFunc(calls, func(c call) bool { return !wanted.MatchString(c.name()) })
	if *traced {
		callInGo(chosen)
		return
	}
	dir, err := os.MkdirTemp("", "estimate")
	check(err)
	defer os.RemoveAll(dir)
	ours, theirs := traceGo(dir), traceC(dir, chosen)

	fmt.Println("| Kernel | Elevator | clang | Ratio |\n| --- | --: | --: | --: |")
	for i, c := range chosen {
		x, y := cycles(ours[i])/float64(c.elements), cycles(theirs[i])/float64(c.elements)
		fmt.Printf("| %s | %.3f | %.3f | %.2f |\n", c.name(), x, y, x/y)
	}
}

func traceGo(dir string) []string {
	program := filepath.Join(dir, "go")
	run(nil, "env", "GOOS=linux", "GOARCH=arm64", "go", "build", "-o", program, "example.com/elevator/backend/internal/arm64/estimate")
	return trace(program, regexp.MustCompile(`^example\.com/elevator/`), nil, "-traced", "-k", *only)
}

func traceC(dir string, chosen []call) []string {
	text, memory := callsInC(chosen)
	check(os.WriteFile(filepath.Join(dir, "calls.h"), []byte(text), 0o666))
	compile := func(name string, source []byte, options string) string {
		const common = "-O3 --target=aarch64-linux-gnu -mcpu=neoverse-v2+nosve -ffreestanding -fno-math-errno -fno-pic -c -xc - "
		object := filepath.Join(dir, name+".o")
		run(source, llvm("clang"), append(strings.Fields(common+options), "-I", dir, "-o", object)...)
		return object
	}
	program := filepath.Join(dir, "c")
	run(nil, llvm("ld.lld"), "-o", program,
		compile("start", start, ""), compile("exact", rivals, "-ffp-contract=off"), compile("fast", rivals, "-DFAST -ffast-math"))
	return trace(program, regexp.MustCompile(`^[A-Z]`), memory)
}

func llvm(tool string) string { return tool + "-" + *version }

// run returns the output of a command, which must succeed.
func run(stdin []byte, name string, args ...string) string {
	cmd := exec.Command(name, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		log.Fatalf("%s: %v", name, err)
	}
	return string(out)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
