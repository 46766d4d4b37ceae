package parse

import (
	"fmt"
	"strings"

	"example.com/elevator/frontend/internal/lex"
)

const (
	definitionShape = "name (x : Int) : Int = x + 1;;"
	forShape        = "a loop is written `for i in 0 .. n do ... end`"
	whileShape      = "a loop is written `while c do ... end`"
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
	lex.Arrow:    "a function is written `fun x -> e`",
}

// declarationHabits holds a hint for each word that starts a declaration in Go.
var declarationHabits = map[string]string{
	"func":    "a function is written `" + definitionShape + "`, and `export Name ...` makes it callable from Go",
	"package": "a file has no package clause: its exports join the Go package in its folder",
	"import":  "`extern sqrt = \"math\".Sqrt;;` uses a Go package, and `require Name;;` another .elev file",
	"type":    "a type is declared as `data Shape = Dot | Circle of Float64;;`",
	"extern":  "an extern is written `extern sqrt = \"math\".Sqrt;;`, and takes its type from Go",
}

// stepHabits holds a hint for each word that starts a statement in Go.
var stepHabits = map[string]string{
	"for":    forShape,
	"while":  whileShape,
	"switch": matchShape,
	"var":    "a variable is declared as `var x = 0;` or `var x : Int = 0;`, as a step of a sequence",
	"func":   "a function is written `fun x -> e`",
	"return": "there is no `return`: the last step is the result",
}

// habit returns a hint if the mistake at the next token looks like a habit
// from another language.
func (p *parser) habit() string {
	if hint := declarationHabits[p.span(p.declStart).Text()]; hint != "" && p.lineStart() == p.declStart {
		return hint
	}
	if hint := p.stepHabit(); hint != "" {
		return hint
	}
	before := lex.EOF
	if p.pos > p.declStart {
		before = p.tokens[p.pos-1].Kind
	}
	switch p.kind() {
	case lex.Foreign:
		return foreignHint(p.here().Text())
	case lex.Else:
		return "a branch is one step, without a `;`; put several in parentheses: `if c then (a; b) else d`"
	case lex.Fun, lex.If, lex.Let, lex.Match:
		if !p.token(p.pos).First && (before.EndsExpr() || before.StartsAtom()) {
			return fmt.Sprintf("as an argument, `%s ...` needs parentheses", p.kind())
		}
	case lex.Dot:
		if before.IsName() && !p.token(p.pos).Spaced {
			return "there are no fields or package names; a Go function is declared as `extern sqrt = \"math\".Sqrt;;`"
		}
	case lex.FatArrow:
		return "only a pattern can come between `|` and `=>`"
	case lex.Star:
		if before == lex.Star {
			return "there is no power operator; use `pow x y`"
		}
	case lex.DotDot:
		return "`a .. b` belongs to a `for`; as a list it is `range a b`"
	}
	return ""
}

// stepHabit looks for a word that starts a statement in Go, but was read as a
// name, at the start of the step that holds the next token.
func (p *parser) stepHabit() string {
	for i := p.pos - 1; i > p.declStart && p.tokens[i].Kind != lex.Semi; i-- {
		word := p.span(i).Text()
		hint := stepHabits[word]
		if hint == "" || p.tokens[i].Kind != lex.Lower || p.tokens[i-1].Kind.EndsExpr() && !p.isWord(i-1, "static") {
			continue
		}
		if word != "var" || p.kind() == lex.Equals && p.peek(0) != p.tokens[i+2].Kind || p.pos == i+2 {
			return hint
		}
	}
	return ""
}

func foreignHint(text string) string {
	switch text {
	case "{", "}":
		return "there are no braces: write `f x = ...;;`, `for ... do ... end` and `if ... then (a; b)`"
	case "++":
		return "write `i := i + 1`; lists are joined by `append xs ys`"
	}
	operator := strings.TrimSuffix(text, "=")
	return fmt.Sprintf("there is no `%s`: write `x := x %s y`", text, operator)
}

// confusion returns a hint if the next token is often written for want.
func (p *parser) confusion(want lex.Kind) string {
	if p.stepHabit() != "" || p.missingSemicolon() != nil {
		return ""
	}
	switch found := p.kind(); {
	case found == lex.Equals && (want == lex.Then || want == lex.Do):
		return "equality is written `==`"
	case found == lex.Equals && want != lex.Arrow && want != lex.FatArrow && want != lex.In:
		return "assignment is written `x := e`, and equality `x == y`"
	case found == lex.Becomes && want == lex.Equals:
		return "a definition uses `=`; `:=` changes a variable"
	case found == lex.Bar && want == lex.FatArrow:
		return "an arm has a single pattern"
	case found == lex.End && want == lex.SemiSemi:
		return "only `match`, `for` and `while` close with `end`; `if` and `let` do not"
	case found == lex.SemiSemi && want == lex.End:
		return shapes[lex.End] + ", and steps are separated by a single `;`"
	case found == lex.Semi && want == lex.RBracket:
		return "elements are separated by commas"
	case found == lex.EOF && want == lex.Equals && p.habit() == "":
		return "a definition gives its type and its body together: `" + definitionShape + "`"
	}
	return ""
}
