package machine

import (
	"hash/maphash"

	"example.com/elevator/internal/core"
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
	return variable(ref, unknownAge)
}

func variable(ref *core.Ref, age int64) *neutral {
	v := &neutral{term: ref, oldest: age}
	if ref.Var.IsLabel() {
		v.exit = v
	}
	return v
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

// rename returns a fresh variable for v, and a scope in which v stands for it.
func (m *Machine) rename(v *core.Var, s scope) (*core.Var, scope) {
	fresh := m.reclassify(v, s.types)
	if fresh == v {
		fresh = new(*v)
	}
	return fresh, m.standIn(v, fresh, s)
}

// reclassify returns v, or a copy if types changes its type or kind.
func (m *Machine) reclassify(v *core.Var, types *typeBinding) *core.Var {
	changed := *v
	if v.Kind == nil {
		changed.Type = m.annotation(v.Span, v.Type, types)
	} else {
		changed.Kind = m.substituter.reset(types).Kind(v.Kind)
		m.mention(v.Span, m.substituter.total)
	}
	if changed == *v {
		return v
	}
	return new(changed)
}

// standIn returns a scope in which v stands for a variable of the term that is being built.
func (m *Machine) standIn(v, stand *core.Var, s scope) scope {
	switch {
	case v.Kind == nil:
		return s.bind(v, variable(&core.Ref{Span: v.Span, Var: stand}, m.now()))
	case v == stand:
		return s.bindType(v, typeValue{oldest: m.now()})
	}
	return s.bindType(v, typeValue{core.TypeOfVar(stand), m.now(), 1})
}
