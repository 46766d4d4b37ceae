package parse

import (
	"fmt"
	"strings"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

const (
	definitionShape = "`name (x : Int) : Int = x + 1;;`"
	resultShape     = "the type of the result follows a colon: " + definitionShape
	functionShape   = "a function is written `fun x -> e`"
	forShape        = "a loop is written `for i in 0 .. n do ... end`"
	stepShape       = "a loop with a step is written `for i in 0 .. n by 2 do ... end`"
	matchShape      = "a match is written `match x with | 0 => a | n => b end`"
)

// shapes holds a hint for each token that people leave out.
var shapes = map[lex.Kind]string{
	lex.SemiSemi: "every declaration ends with `;;`",
	lex.End:      "`match`, `for` and `while` close with `end`",
	lex.Then:     "a conditional is written `if c then a else b`",
	lex.In:       "a binding is written `let x = e in ...`",
	lex.Do:       forShape,
	lex.With:     matchShape,
	lex.FatArrow: matchShape,
	lex.Arrow:    functionShape,
}

// A habit is a word of Go. Here it is a name, so the parser stumbles only
// later; the word is what is reported.
type habit struct{ message, hint string }

var declarationHabits = map[string]habit{
	"func":    {"there is no `func`", "a function is written " + definitionShape + ", and `export Name ...` makes it callable from Go"},
	"package": {"there is no package clause", "the exports of a file join the Go package in its folder"},
	"import":  {"there is no `import`", "`extern sqrt = \"math\".Sqrt;;` uses a Go package, and `require Name;;` another .elev file"},
	"type":    {"there is no `type`", "a type is declared as `data Shape = Dot | Circle of Float64;;`"},
}

var stepHabits = map[string]habit{
	"for":    {"malformed `for` loop", forShape},
	"while":  {"this `while` has no `do`", "a loop is written `while c do ... end`"},
	"var":    {"malformed `var`", "a variable is declared as `var x = 0;` or `var x : Int = 0;`, as a step of a sequence"},
	"switch": {"there is no `switch`", matchShape},
	"func":   {"there is no `func`", functionShape},
}

// goHabit returns an error if a word of Go led to the mistake at the next
// token, and else nil.
func (p *parser) goHabit() *source.Diagnostic {
	inBody := false
	for i := p.pos - 1; i >= p.declStart; i-- {
		kind := p.tokens[i].Kind
		if kind == lex.Semi {
			break
		}
		h, ok := stepHabits[p.span(i).Text()]
		if i == p.declStart {
			h, ok = declarationHabits[p.span(i).Text()]
			ok = ok && !inBody
		} else if p.isWord(i, "var") { // a sound one is past its "="
			ok = !inBody && p.token(i+2).Kind != lex.Colon
		}
		// After an expression on the same line, the word is an argument.
		argument := i > p.declStart && !p.tokens[i].First && p.tokens[i-1].Kind.EndsExpr() && !p.isWord(i-1, "static")
		if ok && kind == lex.Lower && !argument {
			return &source.Diagnostic{Span: p.span(i), Message: h.message, Hint: h.hint}
		}
		inBody = inBody || kind == lex.Equals
	}
	return nil
}

// goDecrement returns an error if the declaration so far has "x--;", which hides the
// rest of its line, and else nil.
func (p *parser) goDecrement() *source.Diagnostic {
	for i := p.declStart; i < p.pos; i++ {
		if t := p.tokens[i]; t.Kind.EndsExpr() && strings.HasPrefix(p.file.Text[t.End:], "--;") {
			return source.Errorf(source.Span{File: p.file, Start: t.End, End: t.End + 2}, "`--` starts a comment").
				Hintf("write `i -= 1`")
		}
	}
	return nil
}

// goHead returns an error if the head of def, which gives no type, parses only
// by accident. Otherwise it returns nil.
func goHead(def *syntax.Def) *source.Diagnostic {
	name := def.Name.Name
	if len(def.Params) == 1 && def.Params[0].Type == nil && (name == "const" || name == "var" || name == "static") {
		return source.Errorf(def.Name.Span, "there is no `%s` at the top level", name).
			Hintf("a constant is written `width = 3;;`, and serves at generation time and at run time")
	}
	annotated := false
	for _, param := range def.Params {
		if _, con := param.Pattern.(*syntax.ConPattern); con && annotated && param.Span == param.Pattern.Pos() {
			return source.Errorf(param.Span, "expected `:` before the type of the result").Hintf("%s", resultShape)
		}
		annotated = annotated || param.Type != nil
	}
	return nil
}

// strayHint returns a hint if the next token is a common mistake in itself.
func (p *parser) strayHint() string {
	before := lex.EOF
	if p.pos > p.declStart {
		before = p.tokens[p.pos-1].Kind
	}
	if before == lex.DotDot && !p.token(p.pos).Spaced {
		return "a range is written `a .. b`, and stops just before b"
	}
	if before == lex.Amp && p.kind() == lex.Upper {
		return "`&` goes before the parameter's name: `(&xs : Float32 Array)`"
	}
	switch p.kind() {
	case lex.Lower:
		return p.keywordHint()
	case lex.LBrace, lex.RBrace:
		return "braces make only a struct, `Point {X = 1}`; blocks are written `f x = ...;;`, `for ... do ... end` and `if ... then (a; b)`"
	case lex.Increment:
		return "write `i += 1`; lists are joined by `append xs ys`"
	case lex.Comma:
		return "several values make a tuple, in parentheses: `return (a, b)`, `(a, b) := (b, a)`"
	case lex.Else:
		return "a branch is one step, without a `;`; put several in parentheses: `if c then (a; b) else d`"
	case lex.Fun, lex.If, lex.Let, lex.Match:
		if !p.token(p.pos).First && (before.EndsExpr() || before.StartsAtom()) {
			return fmt.Sprintf("as an argument, `%s ...` needs parentheses", p.kind())
		}
	case lex.Then:
		return "this `then` has no `if`; a chain is written `if a then x else if b then y else z`"
	case lex.Dot, lex.Selector:
		if p.isWord(p.declStart, "extern") {
			return "an extern takes its type from Go: `extern sqrt = \"math\".Sqrt;;`"
		}
		if p.pos >= 2 && p.token(p.pos-2).Kind == lex.Amp && p.token(p.pos-2).End == p.token(p.pos-1).Start {
			return "a field cannot be lent; copy it to a `var`, lend that, and assign it back"
		}
		if before.EndsExpr() && p.peek(1).IsName() {
			return "a field is written without spaces: `p.X`"
		}
	case lex.FatArrow:
		return "only a pattern can come between `|` and `=>`"
	case lex.Star:
		if before == lex.Star {
			return "there is no power operator; use `pow x y`"
		}
	case lex.DotDot:
		return "`a .. b` belongs to a `for` or a window; as a list it is `range a b`"
	}
	return ""
}

// keywordHint returns a hint if the next token is a keyword out of its place.
func (p *parser) keywordHint() string {
	switch {
	case p.atKeyword("by"):
		return "`by` is a keyword; " + stepShape
	case p.atExit():
		return fmt.Sprintf("`%s` is a keyword, and a step of its own; put a `;` before it", p.here().Text())
	}
	return ""
}

// confusionHint returns a hint if the next token is often written for want.
func (p *parser) confusionHint(want lex.Kind) string {
	switch found := p.kind(); {
	case found == lex.Equals && (want == lex.Then || want == lex.Do):
		return "equality is written `==`"
	case found == lex.Equals && (want == lex.SemiSemi || want == lex.End || want == lex.RParen):
		return "assignment is written `x := e`, and equality `x == y`"
	case found == lex.Becomes && want == lex.Equals:
		return "a definition uses `=`; `:=` changes a variable"
	case found == lex.Arrow && want == lex.Equals:
		return resultShape
	case found == lex.Bar && want == lex.FatArrow:
		return "an arm has a single pattern"
	case found == lex.Else && want == lex.Then, found == lex.FatArrow && want == lex.Arrow:
		return shapes[want]
	case found == lex.End && want == lex.SemiSemi:
		return "only `match`, `for` and `while` close with `end`; `if` and `let` do not"
	case found.Nesting() < 0 && want == lex.SemiSemi:
		return "no bracket is open here"
	case found == lex.SemiSemi && want == lex.End:
		return shapes[lex.End] + ", and steps are separated by a single `;`"
	case found == lex.Semi && want == lex.RBracket:
		return "elements are separated by commas"
	case (found == lex.EOF || found == lex.SemiSemi) && want == lex.Equals:
		return "a definition gives its type and its body together: " + definitionShape
	case found.IsKeyword() && want == lex.Equals:
		return fmt.Sprintf("`%s` is a reserved word", found)
	}
	return ""
}
