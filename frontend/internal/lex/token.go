package lex

import "slices"

// A Token is a word, a literal or a piece of punctuation.
type Token struct {
	Start, End int32
	// Closer is, for an opening bracket, the index of the token that closes it,
	// or 0 if none does.
	Closer int32
	Kind   Kind
	// Spaced reports that white space or a comment comes directly before.
	Spaced bool
	// First reports that no other token comes before on the line.
	First bool
}

// A Kind is a class of tokens.
type Kind uint8

// The kinds of tokens.
const (
	EOF       Kind = iota
	Illegal        // already reported
	Increment      // Go's "++", which Elevator lacks
	Compound       // "+=" and the like
	Selector       // the dot of "p.X"

	Lower // a name that does not start with a capital
	Upper
	Number
	Quoted // a character or a string

	// The reserved words.
	Data
	Else
	End
	Force
	Fun
	If
	In
	Let
	Load
	Match
	Of
	Require
	Store
	Susp
	Then
	With

	// The words that are names elsewhere; see markLoops.
	Do
	For
	Static
	While

	LParen
	RParen
	LBracket
	RBracket
	LBrace
	RBrace
	Comma
	Dot
	DotDot
	Colon
	Semi
	SemiSemi
	Equals
	Becomes
	Arrow
	FatArrow
	Turnstile
	At
	Question
	Not

	Star
	Slash
	Percent
	ShiftLeft
	ShiftRight
	Amp
	AmpCaret
	Plus
	Minus
	Bar
	Caret
	Cons
	Eq
	NotEq
	Less
	LessEq
	Greater
	GreaterEq
	And
	Or

	kinds
)

var spellings = [kinds]string{
	Data: "data", Else: "else", End: "end", Force: "force", Fun: "fun", If: "if", In: "in",
	Let: "let", Load: "load", Match: "match", Of: "of", Require: "require", Store: "store",
	Susp: "susp", Then: "then", With: "with", Do: "do", For: "for", Static: "static", While: "while",

	LParen: "(", RParen: ")", LBracket: "[", RBracket: "]", Comma: ",", Dot: ".", DotDot: "..",
	Colon: ":", Semi: ";", SemiSemi: ";;", Equals: "=", Becomes: ":=", Arrow: "->", FatArrow: "=>",
	LBrace: "{", RBrace: "}", Turnstile: "|-", At: "@", Question: "?", Not: "!",

	Star: "*", Slash: "/", Percent: "%", ShiftLeft: "<<", ShiftRight: ">>", Amp: "&", AmpCaret: "&^",
	Plus: "+", Minus: "-", Bar: "|", Caret: "^", Cons: "::", Eq: "==", NotEq: "/=", Less: "<",
	LessEq: "<=", Greater: ">", GreaterEq: ">=", And: "&&", Or: "||",
}

// String returns the text of a keyword or of punctuation.
func (k Kind) String() string { return spellings[k] }

// IsName reports whether k is Lower or Upper.
func (k Kind) IsName() bool { return k == Lower || k == Upper }

// IsKeyword reports whether k is a word other than a name.
func (k Kind) IsKeyword() bool { return Data <= k && k <= While }

// EndsExpr reports whether an expression can end with a token of kind k.
func (k Kind) EndsExpr() bool {
	return Lower <= k && k <= Quoted || k.Nesting() < 0 || k == End
}

// StartsAtom reports whether an argument can start with a token of kind k.
func (k Kind) StartsAtom() bool {
	switch k {
	case Lower, Upper, Number, Quoted, LParen, LBracket, Susp, Force, Store, Question:
		return true
	}
	return false
}

// Nesting returns 1 for an opening bracket, -1 for a closing one, and else 0.
func (k Kind) Nesting() int {
	switch k {
	case LParen, LBracket, LBrace:
		return 1
	case RParen, RBracket, RBrace:
		return -1
	}
	return 0
}

// SkipPattern returns the index of the first token from i on that cannot be
// part of a pattern that starts at i.
func SkipPattern(tokens []Token, i int) int {
	for depth := 0; ; i++ {
		switch kind := tokens[i].Kind; kind {
		case Lower, Upper, Number, Quoted, Load, Cons, Minus, Less, Greater:
		case Susp, At, Question: // any term may follow in brackets
			if next := tokens[i+1]; next.Kind == LParen && next.Closer > 0 {
				i = int(next.Closer)
			}
		case LParen, LBracket:
			depth++
		case RParen, RBracket, Comma:
			if depth == 0 {
				return i
			}
			depth += kind.Nesting()
		default:
			return i
		}
	}
}

// A spelling is one way to go on from a first byte.
type spelling struct {
	text string
	kind Kind
}

// byFirstByte lists the reserved words and the punctuation, longest first.
var byFirstByte = func() (table [128][]spelling) {
	all := []spelling{{"++", Increment}, {"!=", NotEq}}
	for _, op := range []Kind{Plus, Minus, Star, Percent, Amp, AmpCaret, Bar, Caret, ShiftLeft, ShiftRight} {
		all = append(all, spelling{op.String() + "=", Compound})
	}
	for kind := Data; kind < kinds; kind++ {
		if kind < Do || kind > While {
			all = append(all, spelling{kind.String(), kind})
		}
	}
	slices.SortStableFunc(all, func(a, b spelling) int { return len(b.text) - len(a.text) })
	for _, s := range all {
		table[s.text[0]] = append(table[s.text[0]], s)
	}
	return table
}()
