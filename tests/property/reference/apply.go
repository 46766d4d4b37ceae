package reference

import (
	"bytes"
	"slices"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
)

// mathSteps is what a call of the evaluator costs.
const mathSteps = 500

func functionOf(def *syntax.Def) *function {
	return &function{params: def.Params, result: def.Type, body: def.Body}
}

// call applies f to its arguments, or to the first few. It leaves in args the
// last values of the borrowed parameters.
func (in *interpreter) call(f *function, args []value) value {
	caller := in.scope
	defer func() { in.scope = caller }()
	in.scope = slices.Clone(f.captured)
	for i, arg := range args {
		in.bind(f.params[i].Pattern, in.ascribe(arg, f.params[i].Type))
	}
	if len(args) < len(f.params) {
		return value{ref: &function{f.params[len(args):], f.result, f.body, in.scope}}
	}
	result := in.eval(f.body)
	if in.jump == returning {
		result, in.jump = in.returned, noJump
	}
	for i, param := range f.params {
		if param.Borrowed {
			args[i] = *in.lookup(param.Pattern.(*syntax.NamePattern).Name)
		}
	}
	return in.ascribe(result, f.result)
}

func (in *interpreter) apply(e *syntax.Apply) value {
	id, named := e.Fun.(*syntax.Ident)
	if !named || in.lookup(id.Name) != nil || in.defs[id.Name] != nil {
		args := in.evalAll(e.Args)
		result := in.call(in.eval(e.Fun).ref.(*function), args)
		for i, arg := range e.Args {
			if lent, ok := arg.(*syntax.Borrow); ok && !lent.Window {
				in.assign(lent.Name, args[i])
			}
		}
		return result
	}
	if id.Name == "loadLE" || id.Name == "loadBE" {
		t, xs, i := in.types[e.Args[0].(*syntax.Ident).Name], viewOf(in.eval(e.Args[1])), position(in.eval(e.Args[2]))
		offset := xs.reach(i, i+Size(t))
		return decode(t, ordered(xs.Data[offset:][:Size(t)], id.Name == "loadBE"))
	}
	args := in.evalAll(e.Args)
	if t, ok := in.types[id.Name]; ok {
		converted := convert(args[0], t.Kind)
		in.wantExact(converted.Value)
		return converted
	}
	if op, ok := operations[id.Name]; ok {
		return in.operate(op, args...)
	}
	if def, ok := in.arrayLibrary[id.Name]; ok && slices.ContainsFunc(args, isArray) {
		// Each of these that takes two arrays writes one.
		if last := len(args) - 1; last > 0 && isArray(args[last-1]) && isArray(args[last]) && viewOf(args[last-1]).overlaps(viewOf(args[last])) {
			panic(stop{ErrIndex})
		}
		return in.call(functionOf(def), args)
	}
	return in.library(id, args)
}

func isArray(v value) bool {
	_, ok := v.ref.(*view)
	return ok
}

// ordered returns a copy of a little-endian word, reversed if it is to be big-endian.
func ordered(word []byte, bigEndian bool) []byte {
	word = slices.Clone(word)
	if bigEndian {
		slices.Reverse(word)
	}
	return word
}

func (in *interpreter) library(id *syntax.Ident, args []value) value {
	switch id.Name {
	case "len":
		if elems, ok := args[0].ref.(list); ok {
			return integer(len(elems))
		}
		return integer(viewOf(args[0]).len())
	case "storeLE", "storeBE":
		xs, i, word := viewOf(args[0]), position(args[1]), Append(nil, args[2].Value)
		in.write(xs.Memory, xs.reach(i, i+len(word)), ordered(word, id.Name == "storeBE"))
		return unit
	case "alloc":
		n := position(args[0])
		if n < 0 {
			panic(stop{ErrIndex})
		}
		in.spend(n)
		scratch := &Memory{Elem: &gotype.Type{Kind: args[1].Kind}, Data: bytes.Repeat(Append(nil, args[1].Value), n), Len: n}
		return value{ref: &view{Memory: scratch, length: whole}}
	case "free":
		return unit
	case "fail":
		in.fail()
		return value{num.OfInt(num.Int, 0), untyped{}}
	case "clamp":
		lo, hi, x := unify(args)[0], args[1], args[2]
		if in.operate(num.Lt, x, lo).Bool() {
			x = lo
		}
		if in.operate(num.Gt, x, hi).Bool() {
			x = hi
		}
		return x
	case "exp", "log", "sin", "cos", "tan", "tanh", "pow":
		if in.Def.Fast {
			panic(stop{ErrInexact})
		}
		in.spend(mathSteps)
		var operands []num.Value
		for _, arg := range unify(args) {
			operands = append(operands, arg.Value)
		}
		return value{Value: in.math(id.Name, operands)}
	}
	return in.listLibrary(id, args)
}

func (in *interpreter) listLibrary(id *syntax.Ident, args []value) value {
	elems, _ := args[len(args)-1].ref.(list)
	f, _ := args[0].ref.(*function)
	var results list
	total := value{num.OfInt(num.Int, 0), untyped{}}
	switch id.Name {
	case "sum":
		for _, elem := range elems {
			total = in.operate(num.Add, total, elem)
		}
		return total
	case "fold":
		total = args[1]
		for _, elem := range elems {
			total = in.call(f, []value{total, elem})
		}
		return total
	case "map":
		for _, elem := range elems {
			results = append(results, in.call(f, []value{elem}))
		}
	case "zipWith":
		firsts := args[1].ref.(list)
		for i := range min(len(firsts), len(elems)) {
			results = append(results, in.call(f, []value{firsts[i], elems[i]}))
		}
	case "indexed":
		for i, elem := range elems {
			results = append(results, value{ref: tuple{integer(i), elem}})
		}
	default:
		panic(unsupported(id))
	}
	return value{ref: results}
}
