package inplace_test

import (
	"strings"
	"testing"

	"example.com/elevator/backend/internal/inplace"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/tailcall"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/tests/elevtest"
)

const prelude = `
twice (&a : Uint8 Array) (&b : Uint8 Array) = for i in 0 .. len b do b[i] := 2 * a[i] end;;
halves (&a : Uint8 Array) (&b : Uint8 Array) (n : Int) : () =
  if n > 0 then (b[n] := a[n / 2]; halves &a &b (n / 2); halves &a &b (n / 3));;
export inplace F (&src : Uint8 Array) (&dst : Uint8 Array) (n : Int) (w : Int) = `

func check(t *testing.T, body string) *source.Diagnostic {
	t.Helper()
	p, err := lower.Program(elevtest.Stage(t, prelude+body+";;"), limit.Set{})
	if err != nil {
		t.Fatal(err)
	}
	tailcall.Eliminate(p)
	opt.Inline(p)
	opt.Fold(p.Funcs[0])
	return source.Catch(func() { inplace.Check(p.Funcs[0]) })
}

func TestAccepted(t *testing.T) {
	for _, body := range []string{
		"for i in 0 .. n do dst[i] := src[i] + src[i + 1] end",
		"for i in 0 .. n do dst[i] := src[2 * i] + src[2 * i + 1] end",
		"for i in 0 .. n do dst[i] += src[i] end",
		"for i in 1 .. n by w do dst[i] := src[i] + 1 end",
		"for i in n .. 0 by -1 do dst[i] := src[i - 1] end",
		"for i in n - 1 .. -1 by -1 do let x = src[i] in dst[2 * i] := x; dst[2 * i + 1] := x end",
		"for i in 0 .. n by 2 do dst[i] := src[i]; dst[i + 1] := src[i + 1] end",
		"for i in 0 .. n do if w > i then dst[i] := 0 else dst[i] := src[i] end",
		"for y in 0 .. n do for x in 0 .. w do dst[y * w + x] := src[y * w + x] end end",
		"for y in 0 .. n do twice &src[y * w .. (y + 1) * w] &dst[y * w .. (y + 1) * w] end",
		"for i in 0 .. n / 4 do storeBE &dst (4 * i) (loadLE Uint32 &src (4 * i)) end; for i in n / 4 * 4 .. n do dst[i] := src[i] end",
		"let total = sum &src in for i in 0 .. n do dst[i] := src[i] + total end; map (fun x -> x + 1) &dst",
		"var k = 0; for i in 0 .. n do if src[i] > 9 then (dst[k] := src[i]; k += 1) end",
		"var i = 0; while i < n && src[i] /= 0 do dst[i] := src[i]; i += 1 end",
		"let (a, b) = (src[0], src[1]) in dst[0] := b; dst[1] := a",
	} {
		if refusal := check(t, body); refusal != nil {
			t.Errorf("%s: %v", body, refusal)
		}
	}
}

func TestRefused(t *testing.T) {
	for _, body := range []string{
		"for i in 1 .. n do dst[i] := src[i - 1] end",
		"for i in 0 .. n do dst[i] := src[n - 1 - i] end",
		"for i in 0 .. n do dst[i] := src[i] + src[0] end",
		"for i in 0 .. n do dst[i] := src[i + w] end",
		"for i in 0 .. n do dst[i] := src[src[i]] end",
		"for i in 0 .. n do dst[2 * i] := src[i] end",
		"for i in 0 .. n do dst[w * i] := src[w * i] + 1 end",
		"for i in 0 .. n by w do dst[i] := src[i + 1] end",
		"for i in 0 .. n by w do for j in 0 .. 2 do dst[i + j] := src[i + j] + 1 end end",
		"for i in 0 .. n do dst[i] := 2 * src[i]; dst[i] += src[i] end",
		"for i in n .. 0 by -1 do dst[i] := src[i + 1] end",
		"for i in 0 .. n do if w > i then dst[i + 1] := 0 else dst[i] := src[i] end",
		"for y in 0 .. n do for x in 0 .. n do dst[y * w + x] := src[y * w + x] end end",
		"for _ in 0 .. n do twice &src &dst end",
		"twice &src[.. n] &dst[1 .. n + 1]",
		"twice &src &dst; dst[0] := sum &src",
		"for i in 0 .. n do storeLE &dst i (loadLE Uint16 &src i) end",
		"var k = 0; for i in 0 .. n do if src[i] > 9 then (dst[k] := 1; k += 2) end",
		"var i = 0; while src[i] /= 0 do dst[i] := src[i] - 1; if w > 0 then i += 1 end",
		"dst[0] := src[1]; dst[1] := src[0]",
		"halves &src &dst n",
	} {
		if refusal := check(t, body); refusal == nil || !strings.Contains(refusal.Error(), "src and dst are the same slice") {
			t.Errorf("%s: got %v", body, refusal)
		}
	}
}
