package decode

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const sample = "-- größe 長さ 𝛼\nf = 1;;\n"

func asUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func asUTF32(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, r := range text {
		data = order.AppendUint32(data, uint32(r))
	}
	return string(data)
}

func TestSavedForms(t *testing.T) {
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	for name, data := range map[string]string{
		"UTF-8":             sample,
		"marked":            byteOrderMark + sample,
		"CRLF":              crlf,
		"CRLF twice":        strings.ReplaceAll(crlf, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(sample, "\n", "\r"),
		"DOS":               crlf + dosEndOfFile,
		"UTF-16LE":          asUTF16(binary.LittleEndian, byteOrderMark+crlf),
		"UTF-16BE":          asUTF16(binary.BigEndian, byteOrderMark+sample),
		"UTF-16LE unmarked": asUTF16(binary.LittleEndian, sample),
		"UTF-16BE unmarked": asUTF16(binary.BigEndian, sample),
		"UTF-32LE":          asUTF32(binary.LittleEndian, byteOrderMark+sample),
		"UTF-32BE":          asUTF32(binary.BigEndian, byteOrderMark+sample),
	} {
		if text, guessed := Text([]byte(data)); text != sample || guessed != nil {
			t.Errorf("%s: got %q, with guesses at %v", name, text, guessed)
		}
	}
}

func TestWindows1252AmongUTF8(t *testing.T) {
	text, guessed := Text([]byte("é\r\n\x93\xe9"))
	if text != "é\n“é" || !slices.Equal(guessed, []int32{3, 6}) {
		t.Errorf("got %q, with guesses at %v", text, guessed)
	}
}

func TestStrayNULIsNotUTF16(t *testing.T) {
	for _, data := range []string{"f = 1;;\x00", strings.Repeat(sample, 10) + "\x00\x00\x00"} {
		if text, _ := Text([]byte(data)); text != data {
			t.Errorf("got %q, want %q", text, data)
		}
	}
}
