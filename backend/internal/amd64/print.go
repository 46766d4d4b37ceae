package amd64

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/genfile"
)

// Config describes the package that a File belongs to.
type Config struct {
	// Source is the name of the .elev file.
	Source string
	// NewFile returns an empty Go file that knows the names of the imports.
	NewFile func() *jen.File
	// Type spells the type of a parameter.
	Type func(ir.Type) jen.Code
}

// Output holds the files for the routines.
type Output struct {
	// Stubs declares what Assembly defines. Portable stands in for both where
	// they are not built.
	Stubs, Assembly, Portable []byte
}

const (
	withAssembly    = "//go:build amd64 && !purego"
	withoutAssembly = "//go:build !amd64 || purego"
)

// Print returns the files of f.
func (f *File) Print(cfg Config) (out Output, err error) {
	if out.Assembly, err = f.assembly(cfg); err != nil {
		return out, err
	}
	out.Stubs, err = f.goFile(cfg, withAssembly, func(file *jen.File, r *routine) {
		file.Commentf("%s runs a vectorised loop. Its caller has checked the indexes.", r.symbol.Name)
		file.Comment("//")
		file.Comment("//go:noescape")
		file.Add(r.declaration(cfg))
	})
	if err != nil {
		return out, err
	}
	out.Portable, err = f.goFile(cfg, withoutAssembly, func(file *jen.File, r *routine) {
		file.Add(r.declaration(cfg).Block(jen.Panic(jen.Lit("unreachable: built without assembly"))))
	})
	return out, err
}

func (f *File) goFile(cfg Config, constraint string, declare func(*jen.File, *routine)) ([]byte, error) {
	file := cfg.NewFile()
	file.HeaderComment(genfile.Header(cfg.Source) + "\n\n" + constraint)
	for _, r := range f.routines {
		declare(file, r)
		file.Line()
	}
	var text bytes.Buffer
	err := file.Render(&text)
	return text.Bytes(), err
}

func (r *routine) declaration(cfg Config) *jen.Statement {
	var params, results []jen.Code
	for i, p := range r.plan.Params {
		params = append(params, jen.Id(r.names[i]).Add(cfg.Type(p.Type)))
	}
	for _, t := range r.resultTypes {
		results = append(results, cfg.Type(t))
	}
	return jen.Func().Id(r.symbol.Name).Params(params...).Params(results...)
}

func (f *File) assembly(cfg Config) ([]byte, error) {
	file := avo.NewFile()
	file.Includes = []string{"textflag.h"}
	used := map[string]bool{}
	for _, r := range f.routines {
		file.AddSection(r.function())
		for _, in := range r.code {
			for _, a := range in.args {
				if a.place.Symbol.Static {
					used[a.place.Symbol.Name] = true
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		file.AddSection(f.data.global(name))
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(file)
	_, body, _ := bytes.Cut(text, []byte("\n")) // avo's own header
	return fmt.Appendf(nil, "%s\n\n%s\n%s", genfile.Header(cfg.Source), withAssembly, body), err
}

// checkedFrame is the smallest frame for which Go's assembler gives a routine
// that calls nothing a stack check.
const checkedFrame = 128

func (r *routine) function() *avo.Function {
	fn := avo.NewFunction(r.symbol.Name)
	fn.SetSignature(r.signature)
	fn.LocalSize = r.locals
	if r.plan.From != nil {
		fn.LocalSize = max(r.locals, checkedFrame)
	}
	for _, in := range r.code {
		switch {
		case in.form == marks:
			fn.AddLabel(avo.Label(in.opcode))
		case in.form == fuses:
			for _, part := range in.ordered() {
				fn.AddInstruction(part.instruction())
			}
		case !in.isIdle():
			fn.AddInstruction(in.instruction())
		}
	}
	return fn
}

// ordered returns the instructions for a*b+c, which overwrite one operand.
func (in *instr) ordered() (code []*instr) {
	a, b, c, result := in.args[0], in.args[1], in.args[2], in.args[3]
	holds := func(x arg) bool { return x.reg != nil && x.reg.number == result.reg.number }
	if holds(a) {
		a, b = b, a
	}
	if !holds(b) && !holds(c) {
		code, c = []*instr{{opcode: "VMOVUPS", args: []arg{c, result}}}, result
	}
	order, args := "231", []arg{a, b, result}
	switch {
	case holds(c):
	case c.memory:
		order, args = "213", []arg{c, a, result}
	default:
		order, args = "132", []arg{a, c, result}
	}
	name := len(in.opcode) - len("PS")
	return append(code, &instr{opcode: in.opcode[:name] + order + in.opcode[name:], args: args})
}

func (in *instr) instruction() *avo.Instruction {
	out := &avo.Instruction{Opcode: in.opcode}
	for _, a := range in.args {
		out.Operands = append(out.Operands, a.operand())
	}
	return out
}

// generalRegisters leaves out the frame pointer, and R15, which dynamic linking
// takes.
var generalRegisters = []reg.Register{
	reg.RAX, reg.RCX, reg.RDX, reg.RBX, reg.RSI, reg.RDI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14,
}

func (a arg) operand() operand.Op {
	switch {
	case a.memory:
		if a.base != nil {
			a.place.Base = generalRegisters[a.base.number]
		}
		if a.index != nil {
			a.place.Index = generalRegisters[a.index.number]
		}
		return a.place
	case a.reg == nil:
		return a.literal
	case a.reg.class == general:
		return generalRegisters[a.reg.number]
	case a.width == xmm:
		return reg.Vector.Lookup(reg.Index(a.reg.number), reg.S128)
	}
	return reg.Vector.Lookup(reg.Index(a.reg.number), reg.S256)
}

// A decimal is an immediate that counts something.
type decimal int64

func (d decimal) Asm() string { return "$" + strconv.FormatInt(int64(d), 10) }

// A self is the routine's own symbol, whose name is settled last.
type self struct{ *ir.Routine }

func (s self) Asm() string { return "·" + s.Name + "(SB)" }
