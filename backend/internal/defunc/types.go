package defunc

import (
	"example.com/elevator/backend/internal/ir"
)

// mapParts returns a copy of t with change applied to each of its parts.
func mapParts(t ir.Type, change func(ir.Type) ir.Type) ir.Type {
	switch t := t.(type) {
	case *ir.Slice:
		return &ir.Slice{Elem: change(t.Elem)}
	case *ir.Tag:
		return &ir.Tag{Elem: change(t.Elem)}
	case *ir.Lease:
		return &ir.Lease{Elem: change(t.Elem)}
	case *ir.Signature:
		return &ir.Signature{Params: mapTypes(t.Params, change), Results: mapTypes(t.Results, change)}
	case *ir.Struct:
		return &ir.Struct{Fields: mapTypes(t.Fields, change)}
	case *ir.Data:
		return &ir.Data{Decl: t.Decl, Args: mapTypes(t.Args, change)}
	}
	return t
}

func mapTypes(ts []ir.Type, change func(ir.Type) ir.Type) (changed []ir.Type) {
	for _, t := range ts {
		changed = append(changed, change(t))
	}
	return changed
}

// unshared returns a copy of t that has no Signature in common with any type.
func unshared(t ir.Type) ir.Type { return mapParts(t, unshared) }

// retype changes every type in the functions and declarations of p.
func retype(p *ir.Program, change func(ir.Type) ir.Type) {
	for _, decl := range p.Data {
		for _, con := range decl.Cons {
			con.Fields = mapTypes(con.Fields, change)
		}
	}
	for _, fn := range p.Funcs {
		fn.Results = mapTypes(fn.Results, change)
		for b := range fn.Body.Blocks() {
			for v := range b.Defined() {
				v.Type = change(v.Type)
			}
		}
	}
}

func asTypes(params []*ir.TypeParam) (ts []ir.Type) {
	for _, param := range params {
		ts = append(ts, param)
	}
	return ts
}
