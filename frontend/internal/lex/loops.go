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
			markDeclaration(text, tokens[start:i+1])
			start = i + 1
		}
	}
}

func markDeclaration(text string, tokens []Token) {
	type head struct {
		token *Token
		kind  Kind
	}
	var (
		// heads holds, for each open bracket, what waits for its "do".
		heads    = make([]head, 1, 16)
		openLets = 0
		doIsName = false
	)
	// Each match has an "end"; what is left over belongs to loops.
	spareEnds := 0
	for _, t := range tokens {
		switch t.Kind {
		case End:
			spareEnds++
		case Match:
			spareEnds--
		}
	}
	is := func(i int, word string) bool {
		return tokens[i].Kind == Lower && text[tokens[i].Start:tokens[i].End] == word
	}
	patternEnd := 0
	for i := 1; i < len(tokens)-1; i++ {
		t, waiting := &tokens[i], &heads[len(heads)-1]
		afterExpr := tokens[i-1].Kind.EndsExpr() && !is(i-1, "static")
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
		case is(i, "for") && i >= patternEnd:
			patternEnd = SkipPattern(tokens, i+1)
			if patternEnd > i+1 && tokens[patternEnd].Kind == In {
				*waiting = head{t, For}
				if openLets <= 0 { // nothing else can explain the "in"
					t.Kind = For
				}
			}
		case is(i, "while") && (!afterExpr || t.First) && startsExpr(tokens[i+1].Kind) && !is(i+1, "do"):
			*waiting = head{t, While}
		case is(i, "do"):
			if waiting.token == nil || !afterExpr || doIsName && spareEnds <= 0 {
				doIsName = true
				continue
			}
			waiting.token.Kind, t.Kind = waiting.kind, Do
			*waiting = head{}
		}
	}
	for i := range len(tokens) - 1 {
		switch tokens[i+1].Kind {
		case If, Match, Let, Load, For, While:
			if is(i, "static") {
				tokens[i].Kind = Static
			}
		}
	}
}

func startsExpr(k Kind) bool {
	switch k {
	case Minus, Caret, Not, If, Match, Let, Load:
		return true
	}
	return k.StartsAtom()
}
