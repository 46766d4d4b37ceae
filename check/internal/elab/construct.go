package elab

// This file elaborates constructors and lists.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// constructorOf returns the constructor of t with the given name, or nil.
func (e *elab) constructorOf(t core.Type, name string) *core.Con {
	data, ok := core.Resolve(t).(*core.Data)
	if !ok {
		return nil
	}
	if i, ok := e.families[data.Decl.Family].cons[name]; ok {
		return data.Decl.Cons[i]
	}
	return nil
}

// constructorType returns the type that the constructor id makes, or nil if
// there is none of that name. Among several, the expected type decides, or else
// the mode.
func (e *elab) constructorType(id *syntax.Ident, args []syntax.Expr, want core.Type) *core.Data {
	expected := want
	if arrow, ok := want.(*core.Arrow); ok {
		expected = arrow.To
	}
	if id.Mode == nil && e.constructorOf(expected, id.Name) != nil {
		return core.Resolve(expected).(*core.Data)
	}
	owners := e.module.constructorOwners(id)
	if len(owners) == 0 {
		return nil
	}
	var m *core.Mode
	if id.Mode != nil {
		m = e.mode(id.Mode)
	} else {
		m = e.dataMode(args, want)
	}
	if len(owners) > 1 {
		atOtherMode := func(t *namedType) bool { return cmp.Or(e.dataDemand(t, nil).mode, m) != m }
		if fitting := slices.DeleteFunc(slices.Clone(owners), atOtherMode); len(fitting) > 0 {
			owners = fitting
		}
	}
	if len(owners) > 1 {
		panic(source.Errorf(id.Span, "%s is a constructor of both %s and %s", id.Name, owners[0].name.Name, owners[1].name.Name).
			Hintf("say which with an annotation: (... : %s)", owners[0].name.Name))
	}
	return e.dataOfHoles(id.Span, owners[0], m)
}

func (e *elab) dataOfHoles(at source.Span, t *namedType, m *core.Mode) *core.Data {
	data := &core.Data{Decl: e.dataAt(at, t, m)}
	for i, param := range data.Decl.Params {
		data.Args = append(data.Args, e.holeOfKind(at, core.Bind(data.Decl.Params[:i], data.Args).Kind(param.Kind)))
	}
	return data
}

func (e *elab) listOfHoles(at source.Span, m *core.Mode) *core.Data {
	return e.dataOfHoles(at, e.listType(), m)
}

// construct elaborates "Con", "Con x", "Con (x, y)" or "Con x y".
func (e *elab) construct(id *syntax.Ident, t *core.Data, s *site) value {
	con := e.constructorOf(t, id.Name)
	e.noteConstructor(id, con, t)
	fields := t.Fields(con)
	n := min(len(fields), 1)
	if len(s.args) == len(fields) {
		n = len(fields)
	}
	if len(s.args) > n || len(s.args) < n && s.want != nil && !isFunction(s.want) {
		panic(wrongFields(s.Span, con, len(s.args)))
	}
	return e.saturated(s, n, func(args []syntax.Expr, _ core.Type) value {
		term := &core.Construct{Span: s.Span, Con: con, Type: t}
		if len(args) < len(fields) {
			written, ok := syntax.Unparen(args[0]).(*syntax.Tuple)
			if !ok {
				return e.enclose(func() value {
					product := &core.Product{At: t.Mode(), Elems: fields}
					for _, part := range e.parts(e.value(args[0], product), product) {
						term.Args = append(term.Args, part.term)
					}
					return value{term, t}
				})
			}
			if args = written.Elems; len(args) != len(fields) {
				panic(wrongFields(s.Span, con, len(args)))
			}
		}
		term.Args = e.checkAll(args, fields...)
		return value{term, t}
	})
}

func wrongFields(at source.Span, con *core.Con, given int) *source.Diagnostic {
	return source.Errorf(at, "%s has %s, but is given %d", con.Name, count(len(con.Fields), "field"), given).
		Notef(con.Span, "declared here")
}

// listConstructors returns those of t if it is shaped like a list.
func (e *elab) listConstructors(t core.Type) (empty, cons *core.Con, ok bool) {
	empty, cons = e.constructorOf(t, "Nil"), e.constructorOf(t, "Cons")
	if empty == nil || cons == nil || len(empty.Fields) != 0 || len(cons.Fields) != 2 {
		return nil, nil, false
	}
	return empty, cons, e.unify(core.Resolve(t).(*core.Data).Fields(cons)[1], t)
}

func (e *elab) cons(x *syntax.Binary, want core.Type) value {
	var heads []syntax.Expr
	rest := syntax.Expr(x)
	for {
		link, ok := rest.(*syntax.Binary)
		if !ok || link.Op != "::" {
			return e.list(x.Span, heads, rest, want)
		}
		heads, rest = append(heads, link.X), link.Y
	}
}

// list elaborates the heads followed by the rest, which is nil for none.
func (e *elab) list(at source.Span, heads []syntax.Expr, rest syntax.Expr, want core.Type) value {
	t, _ := want.(*core.Data)
	empty, cons, ok := e.listConstructors(want)
	if !ok {
		parts := heads
		if rest != nil {
			parts = append(slices.Clip(heads), rest)
		}
		m := e.dataMode(parts, want)
		if own := e.module.types["List"]; own != nil && own.data != nil {
			t = e.dataOfHoles(at, own, m)
			empty, cons, ok = e.listConstructors(t)
		}
		if !ok {
			t = e.listOfHoles(at, m)
			empty, cons, _ = e.listConstructors(t)
		}
	}
	elem := t.Fields(cons)[0]
	operands := make([]operand, len(heads), len(heads)+1)
	for i, head := range heads {
		operands[i] = e.placed(e.value(head, elem))
	}
	tail := value{&core.Construct{Span: at, Con: empty, Type: t}, t}
	if rest != nil {
		tail = e.value(rest, t)
	}
	terms := e.inOrder(append(operands, e.placed(tail))...)
	terms, list := terms[:len(heads)], terms[len(heads)]
	for _, term := range slices.Backward(terms) {
		list = &core.Construct{Span: at, Con: cons, Args: []core.Term{term, list}, Type: t}
	}
	return value{list, t}
}
