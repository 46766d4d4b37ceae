package parse

import (
	"strings"
	"testing"

	"example.com/elevator/frontend/internal/sexpr"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/syntax"
)

func TestExpr(t *testing.T) {
	for _, test := range [][2]string{
		// Operators.
		{"a + b * c - d", "(- (+ a (* b c)) d)"},
		{"a || b && c == d :: e + f", "(|| a (&& b (== c (:: d (+ e f)))))"},
		{"a :: b :: c == d", "(== (:: a (:: b c)) d)"},
		{"a | b ^ c & d &^ e << 1 >> 2", "(^ (| a b) (>> (<< (&^ (& c d) e) 1) 2))"},
		{"-f x * !y", "(* (- (Apply f [x])) (! y))"},
		{"f -x", "(- f x)"},
		{"i<-1", "(< i (- 1))"},
		{"a&b + a & b", "(+ (& a b) (& a b))"},
		{"f &xs (&ys)", "(Apply f [(Borrow xs) (Paren (Borrow ys))])"},
		{"xs[i][j] [1]", "(Apply (Index (Index xs i) j) [(List [1])])"},
		{"1 + if a then b else c + 2", "(+ 1 (If a b (+ c 2)))"},

		// Modes against comparisons, and -o against subtractions.
		{"i<n", "(< i n)"},
		{"i<N>>1", "(< i (>> N 1))"},
		{"t<P> Up < C >", "(Apply t<P> [Up<C>])"},
		{"Int<P>->a-o b", "(Arrow Int<P> (Arrow a b lolli))"},
		{"n -offset", "(- n offset)"},
		{"(n -o, n-o + 1, -o, n -o[i])", "(Tuple [(- n o) (+ (- n o) 1) (- o) (- n (Index o i))])"},
		{"a -o[x:a|-a]", "(Arrow a (Contextual [(Entry x a)] a) lolli)"},
		{"fun x -o -x", "(Fun [(Param x)] (- x))"},

		// Templates.
		{"[. |- T] [|- T]", "(Apply (Contextual T) [(Contextual T)])"},
		{"[a:Type<P>,x:a Up<C>|-a->a] Up<C>", "(Apply (Contextual [(Entry a Type<P>) (Entry x (Apply a [Up<C>]))] (Arrow a a)) [Up<C>])"},
		{"susp (x, y . x; y)", "(Susp open [x y] (Seq [x y]))"},
		{"(susp (x.5), susp (.5), susp (1 + .5))", "(Tuple [(Susp open [x] 5) (Susp open 5) (Susp (Paren (+ 1 1/2)))])"},
		{"force a Array", "(Apply (Force a) [Array])"},
		{"f force t @ (x, y) store susp 1", "(Apply f [(Force t at [x y]) (Store (Susp 1))])"},
		{"force t @ ()", "(Force t at)"},

		// Literals.
		{"[0x_ff, 0b11, 0o17, 010, 09, 0_1, 1_000, 1., 2.5e-1, 0x1p-2, 0xe+1,]", "(List [255 3 15 10 9 1 1000 1 1/4 1/4 (+ 14 1)])"},
		{"(2i, 'a', '\\'', '\\xff', x', \"a\\n\", `b\\`)", `(Tuple [(0 + 2i) 97 39 255 x' "a\n" "b\\"])`},
		{"18446744073709551616", "18446744073709551616"},
		{"gro\u0308ße + 長さ {- a {- b -} c -} -- d", "(+ größe 長さ)"},

		// Sequences and control.
		{"a; let x = 1 in b; c", "(Seq [a (Let x 1 (Seq [b c]))])"},
		{"static let x : T = 1 in load y = x in y", "(Let static x T 1 (Let load y x y))"},
		{"var x : T = 0; x := x + 1; x : T", "(Seq [(Var x T 0) (Assign x (+ x 1)) (Annotated x T)])"},
		{"if c then a := 1; b", "(Seq [(If c (Assign a 1)) b])"},
		{"if a then b : T else static if c then d else e : T", "(Annotated (If a (Annotated b T) (If static c d e)) T)"},
		{"if a then if b then c else d", "(If a (If b c d))"},
		{"fun x (y : T) () -> a; b", "(Fun [(Param x) (Param y T) (Param (TuplePattern))] (Seq [a b]))"},
		{"for i in 0..len xs do a; b; end", "(For i 0 (Apply len [xs]) (Seq [a b]))"},
		{"static for (k, t) in ts do (a;) end", "(For static (TuplePattern [k t]) ts (Paren a))"},
		{"while f x do while c do a end end", "(While (Apply f [x]) (While c a))"},
		{"match x with 0 => a | b |-1 => c | d end + 1", "(+ (Match x [(Arm 0 (| a b)) (Arm -1 (| c d))]) 1)"},
		{"match x with end", "(Match x)"},
		{
			"match x with | A B load c :: [] :: (d) => 0 | Nil<P>=> 1 end",
			"(Match x [(Arm (ListPattern [(ConPattern A (ConPattern B (LoadPattern c))) (ListPattern)] d) 0) (Arm (ConPattern Nil<P>) 1)])",
		},

		// Steps, exits and assignments.
		{"for i in a .. f b by -s do break; continue end", "(For i a (Apply f [b]) (- s) (Seq [(Break) (Continue)]))"},
		{"if c then return -1 else return; return if a then b else c", "(Seq [(If c (Return (- 1)) (Return)) (Return (If a b c))])"},
		{"match x with | 0 => return | _ => return a | b end", "(Match x [(Arm 0 (Return)) (Arm _ (Return (| a b)))])"},
		{"x+=1; xs[i] <<= k; p.X &^= m", `(Seq [(Assign "+" x 1) (Assign "<<" (Index xs i) k) (Assign "&^" (Field p X) m)])`},
		{"(a, (xs[i], _)) := e", "(Assign (Tuple [a (Tuple [(Index xs i) _])]) e)"},
		{"a != b && x /= 2", "(&& (/= a b) (/= x 2))"},

		// Windows and structs.
		{`"ab"[i] + f "ab"[i]`, `(+ (Index "ab" i) (Apply f ["ab" (List [i])]))`},
		{"f &a[i .. j + 1] &b[..n] &c[1..] &d[..]", "(Apply f [(Borrow a window i (+ j 1)) (Borrow b window n) (Borrow c window 1) (Borrow d window)])"},
		{"f &xs[1] &ys[1 : Int]", "(Apply f [(Borrow xs) (List [1]) (Borrow ys) (List [(Annotated 1 Int)])])"},
		{"f ps[i].Min.x -(g p).end", "(- (Apply f [(Field (Field (Index ps i) Min) x)]) (Field (Paren (Apply g [p])) end))"},
		{"f P {X = 1, data = Q {},}.X", "(Apply f [(Field (Struct P [(FieldValue X 1) (FieldValue data (Struct Q))]) X)])"},
		{"(susp (x.Nil), susp (x,y.if x then y), susp (p . p.X))", "(Tuple [(Susp open [x] Nil) (Susp open [x y] (If x y)) (Susp open [p] (Field p X))])"},

		// Patterns on templates.
		{
			"match t with | _ => a | susp (x . ?a @ (x) | (static n) * ?_) => a | (susp ?b @ (), _) => b end",
			"(Match t [(Arm _ a) (Arm (SuspPattern open [x] (| (Hole a at [x]) (* (Paren (StaticHole n)) (Hole _))) [a n]) a) (Arm (TuplePattern [(SuspPattern (Hole b at) [b]) _]) b)])",
		},

		// A word that is bound anywhere is a name everywhere.
		{"(return 1, fun return -> break)", "(Tuple [(Apply return [1]) (Fun [(Param return)] (Break))])"},
		{"fun by -> for i in 0 .. f by do by end", "(Fun [(Param by)] (For i 0 (Apply f [by]) by))"},
		{"(x : continue List, f continue)", "(Tuple [(Annotated x (Apply continue [List])) (Apply f [continue])])"},
		{"fun step bits -> for i in 0 .. f step 2 do bits.X end", "(Fun [(Param step) (Param bits)] (For i 0 (Apply f [step 2]) (Field bits X)))"},

		// The core grammar does not reserve the words of the notation.
		{"let y = for x in while do static", "(Let y (Apply for [x]) (Apply while [do static]))"},
		{"(var x : T)", "(Paren (Annotated (Apply var [x]) T))"},
		{"for for in 0 .. while do var := do end", "(For for 0 while (Assign var do))"},
		{"let y = for i in 0 .. n do a end in y", "(Let y (For i 0 n a) y)"},
	} {
		src, want := test[0], test[1]
		e, errors := Expr("expr", []byte(src), limit.Set{}, nil)
		if errors != nil {
			t.Errorf("%s: %v", src, errors)
		} else if got := sexpr.String(e); got != want {
			t.Errorf("%s\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestDecl(t *testing.T) {
	for _, test := range [][2]string{
		{"require A/B;;", "(Require [A B])"},
		{"f x (a, b) _ : Int<P>= x;;", "(Def f [(Param x) (Param (TuplePattern [a b])) (Param _)] Int<P> x)"},
		{"f (static n : Int) (&xs : t Array) (static : T) = n;;", "(Def f [(Param static n Int) (Param borrowed xs (Apply t [Array])) (Param static T)] n)"},
		{"export tagged fast F = f;;", "(Def export fast tagged F f)"},
		{"data Void;;", "(Data Void)"},
		{"data a L<GF> = | N | C of a * (a * a) * a L | F of a * a -> a;;", "(Data [(Entry a)] L<GF> [(Con N) (Con C [a (Paren (* a a)) (Apply a [L])]) (Con F [(Arrow (* a a) a)])])"},
		{"data (a : Type<P> Up<C> * b, c) T;;", "(Data [(Entry a (Apply Type<P> [Up<C>])) (Entry b) (Entry c)] T)"},
		{"mode S linear total below P, C above A B;;", "(Mode S linear total [P C] [A B])"},
		{`extern sqrt = "math".Sqrt;;`, `(Extern sqrt "math" Sqrt)`},
		{"extern fetch = load;;", "(Extern fetch load)"},

		{"export inplace fast f (x : T) = x;;", "(Def export fast inplace f [(Param x T)] x)"},
		{"export one : T = 1;;", "(Def export one T 1)"},
		{"export f n : T -> T = f n;;", "(Def export f [(Param n)] (Arrow T T) (Apply f [n]))"},
		{"export f : T -> T = g 1;;", "(Def export f (Arrow T T) (Apply g [1]))"},
		{"f = g return;; return = 1;;", "(Def f (Apply g [return])) (Def return 1)"},

		{"export fast : T -> T = fast;;", "(Def export [(Param fast)] (Arrow T T) fast)"},
		{"export x : T -> T = 1;; y = export 2;;", "(Def export [(Param x)] (Arrow T T) 1) (Def y (Apply export [2]))"},
		{"mode Nil linear : T = total;;", "(Def mode [(Param (ConPattern Nil)) (Param linear)] T total)"},
		{"extern x : T = x;;", "(Def extern [(Param x)] T x)"},
		{"while c do s : T = while c do s;;", "(Def while [(Param c) (Param do) (Param s)] T (Apply while [c do s]))"},

		{"-- Not this.\n\n-- One.\n--\n--   two\nf = 1;;", `(Def "One.\n\n  two" f 1)`},
		{"{- One\n   two. -}\ndata T;;", `(Data "One\ntwo." T)`},
		{"a = 1;; -- About a.\nb = 2;;", "(Def a 1) (Def b 2)"},
	} {
		src, want := test[0], "["+test[1]+"]"
		parsed := File("decl", []byte(src), limit.Set{}, nil)
		if parsed.Errors != nil {
			t.Errorf("%s: %v", src, parsed.Errors)
		} else if got := sexpr.String(parsed.File.Decls); got != want {
			t.Errorf("%s\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestSpans(t *testing.T) {
	for _, src := range []string{
		"Int<P>", "(a)", "(a, b)", "[a]", "f x y", "-x", "a + b", "a :: b :: c", "a -> b -o c", "[x : a |- a]",
		"a : T", "fun x -> x", "susp (x . x)", "force t @ (x)", "store x", "static if a then b else if c then d",
		"static match x with | _ => 1 end", "static let x = 1 in a; b", "a; b", "xs[i] := 1", "xs[i]", "&xs",
		"static for i in xs do a end", "while c do a end", `"s"`,
	} {
		e, errors := Expr("span", []byte(" ( "+src+" ) "), limit.Set{}, nil)
		if errors != nil {
			t.Errorf("%s: %v", src, errors)
		} else if got := e.(*syntax.Paren).X.Pos().Text(); got != src {
			t.Errorf("the span of %q covers %q", src, got)
		}
	}
}

func TestLimits(t *testing.T) {
	const long = 20_000
	repeat := strings.Repeat
	for name, test := range map[string]struct {
		src    string
		limits limit.Set
		want   string
	}{
		"lets":       {src: repeat("let x = 1 in ", long) + "x"},
		"steps":      {src: repeat("x := 1; let y = 2 in ", long) + "x"},
		"else-ifs":   {src: repeat("if a then b else ", long) + "x"},
		"if and let": {src: repeat("if a then b else let x = 1 in ", long) + "x"},
		"operators":  {src: repeat("1 + 2 * 3 :: ", long) + "x"},
		"arrows":     {src: repeat("a -> ", long) + "x"},
		"elements":   {src: "[" + repeat("1, ", long) + "]", limits: limit.Set{Depth: 10}},
		"raised":     {src: repeat("(", long) + "x" + repeat(")", long), limits: limit.Set{Nesting: long}},

		"parentheses": {src: repeat("(", 2_000_000), want: "the nesting limit is 10000"},
		"patterns":    {src: "fun " + repeat("(", long), want: "the nesting limit is 10000"},
		"signs":       {src: repeat("- ", long), want: "the nesting limit is 10000"},
		"deep sum":    {src: repeat("1 + ", 200) + "1", limits: limit.Set{Depth: 100}, want: "the depth limit is 100"},
		"deep lets":   {src: repeat("let x = 1 in ", 200) + "x", limits: limit.Set{Depth: 100}, want: "the depth limit is 100"},
		"size":        {src: "12345", limits: limit.Set{Source: 4}, want: "the source limit is 4"},
		"digits":      {src: repeat("9", long), want: "more than 2000 digits"},
	} {
		_, errors := Expr(name, []byte(test.src), test.limits, nil)
		if test.want == "" && errors != nil || test.want != "" && (len(errors) != 1 || !strings.Contains(errors[0].Message, test.want)) {
			t.Errorf("%s: got %q, want %q", name, errors.Error(), test.want)
		}
	}
}

func TestDenseSourceIsRefused(t *testing.T) {
	src := []byte("x = f" + strings.Repeat("()", 1<<21) + ";;")
	if got := File("dense", src, limit.Set{}, nil); !got.Abandoned || !strings.Contains(got.Errors.Error(), "tokens, at 4 bytes each: the source limit") {
		t.Errorf("got %q", got.Errors.Error())
	}
	if got := File("dense", src, limit.Set{Source: 32 << 20}, nil); got.Errors != nil {
		t.Errorf("with the limit raised: %q", got.Errors.Error())
	}
}
