package ir

import (
	"strings"
	"testing"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// sample returns a function that adds up an array, with its loop and the sum in it.
func sample() (f *Func, loop, add *Instr) {
	integer := Scalar{Kind: num.Int}
	xs := &Value{Type: &Slice{integer}, Name: "xs"}
	i, sum := &Value{Type: integer, Name: "i"}, &Value{Type: integer, Name: "sum"}
	zero := NewInstr(OpConst, source.Span{}, nil, integer)
	zero.Const = num.OfInt(num.Int, 0)
	length := NewInstr(OpLen, source.Span{}, []*Value{xs}, integer)
	load := NewInstr(OpLoad, source.Span{}, []*Value{xs, i}, integer)
	add = NewInstr(OpArith, source.Span{}, []*Value{sum, load.Results[0]}, integer)
	loop = NewInstr(OpFor, source.Span{}, []*Value{zero.Results[0], length.Results[0], zero.Results[0]}, integer)
	loop.Blocks = []*Block{{Params: []*Value{i, sum}, Instrs: []*Instr{load, add}, Exit: Exit{Args: add.Results}}}
	body := &Block{Params: []*Value{xs}, Instrs: []*Instr{zero, length, loop}, Exit: Exit{Args: loop.Results}}
	return &Func{Name: "Sum", Results: []Type{integer}, Body: body}, loop, add
}

func TestDump(t *testing.T) {
	const want = `func Sum (xs) {
  #1 = len xs
  #2 = for 0, #1, 0 (i, sum) {
    #3 = load xs, i
    #4 = + sum, #3
    yield #4
  }
  yield #2
}
`
	if f, _, _ := sample(); f.Dump() != want {
		t.Errorf("got\n%s", f.Dump())
	}
}

func TestValidate(t *testing.T) {
	for want, damage := range map[string]func(f *Func, loop, add *Instr){
		"":              func(*Func, *Instr, *Instr) {},
		"out of scope":  func(f *Func, _, add *Instr) { f.Body.Exit.Args = add.Results },
		"defined twice": func(f *Func, _, _ *Instr) { f.Body.Instrs = append(f.Body.Instrs, f.Body.Instrs[0]) },
		"wrong Def":     func(_ *Func, loop, add *Instr) { add.Results[0].Def = loop },
		"wrong type":    func(f *Func, _, add *Instr) { add.Args[1] = f.Body.Params[0] },
		"wrong number":  func(_ *Func, loop, _ *Instr) { loop.Blocks[0].Exit.Args = nil },
		"no Loop":       func(_ *Func, loop, _ *Instr) { loop.Blocks[0].Exit.Kind = Continue },
		"the domain":    func(_ *Func, _, add *Instr) { add.Arith = num.Complex },
	} {
		f, loop, add := sample()
		damage(f, loop, add)
		err := (&Program{Funcs: []*Func{f}}).Validate()
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASummaryIncludesBlocks(t *testing.T) {
	_, loop, _ := sample()
	if got := (Summary{}).Effects(loop); got != Reads|Stops {
		t.Errorf("with an unchecked load: got %b", got)
	}
	loop.Blocks[0].Instrs[0].InBounds = true
	if got := (Summary{}).Effects(loop); got != Reads {
		t.Errorf("with a checked load: got %b", got)
	}
}

func TestATableIgnoresEarlierOnes(t *testing.T) {
	values := make([]Value, 3*pageSize)
	var earlier, later Table[int]
	for i := range values {
		*earlier.At(&values[i]) = -1
	}
	for i := len(values) - 1; i >= 0; i -= 2 {
		*later.At(&values[i]) = i
	}
	for i := range values {
		if entry := later.Find(&values[i]); (entry != nil) != (i%2 == 1) || entry != nil && *entry != i {
			t.Errorf("value %d has the entry %v", i, entry)
		}
	}
}
