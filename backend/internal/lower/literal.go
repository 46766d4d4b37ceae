package lower

import (
	goconstant "go/constant"
	"go/scanner"
	"go/token"
	"strconv"
	"strings"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

func (l *lowerer) literal(t *core.Lit, e *env) constant {
	c := constant{Value: t.Value, shape: l.shapeOf(t.Type, e)}
	if t.Type.Base.Var != nil {
		c.Value, _ = num.OfConstant(kindOf(c.shape), t.Exact)
	}
	if t.Const != nil {
		c.spelling = l.spelling(ir.Spelling{Named: t.Const})
	} else if t.File != nil && l.spells(t.Span.Text(), c.Value) {
		c.spelling = l.spelling(ir.Spelling{Literal: t.Span.Text()})
	}
	return c
}

// isNamed reports whether c is a constant that Go code declares.
func (c constant) isNamed() bool { return c.spelling != nil && c.spelling.Named != nil }

// variesByPlatform reports whether c is another number where Int has 32 bits, as math.MaxInt is.
func (c constant) variesByPlatform() bool { return c.isNamed() && c.IsWide() }

// named returns the IR value of such a constant, which stands outside every loop.
func (l *lowerer) named(c constant) *ir.Value {
	if l.namedValues[c] == nil {
		in := l.instr(ir.OpNamed, nil, c.shape.Go)
		in.Const, in.Spelling = c.Value, c.spelling
		l.back(l.path[0], func() { l.namedValues[c] = l.emit(in)[0] })
	}
	return l.namedValues[c]
}

// byteOf returns a byte of a string, as a character if it is one.
func (l *lowerer) byteOf(b byte, s *shape.Shape) constant {
	c := l.number(int64(b), s)
	if ' ' <= b && b <= '~' {
		c.spelling = l.spelling(ir.Spelling{Literal: strconv.QuoteRune(rune(b))})
	}
	return c
}

// spelling returns the one copy of s, so that equal constants stay ==.
func (l *lowerer) spelling(s ir.Spelling) *ir.Spelling {
	if l.spellings[s] == nil {
		l.spellings[s] = &s
	}
	return l.spellings[s]
}

// maxLiteral is the length of the longest text that is taken for a literal. A
// computed constant has the position of its whole expression.
const maxLiteral = 80

// spells reports whether text is a Go literal for the real number c, other than
// the one that would be printed anyway.
func (l *lowerer) spells(text string, c num.Value) bool {
	// Short decimals, nearly all that there are, need no closer look. A byte with
	// no spelling may be printed as a character.
	isPlain := len(text) < 5 && strings.Trim(text, "-0123456789") == "" && c.Kind != num.Uint8
	if len(text) > maxLiteral || !num.Reals.Has(c.Kind) || isPlain {
		return false
	}
	key := spelled{text, c}
	is, known := l.spelled[key]
	if !known {
		parsed, fits := parseLiteral(text, c.Kind)
		is = fits && parsed == c && (text != c.String() || num.Unsigned.Has(c.Kind))
		l.spelled[key] = is
	}
	return is
}

type spelled struct {
	text  string
	value num.Value
}

// parseLiteral returns the value of a Go literal, which may have a minus sign.
func parseLiteral(text string, kind num.Kind) (c num.Value, ok bool) {
	digits, negative := strings.CutPrefix(text, "-")
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(digits)), []byte(digits), nil, 0)
	_, form, scanned := s.Scan()
	if s.ErrorCount > 0 || scanned != digits || form != token.INT && form != token.CHAR && (form != token.FLOAT || !num.Floats.Has(kind)) {
		return c, false
	}
	exact := goconstant.MakeFromLiteral(digits, form, 0)
	if negative {
		exact = goconstant.UnaryOp(token.SUB, exact, 0)
	}
	return num.OfConstant(kind, exact)
}
