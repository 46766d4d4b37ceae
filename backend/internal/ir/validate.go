package ir

import (
	"fmt"
	"slices"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// Validate returns the first way in which p breaks the rules of this package:
// a value defined twice or used out of scope, a stray Continue or Leave, or operands of
// the wrong number or type. Tests run it after each pass.
func (p *Program) Validate() error {
	for _, f := range p.Funcs {
		v := validator{program: p, inScope: map[*Value]bool{}}
		if failure := source.Catch(func() { v.block(f.Body, f.Results, nil) }); failure != nil {
			return fmt.Errorf("invalid IR in %s: %w", f.Name, failure)
		}
	}
	return nil
}

type validator struct {
	program *Program
	// inScope is false for a value whose block has ended.
	inScope map[*Value]bool
	// targets holds what a Leave may end here.
	targets []*Instr
	at      source.Span
	what    fmt.Stringer
}

func (v *validator) require(ok bool, problem string) {
	if !ok {
		panic(source.Errorf(v.at, "%s: %s", v.what, problem))
	}
}

func (v *validator) define(values []*Value, def *Instr) {
	for _, value := range values {
		_, seen := v.inScope[value]
		v.require(!seen, "a value is defined twice")
		v.require(value.Def == def, "a value has the wrong Def")
		v.require(value.Type != nil, "a value has no type")
		v.inScope[value] = true
	}
}

func (v *validator) use(values []*Value) {
	for _, value := range values {
		v.require(v.inScope[value], "an operand is out of scope")
	}
}

func (v *validator) match(values []*Value, want ...Type) {
	v.require(len(values) == len(want), "the wrong number of values")
	v.require(slices.EqualFunc(TypesOf(values), want, Identical), "a value has the wrong type")
}

func (v *validator) block(b *Block, yields []Type, loop *Instr) {
	v.define(b.Params, nil)
	for _, in := range b.Instrs {
		v.at, v.what = in.Span, in.Op
		v.use(in.Args)
		v.instr(in, loop)
		v.define(in.Results, in)
	}
	v.at, v.what = b.Exit.Span, b.Exit.Kind
	v.use(b.Exit.Args)
	switch b.Exit.Kind {
	case Yield:
		v.match(b.Exit.Args, yields...)
	case Continue:
		v.require(loop != nil, "no Loop encloses it")
		v.match(b.Exit.Args, TypesOf(loop.Args)...)
	case Leave:
		v.require(slices.Contains(v.targets, b.Exit.Target), "its target does not enclose it")
		v.match(b.Exit.Args, TypesOf(b.Exit.Target.Results)...)
	case Panic:
		v.require(len(b.Exit.Args) == 1 && b.Exit.Args[0].Kind() == num.String, "it needs one string")
	}
	for value := range b.Defined() {
		v.inScope[value] = false
	}
}

func (v *validator) instr(in *Instr, loop *Instr) {
	results, outer := TypesOf(in.Results), v.targets
	defer func() { v.targets = outer }()
	if in.mayBeLeft() {
		v.targets = append(outer, in)
	}
	switch in.Op {
	case OpIf:
		v.require(len(in.Blocks) == 2 && len(in.Args) == 1 && in.Args[0].Kind() == num.Bool, "it needs a Bool and two blocks")
		v.block(in.Blocks[0], results, loop)
		v.block(in.Blocks[1], results, loop)
	case OpFor:
		v.require(len(in.Blocks) == 1 && len(in.Args) >= 2, "it needs two bounds and a block")
		v.match(in.Args[2:], results...)
		v.match(in.Args[:1], in.Args[1].Type)
		v.match(in.Blocks[0].Params, TypesOf(in.Args[1:])...)
		v.block(in.Blocks[0], results, nil)
	case OpLoop:
		v.require(len(in.Blocks) == 1, "it needs a block")
		v.match(in.Blocks[0].Params, TypesOf(in.Args)...)
		v.block(in.Blocks[0], results, in)
	case OpBlock:
		v.require(len(in.Blocks) == 1 && len(in.Args)+len(in.Blocks[0].Params) == 0, "it needs a block and nothing else")
		v.block(in.Blocks[0], results, nil)
	case OpClosure:
		v.targets = nil
		signature := typeOf[*Signature](v, in.Results)
		v.require(len(in.Blocks) == 1, "it needs a block")
		v.match(in.Blocks[0].Params, signature.Params...)
		v.block(in.Blocks[0], signature.Results, nil)
	default:
		v.require(len(in.Blocks) == 0, "it has blocks")
		v.operands(in)
	}
}

// typeOf returns the type of the first of values, which must be a T.
func typeOf[T Type](v *validator, values []*Value) T {
	v.require(len(values) > 0, "a value is missing")
	t, ok := values[0].Type.(T)
	v.require(ok, "a value has the wrong type")
	return t
}

func (v *validator) operands(in *Instr) {
	switch in.Op {
	case OpConst, OpNamed:
		v.require(typeOf[Scalar](v, in.Results).Kind == in.Const.Kind, "its kind is not its type's")
	case OpArith:
		v.require(len(in.Args) == in.Arith.Arity(), "the wrong number of operands")
		v.require(in.Arith.Domain().Has(in.Args[0].Kind()), "an operand is outside the domain")
		if !in.Arith.TakesCount() {
			v.match(in.Args, slices.Repeat([]Type{in.Args[0].Type}, len(in.Args))...)
		}
	case OpSelect:
		v.require(typeOf[Scalar](v, in.Args).Kind == num.Bool, "it needs a Bool")
		v.match(in.Args[1:], in.Results[0].Type, in.Results[0].Type)
	case OpLoad, OpStore, OpLoadWord, OpStoreWord, OpLoadField, OpStoreField:
		v.access(in)
	case OpWindow:
		v.match(in.Args, in.Results[0].Type, Int, Int)
	case OpGetField:
		v.match(in.Results, v.field(in.Args[0].Type, in.Path))
	case OpWithField:
		v.match(in.Args, in.Results[0].Type, v.field(in.Results[0].Type, in.Path))
	case OpCall:
		v.require(slices.Contains(v.program.Funcs, in.Func), "its function is not in the program")
		v.require(len(in.TypeArgs) == len(in.Func.TypeParams), "the wrong number of type arguments")
		v.require(len(in.Args) == len(in.Func.Body.Params), "the wrong number of arguments")
		v.require(len(in.Results) == len(in.Func.Results), "the wrong number of results")
	case OpApply:
		signature := typeOf[*Signature](v, in.Args)
		v.match(in.Args[1:], signature.Params...)
		v.match(in.Results, signature.Results...)
	case OpPack:
		v.match(in.Args, typeOf[*Struct](v, in.Results).Fields...)
	case OpConstruct:
		v.require(typeOf[*Data](v, in.Results).Decl == in.Con.Decl, "the constructor is of another type")
		v.require(len(in.Args) == len(in.Con.Fields), "the wrong number of fields")
	case OpRebuild, OpIs, OpField:
		v.require(typeOf[*Data](v, in.Args).Decl == in.Con.Decl, "the constructor is of another type")
	}
}

func (v *validator) access(in *Instr) {
	v.require(len(in.Args)+len(in.Results) == 3, "the wrong number of values")
	access, _ := in.Access()
	elem := Elem(access.Array.Type)
	v.require(elem != nil && !(access.Writes && access.Array.Kind() == num.String), "a value has the wrong type")
	v.require(num.Integers.Has(access.Index.Kind()), "the index is not an integer")
	switch in.Op {
	case OpLoadWord, OpStoreWord:
		word := access.Value.Kind()
		v.require(scalarKind(elem) == num.Uint8 && (word == num.Uint16 || word == num.Uint32 || word == num.Uint64), "it needs bytes and a word")
		v.match([]*Value{access.Index, access.Value}, Int, Scalar{Kind: word})
	case OpLoadField, OpStoreField:
		v.match([]*Value{access.Value}, v.field(elem, in.Path))
	default:
		v.match([]*Value{access.Value}, elem)
	}
}

func (v *validator) field(t Type, path FieldPath) Type {
	field, _, found := path.locate(t)
	v.require(found, "there is no such field")
	return field
}
