package shape

import (
	"encoding/binary"
	"hash/fnv"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// A Table holds the shapes and the Go data types of one program.
type Table struct {
	// Decls lists the Go data types in the order of their first use.
	Decls []*ir.DataDecl
	// Stale reports whether a liberty was withdrawn or an overload missed since
	// the table was made. Code that was built with it is then wrong.
	Stale bool

	withdrawn map[fingerprint]bool
	// numbers lists the types that Overloaded shapes serve, and missed those that
	// they should.
	numbers, missed []core.Base
	checkSize       func(int64)
	interned        map[identity]*Shape
	scalars         map[core.Base]*Shape
	known           map[placed]*Shape
	standIns        map[*core.Var]standIn
	decls           map[variant]*ir.DataDecl
	traits          map[*core.DataDecl]*traits
	// binders counts the type variables whose scope is being laid out.
	binders int
}

type placed struct {
	core.Type
	Convention
}

// An identity holds all that tells two shapes apart.
type identity struct {
	kind                          Kind
	convention                    Convention
	copyable, merged, provisional bool
	parts                         string
	label
}

// A label is what a shape has of its own, besides its kind and its flags.
type label struct {
	base  core.Base
	param *ir.TypeParam
	decl  *core.DataDecl
	// binder is the number of the type variable that it is, or the last that it binds.
	binder int
	// takes spells what a Func takes, in a letter for each entry.
	takes string
}

// NewTable returns an empty table. It calls checkSize with the Size of each new
// shape, before doing work in proportion to it.
func NewTable(checkSize func(int64)) *Table {
	return (&Table{withdrawn: map[fingerprint]bool{}, checkSize: checkSize}).Successor()
}

// Successor returns an empty table that mends what made t Stale.
func (t *Table) Successor() *Table {
	return &Table{
		withdrawn: t.withdrawn,
		numbers:   slices.Concat(t.numbers, t.missed),
		checkSize: t.checkSize,
		interned:  map[identity]*Shape{},
		scalars:   map[core.Base]*Shape{},
		known:     map[placed]*Shape{},
		standIns:  map[*core.Var]standIn{},
		decls:     map[variant]*ir.DataDecl{},
		traits:    map[*core.DataDecl]*traits{},
	}
}

// Withdraw records that the Provisional shape s would run code too early, too
// late or too often. The Successor of t holds its type as the calculus does.
func (t *Table) Withdraw(s *Shape) {
	t.withdrawn[s.print] = true
	t.Stale = true
}

// intern returns the table's shape that equals s, completing s if it is new.
func (t *Table) intern(s Shape, l label) *Shape {
	var parts []byte
	for _, part := range s.Parts {
		parts = binary.AppendUvarint(parts, uint64(part.ID))
	}
	key := identity{s.Kind, s.convention, s.Copyable, s.Merged, s.Provisional, string(parts), l}
	if old := t.interned[key]; old != nil {
		return old
	}
	fresh := new(s)
	fresh.ID, fresh.Size, fresh.HoldsArrays = len(t.interned), 1, s.Kind == Array
	fresh.Forces = s.Kind == Eager && !s.Provisional
	for _, part := range s.Parts {
		fresh.Size += part.Size
		fresh.HoldsArrays = fresh.HoldsArrays || part.HoldsArrays
		fresh.Forces = fresh.Forces || part.Forces
	}
	t.checkSize(fresh.Size)
	if fresh.Go == nil {
		fresh.Go = fresh.goType()
	}
	t.interned[key] = fresh
	return fresh
}

// A fingerprint names a type from one table to the next. It is blind to what
// stands for a type variable, so that generic code and its callers agree on
// which liberties hold. A collision only withdraws one more.
type fingerprint uint64

const variablePrint fingerprint = 0

func printOf(head string, parts ...*Shape) fingerprint {
	data := []byte(head)
	for _, part := range parts {
		data = binary.LittleEndian.AppendUint64(data, uint64(part.print))
	}
	hash := fnv.New64a()
	hash.Write(data)
	return fingerprint(hash.Sum64())
}
