package machine

import (
	"hash/maphash"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A scope says what variables stand for. It is persistent, since closures and
// thunks keep it.
type scope struct {
	terms *binding
	types *typeBinding
}

// openScope is for a term whose free variables stand for themselves. Its dummy
// binding makes the machine look for them in types too.
var openScope = scope{types: &typeBinding{}}

// A binding heads a list. Nearly every variable is near the head; for the rest,
// one binding in every stride can index all that lie behind it.
type binding struct {
	v      *core.Var
	value  value
	parent *binding
	length int
	index  *trie
}

const stride = 32

func (s scope) bind(v *core.Var, val value) scope {
	b := &binding{v: v, value: val, parent: s.terms, length: 1}
	if s.terms != nil {
		b.length += s.terms.length
	}
	return scope{b, s.types}
}

// lookup returns what v stands for.
func (s scope) lookup(ref *core.Ref) value {
	if val := s.terms.find(ref.Var); val != nil {
		return val
	}
	return &neutral{term: ref, oldest: unknownAge}
}

func (b *binding) find(v *core.Var) value {
	// Passing a whole stride first spares a short loop body an index of its own.
	for passed := 0; b != nil; b, passed = b.parent, passed+1 {
		if b.v == v {
			return b.value
		}
		if passed >= stride && b.length%stride == 0 {
			return b.indexed().find(v)
		}
	}
	return nil
}

// indexed returns the index of b, which extends the one a stride before it.
func (b *binding) indexed() *trie {
	var missing []*binding
	var index *trie
	for ; b != nil && index == nil; b = b.parent {
		if index = b.index; index == nil {
			missing = append(missing, b)
		}
	}
	for i := len(missing) - 1; i >= 0; i-- {
		b := missing[i]
		if index = index.with(b, hash(b.v)); b.length%stride == 0 {
			b.index = index
		}
	}
	return index
}

// A trie is a persistent digital search tree of bindings.
type trie struct {
	binding  *binding
	children [4]*trie
}

var seed = maphash.MakeSeed()

func hash(v *core.Var) uint64 { return maphash.Comparable(seed, v) }

func (t *trie) with(b *binding, path uint64) *trie {
	switch {
	case t == nil:
		return &trie{binding: b}
	case t.binding.v == b.v:
		return &trie{b, t.children}
	}
	copied := *t
	copied.children[path%4] = t.children[path%4].with(b, path/4)
	return &copied
}

func (t *trie) find(v *core.Var) value {
	for path := hash(v); t != nil; t, path = t.children[path%4], path/4 {
		if t.binding.v == v {
			return t.binding.value
		}
	}
	return nil
}

type typeBinding struct {
	v *core.Var
	typeValue
	parent *typeBinding
}

// A typeValue is a type after substitution.
type typeValue struct {
	typ    core.Type
	oldest int64
	// size estimates it as a tree, which can be exponential in its size as a graph.
	size int64
}

func (s scope) bindType(v *core.Var, t typeValue) scope {
	return scope{s.terms, &typeBinding{v, t, s.types}}
}

func (b *typeBinding) find(v *core.Var) typeValue {
	for ; b != nil; b = b.parent {
		if b.v == v {
			return b.typeValue
		}
	}
	return typeValue{oldest: unknownAge}
}

// substitution returns b as a substitution, which tallies in total what it puts in.
func (b *typeBinding) substitution(total *typeValue) core.Subst {
	return func(v *core.Var) core.Type {
		found := b.find(v)
		total.oldest = min(total.oldest, found.oldest)
		total.size = min(total.size+found.size, 1<<60)
		return found.typ
	}
}

func (b *typeBinding) apply(t core.Type) typeValue {
	if b == nil {
		return typeValue{t, noVariable, 1}
	}
	if v, ok := t.(*core.TypeVar); ok {
		if found := b.find(v.Var); found.typ != nil {
			return found
		}
	}
	result := typeValue{oldest: noVariable, size: 1}
	result.typ = b.substitution(&result).Type(t)
	return result
}

// scalar returns t with its Base filled in.
func (b *typeBinding) scalar(t *core.Scalar) *core.Scalar {
	if t.Base.Var == nil {
		return t
	}
	return b.apply(t).typ.(*core.Scalar)
}

// annotation returns the type t, for the term that is being built.
func (m *Machine) annotation(at source.Span, t core.Type, types *typeBinding) core.Type {
	return m.mention(at, types.apply(t))
}

func (m *Machine) mention(at source.Span, t typeValue) core.Type {
	m.mentions.oldest = min(m.mentions.oldest, t.oldest)
	m.spend(at, t.size)
	return t.typ
}

// rename returns a fresh variable for v, and a scope in which v stands for it.
func (m *Machine) rename(v *core.Var, s scope) (*core.Var, scope) {
	fresh := *v
	if v.Kind == nil {
		fresh.Type = m.annotation(v.Span, v.Type, s.types)
		return &fresh, s.bind(v, &neutral{term: &core.Ref{Span: v.Span, Var: &fresh}, oldest: m.now()})
	}
	total := typeValue{oldest: noVariable}
	fresh.Kind = s.types.substitution(&total).Kind(v.Kind)
	m.mention(v.Span, total)
	return &fresh, s.bindType(v, typeValue{core.TypeOfVar(&fresh), m.now(), 1})
}
