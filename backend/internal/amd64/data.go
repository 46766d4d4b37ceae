package amd64

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"

	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A pool holds read-only data under the names of symbols. Names are made from
// content, so that routines share their data, and keep it as others change.
type pool map[string]string

func (p pool) add(prefix string, content []byte) operand.Mem {
	hash := fnv.New32a()
	hash.Write(content)
	for sum := hash.Sum32(); ; sum++ {
		name := fmt.Sprintf("%s_%08x", prefix, sum)
		if taken, ok := p[name]; !ok || taken == string(content) {
			p[name] = string(content)
			return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
		}
	}
}

// constant returns the address of a register's worth of bytes.
func (p pool) constant(content []byte) operand.Mem { return p.add("const", content) }

func (p pool) table(values []num.Value) operand.Mem { return p.add("table", encode(values)) }

// global returns the declaration of a symbol.
func (p pool) global(name string) *avo.Global {
	g := avo.NewStaticGlobal(name)
	g.Attributes = attr.RODATA | attr.NOPTR
	for content := []byte(p[name]); len(content) > 0; content = content[min(len(content), quad):] {
		var word [quad]byte
		copy(word[:], content)
		g.Append(operand.U64(binary.LittleEndian.Uint64(word[:])))
	}
	return g
}

// bitsOf returns a real number or a Bool as memory holds it.
func bitsOf(c num.Value) uint64 {
	if c.Kind == num.Float32 {
		return uint64(math.Float32bits(float32(c.Float())))
	}
	return c.Uint()
}

func encode(values []num.Value) (content []byte) {
	for _, c := range values {
		content = append(content, binary.LittleEndian.AppendUint64(nil, bitsOf(c))[:vector.Size(c.Kind)]...)
	}
	return content
}
