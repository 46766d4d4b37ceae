package backend_test

import (
	"regexp"
	"strings"
	"testing"

	"example.com/elevator/backend"
)

// Each source lists what a reviewer should find in its Go and, after "!", what not.
func TestTheGoPassesReview(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{"export F (c : Uint8) = if c >= 'a' && c <= 'z' then c - 0x20 else c", `'a'; 'z'; 0x20; !97`},
		{"export F (n : Int) (x : Float64) = (n - 0x10, n & 0b101, n * 1_000_000, x * 1e-3)", `n - 0x10; 0b101; 1_000_000; 1e-3`},
		{`is (static p : String) (s : String) = len s > 1 && s[0] == p[0] && s[1] == 65;; export F = is "G"`, `'G'; 65; !panic`},
		{`digits = "0123456789abcdef";; export F (b : Uint8) = digits[b >> 4]`, `const \w+ = "0123456789abcdef"; !panic`},
		{"export F (j : Int) (k : Int) = if not (j < 0 || k == 0) then k / j else 0", `!\!`},
		{"export F (&xs : Int Array) = for i in 0 .. len xs do if xs[i] < 0 then return i end; -1", `return i\b; !break; !panic`},
		{"export F (&xs : Int Array) = for i in 0 .. len xs do if xs[i] < 0 then break; xs[i] := 0 end", `break\n; !goto; !true`},
		{"f (&xs : Int Array) : Int = for i in 0 .. len xs do if xs[i] < 0 then return i end; -1;; export F (&xs : Int Array) = 2 * f &xs", `break\n; !goto`},
		{"export F (&xs : Int Array) (n : Int) = var i = n; while i > 0 && xs[i] > 0 do i := xs[i] end; i", `for i > 0 \{; !false`},
		{"export F (&xs : Int Array) = var t = 0; for i in len xs - 1 .. -1 by -1 do t := 3 * t + xs[i] end; t", `i >= 0. i--; !panic`},
		{"export F (&b : Uint8 Array) (i : Int) = loadBE Uint32 &b i", `binary.BigEndian.Uint32\(b\[i : i\+4\]\); !bits`},
		{`extern top = "math".MaxInt;; export F (&xs : Int Array) = for i in 0 .. top do if xs[i] == 0 then return i end; top - 1`, `math.MaxInt - 1; !92233`},
		{`extern top = "math".MaxInt;; export F (i : Int) = [0, top][i]`, `int\{0, math.MaxInt\}`},
		{"export F (x : Float32) = abs x", `!float64`},
		{"export F (a : Int) (b : Int) = sum (map (fun x -> x * x) (reverse [a, b]))", `return b\*b \+ a\*a; !type `},
		{"-- F is \u0645\u06cc\u200c\u0631\u0648\u062f and \U0001F469\u200d\U0001F4BB.\nexport F = 1", "\u200c; \u200d"},
		{"export F (a : Type<GF> Up<P>) (t : (force a) Up<P> Down<GF>) = load u = t in (force u, force u)", `may copy the values of type A`},
		{"export F (a : Type) (x : a) = (x, x)", `!may copy`},
	} {
		output, err := tryGenerate(t, mustCheck(t, "review.elev", c.source+";;"), backend.Config{Targets: []string{}})
		if err != nil {
			t.Fatal(err)
		}
		code := output.Files[0].Content
		for want := range strings.SplitSeq(c.want, "; ") {
			pattern, absent := strings.CutPrefix(want, "!")
			if regexp.MustCompile(pattern).Match(code) == absent {
				t.Errorf("%s\ndoes not give %s:\n%s", c.source, want, code)
			}
		}
	}
}
