package main

import (
	"debug/elf"
	"fmt"
	"log"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// trace runs a program, and returns the instructions that the functions whose names
// match executed between each call of before and the next of after.
func trace(program string, functions *regexp.Regexp, stdin []byte, args ...string) (traces []string) {
	file, err := elf.Open(program)
	check(err)
	defer file.Close()
	symbols, err := file.Symbols()
	check(err)
	var names, ranges []string
	marks := map[uint64]string{}
	for _, s := range symbols {
		name := strings.TrimPrefix(s.Name, "main.")
		isMark := name == "before" || name == "after"
		if isMark {
			marks[s.Value] = name
		}
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 && (isMark || functions.MatchString(s.Name)) {
			names, ranges = append(names, s.Name), append(ranges, fmt.Sprintf("%#x+%#x", s.Value, s.Size))
		}
	}
	texts := disassemble(program, names)
	options := []string{"-singlestep", "-d", "exec,nochain", "-dfilter", strings.Join(ranges, ","), "-D", program + ".log", program}
	run(stdin, "qemu-aarch64-static", append(options, args...)...)
	executed, err := os.ReadFile(program + ".log")
	check(err)

	var between *strings.Builder
	for line := range strings.Lines(string(executed)) {
		if !strings.HasPrefix(line, "Trace") {
			continue
		}
		// An instruction that a signal interrupts is logged twice.
		switch address := hexadecimal(strings.Split(line, "/")[1]); {
		case marks[address] == "before":
			between = &strings.Builder{}
		case marks[address] == "after" && between != nil:
			traces, between = append(traces, between.String()), nil
		case between != nil:
			between.WriteString(texts[address] + "\n")
		}
	}
	return traces
}

var listed = regexp.MustCompile(`(?m)^ *([0-9a-f]+):\s+(.*?) *(//.*)?$`)

// disassemble returns the instruction at each address of some functions, as llvm-mca should see it.
func disassemble(program string, names []string) map[uint64]string {
	texts := map[uint64]string{}
	listing := run(nil, llvm("llvm-objdump"), "--mattr=+all", "--no-show-raw-insn", "--disassemble-symbols="+strings.Join(names, ","), program)
	for _, match := range listed.FindAllStringSubmatch(listing, -1) {
		text := match[2]
		for _, r := range respellings {
			text = r.pattern.ReplaceAllString(text, r.replacement)
		}
		texts[hexadecimal(match[1])] = text
	}
	return texts
}

var respellings = []struct {
	pattern     *regexp.Regexp
	replacement string
}{
	// llvm-mca follows no jump, and charges a call a hundred cycles.
	{regexp.MustCompile(`(\s)0x[0-9a-f]+( <.*)?$`), "$1."},
	{regexp.MustCompile(`^(bl\s.*|ret.*)`), "b ."},
	// It has the update of an address wait for the data that is stored, which
	// makes some of clang's loops look ten times slower than they are.
	{regexp.MustCompile(`^(.*\[([xs]\w+)\]), (\S+)$`), "$1\nadd $2, $2, $3"},
	{regexp.MustCompile(`^(.*)\[(\w+), (\S+)\]!$`), "add $2, $2, $3\n$1[$2]"},
}

var totalCycles = regexp.MustCompile(`Total Cycles:\s+(\d+)`)

func cycles(trace string) float64 {
	report := run([]byte(trace), llvm("llvm-mca"), "-mtriple=aarch64", "-mcpu=neoverse-v2", "-iterations=1", "-all-views=0", "-summary-view")
	match := totalCycles.FindStringSubmatch(report)
	if match == nil {
		log.Fatalf("llvm-mca reported no cycles:\n%s", report)
	}
	total, err := strconv.ParseFloat(match[1], 64)
	check(err)
	return total
}

func hexadecimal(digits string) uint64 {
	n, err := strconv.ParseUint(digits, 16, 64)
	check(err)
	return n
}
