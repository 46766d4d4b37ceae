// Package decode turns source as people save it into UTF-8 with "\n" line ends.
package decode

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	dosEndOfFile  = "\x1A"
)

// Text decodes UTF-8, UTF-16 or UTF-32. A byte that is not part of UTF-8 is
// read as Windows-1252; guessed lists the offsets in text of such characters,
// since a wrong guess is harmless in a comment but not in a string.
func Text(data []byte) (text string, guessed []int32) {
	if wide := wideEncoding(data); wide != nil {
		// These decoders replace what they cannot read, and never fail.
		data, _ = wide.NewDecoder().Bytes(data)
	}
	text = strings.TrimLeft(string(data), byteOrderMark)
	text = strings.TrimSuffix(text, dosEndOfFile)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	return fromWindows1252(text)
}

// The first form is what converting a file to CRLF twice leaves.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// wideEncoding returns the encoding of data if that is UTF-16 or UTF-32.
func wideEncoding(data []byte) encoding.Encoding {
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	even, odd := zeroBytes(data)
	switch {
	case marked("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case marked("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case marked("\xFF\xFE"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case marked("\xFE\xFF"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	// Without a mark, the high bytes of ASCII give UTF-16 away. A stray NUL
	// in UTF-8 is too rare to count.
	case max(even, odd) <= max(1, len(data)/32):
		return nil
	case odd > 2*even:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case even > 2*odd:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// zeroBytes counts the zeros at even and at odd offsets.
func zeroBytes(data []byte) (even, odd int) {
	if bytes.IndexByte(data, 0) < 0 {
		return 0, 0
	}
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	return zeros[0], zeros[1]
}

func fromWindows1252(mixed string) (text string, guessed []int32) {
	var out strings.Builder
	for mixed != "" {
		r, size := utf8.DecodeRuneInString(mixed)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(mixed[0])
			guessed = append(guessed, int32(out.Len()))
		}
		out.WriteRune(r)
		mixed = mixed[size:]
	}
	return out.String(), guessed
}
