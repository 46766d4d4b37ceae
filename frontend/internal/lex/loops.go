package lex

// The core grammar does not reserve the words of the kernel notation, so a
// program may well call a function "while" or a variable "do". They become
// keywords here, in one pass, where they fall into the shape of a loop: a
// "for" or "while" that could start one, and then a "do" within the same
// brackets and the same step.

// markLoops gives "for", "while", "do" and "static" their own kinds where they
// are not names.
func markLoops(text string, tokens []Token) {
	start := 0
	for i, t := range tokens {
		if t.Kind == SemiSemi || t.Kind == EOF {
			d := declaration{text, tokens[:i+1], start}
			d.markLoops()
			d.markStatics()
			start = i + 1
		}
	}
}

// A declaration is the run of tokens from start up to the last, which is a ";;"
// or the EOF.
type declaration struct {
	text   string
	tokens []Token
	start  int
}

func (d declaration) is(i int, name string) bool {
	t := d.tokens[i]
	return t.Kind == Lower && d.text[t.Start:t.End] == name && (i == 0 || d.tokens[i-1].Kind != Selector)
}

// afterExpr reports whether an expression may end just before token i.
func (d declaration) afterExpr(i int) bool {
	return i > d.start && d.tokens[i-1].Kind.EndsExpr() && !d.is(i-1, "static")
}

// hasLoopEnd reports whether there are more "end"s than matches account for.
func (d declaration) hasLoopEnd() bool {
	spare := 0
	for _, t := range d.tokens[d.start:] {
		switch t.Kind {
		case End:
			spare++
		case Match:
			spare--
		}
	}
	return spare > 0
}

func (d declaration) markLoops() {
	type head struct {
		token *Token
		kind  Kind
	}
	var (
		// heads holds, for each open bracket, what waits for its "do".
		heads = make([]head, 1, 16)
		// Without an "end", only what cannot be read in another way is taken
		// for a loop, so that the missing "end" is what gets reported.
		ended, doIsName      = d.hasLoopEnd(), false
		openLets, patternEnd = 0, 0
	)
	for i := d.start; i < len(d.tokens)-1; i++ {
		t, waiting := &d.tokens[i], &heads[len(heads)-1]
		switch {
		case t.Kind.Nesting() > 0:
			heads = append(heads, head{})
		case t.Kind.Nesting() < 0 && len(heads) > 1:
			heads = heads[:len(heads)-1]
		case t.Kind == Semi:
			*waiting = head{}
		case t.Kind == Let || t.Kind == Load:
			openLets++
		case t.Kind == In && i != patternEnd:
			openLets--
		case t.Kind != Lower:
		case d.is(i, "for") && i >= patternEnd:
			patternEnd = SkipPattern(d.tokens, i+1)
			if patternEnd == i+1 || d.tokens[patternEnd].Kind != In {
				continue
			}
			if openLets <= 0 { // nothing else can explain the "in"
				t.Kind = For
			}
			if ended || t.Kind == For {
				*waiting = head{t, For}
			}
		case d.is(i, "while"):
			placed := !d.afterExpr(i) || t.First
			followed := d.tokens[i+1].Kind.StartsExpr() && !d.is(i+1, "do")
			if placed && followed && (ended || i > d.start && !doIsName) {
				*waiting = head{t, While}
			}
		case d.is(i, "do"):
			if waiting.token == nil || !d.afterExpr(i) {
				doIsName = true
				continue
			}
			waiting.token.Kind, t.Kind = waiting.kind, Do
			*waiting = head{}
		}
	}
}

func (d declaration) markStatics() {
	for i := d.start; i < len(d.tokens)-1; i++ {
		switch d.tokens[i+1].Kind {
		case If, Match, Let, Load, For, While:
			if d.is(i, "static") {
				d.tokens[i].Kind = Static
			}
		}
	}
}

// StartsExpr reports whether an expression can start with a token of kind k.
func (k Kind) StartsExpr() bool {
	switch k {
	case Minus, Caret, Not, If, Match, Let, Load, Fun, Static, For, While:
		return true
	}
	return k.StartsAtom()
}
