package ir

import (
	"fmt"
	"strings"
)

var opNames = [...]string{
	OpConst: "const", OpNamed: "named", OpZero: "zero", OpArith: "arith", OpSelect: "select", OpLookup: "lookup",
	OpLen: "len", OpLoad: "load", OpStore: "store", OpAlloc: "alloc", OpDisjoint: "disjoint", OpSame: "same",
	OpLoadWord: "loadWord", OpStoreWord: "storeWord", OpLoadField: "loadField", OpStoreField: "storeField",
	OpIf: "if", OpFor: "for", OpLoop: "loop", OpBlock: "block",
	OpGetField: "getField", OpWithField: "withField",
	OpCall: "call", OpExtern: "extern", OpClosure: "closure", OpApply: "apply",
	OpPack: "pack", OpUnpack: "unpack", OpConstruct: "construct", OpRebuild: "rebuild", OpIs: "is", OpField: "field",
	OpBox: "box", OpUnbox: "unbox", OpSpend: "spend", OpIssue: "issue",
	OpWindow: "window", OpCanVector: "canVector", OpRoutine: "routine", OpOutside: "outside",
}

func (op Op) String() string { return opNames[op] }

func (k ExitKind) String() string {
	return [...]string{Yield: "yield", Continue: "continue", Panic: "panic", Leave: "leave"}[k]
}

// Dump returns the functions of p as text, for tests and for debugging.
func (p *Program) Dump() string {
	texts := make([]string, len(p.Funcs))
	for i, f := range p.Funcs {
		texts[i] = f.Dump()
	}
	return strings.Join(texts, "\n")
}

// Dump returns f as text. Constants appear where they are used.
func (f *Func) Dump() string {
	d := dumper{names: map[*Value]string{}, used: map[string]int{}, labels: map[*Instr]string{}}
	for b := range f.Body.Blocks() {
		if b.Exit.Kind == Leave && d.labels[b.Exit.Target] == "" {
			d.labels[b.Exit.Target] = fmt.Sprintf("L%d", len(d.labels)+1)
		}
	}
	d.WriteString("func " + f.Name)
	d.block(f.Body, "")
	d.WriteString("\n")
	return d.String()
}

type dumper struct {
	strings.Builder
	names  map[*Value]string
	used   map[string]int
	labels map[*Instr]string
}

func (d *dumper) block(b *Block, indent string) {
	if len(b.Params) > 0 {
		d.WriteString(" (" + d.list(b.Params) + ")")
	}
	d.WriteString(" {\n")
	inner := indent + "  "
	for _, in := range b.Instrs {
		if in.Op != OpConst {
			d.instr(in, inner)
		}
	}
	if b.Exit.Kind != Yield || len(b.Exit.Args) > 0 {
		jump := strings.TrimSpace(b.Exit.Kind.String() + " " + d.labels[b.Exit.Target])
		d.WriteString(inner + strings.TrimSpace(jump+" "+d.list(b.Exit.Args)) + "\n")
	}
	d.WriteString(indent + "}")
}

func (d *dumper) instr(in *Instr, indent string) {
	d.WriteString(indent)
	if len(in.Results) > 0 {
		d.WriteString(d.list(in.Results) + " = ")
	}
	if label := d.labels[in]; label != "" {
		d.WriteString(label + ": ")
	}
	d.WriteString(strings.TrimSpace(operation(in) + " " + d.list(in.Args)))
	if in.InBounds {
		d.WriteString(" (checked)")
	}
	for _, b := range in.Blocks {
		d.block(b, indent)
	}
	d.WriteString("\n")
}

func operation(in *Instr) string {
	switch in.Op {
	case OpArith:
		return in.Arith.String()
	case OpNamed:
		return "named " + in.Spelling.Named.Name
	case OpCall:
		return "call " + in.Func.Name
	case OpExtern:
		return "extern " + in.Extern.Name
	case OpRoutine:
		return "routine " + in.Routine.Name
	case OpConstruct, OpRebuild, OpIs:
		return in.Op.String() + " " + in.Con.Name
	case OpField:
		return fmt.Sprintf("field %s.%d", in.Con.Name, in.Field)
	case OpLoadField, OpStoreField, OpGetField, OpWithField:
		return fmt.Sprintf("%s .%s", in.Op, in.Path)
	case OpLoadWord, OpStoreWord:
		access, _ := in.Access()
		return fmt.Sprintf("%s%d", in.Op, 8*access.Width)
	case OpFor:
		if in.Downwards {
			return "for downwards"
		}
	case OpCanVector:
		return "canVector " + in.Feature
	case OpUnpack:
		return fmt.Sprintf("unpack .%d", in.Field)
	}
	return in.Op.String()
}

func (d *dumper) list(values []*Value) string {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = d.name(v)
	}
	return strings.Join(names, ", ")
}

func (d *dumper) name(v *Value) string {
	if c, known := v.Constant(); known {
		return c.String()
	}
	if d.names[v] == "" {
		d.names[v] = v.Name
		if d.used[v.Name]++; v.Name == "" || d.used[v.Name] > 1 {
			d.names[v] = fmt.Sprintf("%s#%d", v.Name, d.used[v.Name])
		}
	}
	return d.names[v]
}
