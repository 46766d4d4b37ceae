package lower

import (
	"sync"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

func (l *lowerer) builtin(t *core.Builtin, e *env) value {
	args := l.evalAll(t.Args, e)
	switch t.Prim {
	case core.Read:
		return l.load(args[1], args[0], nil)
	case core.Get:
		return l.load(args[0], args[1], t.Path)
	case core.Write:
		return l.store(args[2], args[0], nil, args[1])
	case core.Set:
		return l.store(args[0], args[1], t.Path, args[2])
	case core.Len:
		xs := l.slice(args[0])
		return tupleOf(l.length(xs), xs)
	case core.Alloc:
		return l.alloc(args[0], args[1], l.shapeOf(t.Type, e))
	case core.WithAlloc:
		spec := l.staged.Program.Spec
		elem := &core.Up{At: spec.Program, Body: core.ForceType(spec.Linear, typeIn{t.TypeArgs[0], e}.closed(), nil)}
		xs := l.alloc(args[0], args[1], l.shapeOf(core.NewArray(spec.Linear, elem), nil))
		return l.elems(l.apply(args[2], xs))[1]
	case core.Free, core.Drop:
		return tupleOf()
	case core.Dup:
		return tupleOf(args[0], args[0])
	case core.Lift:
		// The value keeps its own shape, so linear code copies it before any write.
		return ready{args[0]}
	case core.Share:
		return args[0]
	case core.Table:
		return ready{table{args[0], l.shapeOf(t.Type, e).Inner().Inner()}}
	case core.Fail:
		return l.fail(args[0])
	case core.LoadLE, core.LoadBE:
		xs := l.slice(args[0])
		return tupleOf(l.loadWord(xs, l.plain(args[1]), l.shapeOf(t.Type, e).Parts[0], t.Prim.BigEndian()), xs)
	case core.WordLE, core.WordBE:
		return l.loadWord(l.open(args[0]), l.plain(args[1]), l.shapeOf(t.Type, e), t.Prim.BigEndian())
	case core.StoreLE, core.StoreBE:
		return l.storeWord(args[0], args[1], args[2], t.Prim.BigEndian())
	case core.Split:
		return l.lend(args[0], args[1:])
	case core.Rejoin:
		return l.rejoin(args[0].(*loan), args[1:])
	case core.View:
		return l.view(args[0])
	case core.Thaw:
		return l.thaw(args[0])
	case core.Isolate:
		return l.force(args[0])
	case core.Size:
		return l.size(l.open(args[0]))
	case core.At:
		return l.elementAt(l.open(args[0]), l.plain(args[1]), l.shapeOf(t.Type, e))
	case core.Char:
		return l.lookup(oneByteStrings(), nil, l.plain(args[0]), l.shapeOf(t.Type, e))
	case core.Zero:
		return l.zero(l.shapeOf(t.Type, e))
	case core.Field:
		return l.getField(args[0], t.Path)
	case core.WithField:
		return l.withField(args[0], t.Path, args[1])
	}
	panic(source.Errorf(l.at, "%s works only at generation time", t.Prim))
}

var oneByteStrings = sync.OnceValue(func() []num.Value {
	table := make([]num.Value, 256)
	for b := range table {
		table[b] = num.OfString(string([]byte{byte(b)}))
	}
	return table
})

// isList reports whether a string, a view or a list is the last of these.
func isList(v value) bool {
	d, isDynamic := v.(*dynamic)
	_, isConstruct := v.(*construct)
	return isConstruct || isDynamic && d.shape.Kind == shape.Data
}

// size returns the length of a string, a view or a list.
func (l *lowerer) size(v value) value {
	if text, ok := v.(constant); ok {
		return l.integer(len(text.Text()))
	} else if isList(v) {
		return l.listLength(v)
	}
	return l.length(v.(*dynamic))
}

// elementAt returns an element, of shape s, of a string, a view or a list.
func (l *lowerer) elementAt(v, index value, s *shape.Shape) value {
	text, known := v.(constant)
	switch {
	case isList(v):
		return l.element(v, l.toInt(index), s)
	case !known && v.(*dynamic).shape.Kind != shape.Scalar:
		return l.load(v, index, nil).elems[0]
	case !known:
		return &dynamic{held: l.op(ir.OpLoad, s.Go, l.scalar(v), l.scalar(index)), shape: s}
	}
	if i, ok := index.(constant); ok && i.Uint() < uint64(len(text.Text())) {
		return l.byteOf(text.Text()[i.Uint()], s)
	}
	lookup := l.instr(ir.OpLookup, []*ir.Value{l.scalar(index)}, s.Go)
	first := l.stringLookups[text.Text()]
	if first == nil {
		lookup.Table, lookup.Spelling = ir.StringTable(text.Text())
		l.stringLookups[text.Text()] = lookup
	} else {
		lookup.Table, lookup.Spelling = first.Table, first.Spelling
	}
	return &dynamic{held: l.emit(lookup)[0], shape: s}
}
