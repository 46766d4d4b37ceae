package machine

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A pool holds the constant data of a file.
type pool struct {
	// names holds the symbol of each content, and contents the inverse.
	names, contents map[string]string
	// numbers holds a number that some bytes encode, to name them by.
	numbers map[string]num.Value
	tables  map[*vector.Array][]byte
}

func newPool() *pool {
	return &pool{map[string]string{}, map[string]string{}, map[string]num.Value{}, map[*vector.Array][]byte{}}
}

func appendNumber(content []byte, c num.Value) []byte {
	if num.Complexes.Has(c.Kind) {
		return appendNumber(appendNumber(content, num.OfFloat(c.Kind.Part(), c.Float())), num.OfFloat(c.Kind.Part(), c.Imag()))
	}
	return binary.LittleEndian.AppendUint64(content, vector.Bits(c))[:len(content)+vector.Size(c.Kind)]
}

// table returns the bytes of a constant table.
func (p *pool) table(array *vector.Array) []byte {
	if p.tables[array] == nil {
		for _, c := range array.Table {
			p.tables[array] = appendNumber(p.tables[array], c)
		}
	}
	return p.tables[array]
}

// suggest has data that repeats c named after it.
func (p *pool) suggest(c num.Value) {
	key := string(appendNumber(nil, c))
	if _, ok := p.numbers[key]; !ok {
		p.numbers[key] = c
	}
}

// add returns the symbol of some bytes.
func (p *pool) add(content []byte) string {
	if name, ok := p.names[string(content)]; ok {
		return name
	}
	name := p.describe(content)
	p.names[string(content)], p.contents[name] = name, string(content)
	return name
}

// Period returns the size, up to eight bytes, of the shortest lane that content
// repeats, or 0 if there is none.
func Period(content []byte) int {
	for size := 1; size <= min(wordBytes, len(content)); size *= 2 {
		if len(content)%size == 0 && bytes.Equal(content[size:], content[:len(content)-size]) {
			return size
		}
	}
	return 0
}

var symbolSpelling = strings.NewReplacer(".", "_", "e-", "em", "e+", "e", "-", "minus_", "+", "")

// describe names content by its value if it repeats one, such as float32x8_0_25.
func (p *pool) describe(content []byte) string {
	period := Period(content)
	if period == 0 {
		return fmt.Sprintf("table%d_%.4x", len(content), sha256.Sum256(content))
	}
	var word [wordBytes]byte
	copy(word[:], content[:period])
	size, kind, value := period, vector.UnsignedKind(period), fmt.Sprintf("%#x", binary.LittleEndian.Uint64(word[:]))
	for s := period; s <= min(wordBytes, len(content)); s *= 2 {
		c, ok := p.numbers[string(content[:s])]
		switch {
		case !ok:
			continue
		case num.Floats.Has(c.Kind) && !math.IsNaN(c.Float()):
			size, kind, value = s, c.Kind, strconv.FormatFloat(c.Float(), 'g', -1, c.Kind.Bits())
		case num.Signed.Has(c.Kind) || c.Uint() < 1<<16 && !num.Floats.Has(c.Kind):
			size, kind, value = s, c.Kind, c.String()
		}
		break
	}
	count := ""
	if len(content) > size {
		count = fmt.Sprint("x", len(content)/size)
	}
	return kind.GoName() + count + "_" + symbolSpelling.Replace(value)
}

// print appends the definition of a symbol.
func (p *pool) print(text *bytes.Buffer, name string) {
	content := p.contents[name]
	for at := 0; at < len(content); {
		var word [wordBytes]byte
		size := floorPowerOfTwo(min(wordBytes, len(content)-at))
		copy(word[:], content[at:at+size])
		fmt.Fprintf(text, "DATA %s<>+%d(SB)/%d, $0x%0*x\n", name, at, size, 2*size, binary.LittleEndian.Uint64(word[:]))
		at += size
	}
	fmt.Fprintf(text, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, len(content))
}
