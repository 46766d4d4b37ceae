// Package lower turns staged templates into the first-order IR.
//
// It is a partial evaluator. Evaluating a term emits the instructions that must
// wait for run time, and gives a value that says what is known now: a constant,
// a tuple, a lambda with its environment, a constructor with its fields, or just
// the IR value that will hold it. Applying a known function or splicing a known
// template goes straight into its body, so tuples, borrows, Up, Down and most
// closures never reach the IR. A value is given a Go form (reified) only where it
// meets code that cannot know it: after a branch, around a loop, in the call of
// a recursive function, in a field, or in the results of an export. Package
// shape says what that form is.
//
// Three things keep the output in proportion to the shared input. A suspended
// computation is lowered once, however often it is forced (share.go). A function
// or template that proves large is called from then on (call.go). And a value is
// reified once, where it was made (allocate.go).
//
// Lists of known length and Go structs of numbers stay in pieces through loops
// too (layout.go, list.go, record.go).
//
// Passes over the finished IR then drop the arrays that come back as they went
// in (thread.go) and guard each export against overlap (overlap.go).
package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// Program lowers the exports of s and all that they call. The error lists the
// failures of every export.
func Program(s *core.Staged, limits limit.Set) (*ir.Program, error) {
	budget, graph := &budget{limits: limits.OrDefaults()}, graphOf(s)
	for shapes := shape.NewTable(budget.checkType); ; shapes = shapes.Successor() {
		l := &lowerer{
			staged:        s,
			graph:         graph,
			budget:        budget,
			shapes:        shapes,
			program:       &ir.Program{File: s.Program.File},
			exports:       map[*ir.Func]*core.Export{},
			callees:       map[node]*callee{},
			helpers:       map[helperKey]*helper{},
			typeParams:    map[typeParamKey]*ir.TypeParam{},
			deferred:      map[*ir.Value]*template{},
			aliases:       aliases{},
			reclaimed:     map[*ir.Value]bool{},
			borrowed:      map[*ir.Value]bool{},
			spellings:     map[ir.Spelling]*ir.Spelling{},
			spelled:       map[spelled]bool{},
			stringLookups: map[string]*ir.Instr{},
		}
		var failures source.Diagnostics
		for _, export := range s.Program.Exports {
			if failure := source.Catch(func() { l.export(export) }); failure != nil {
				failures = append(failures, failure)
			}
		}
		if len(failures) > 0 {
			return nil, failures
		}
		if !shapes.Stale {
			return l.finish()
		}
	}
}

// A lowerer makes one attempt at a program.
type lowerer struct {
	staged *core.Staged
	graph  *graph
	budget *budget
	shapes *shape.Table

	program    *ir.Program
	exports    map[*ir.Func]*core.Export
	callees    map[node]*callee
	helpers    map[helperKey]*helper
	typeParams map[typeParamKey]*ir.TypeParam
	// deferred maps the closure of each shared suspension to its template.
	deferred map[*ir.Value]*template
	aliases  aliases
	// reclaimed holds the spares that some path has used.
	reclaimed map[*ir.Value]bool
	// borrowed holds the slices that exports borrow, and thawed the views that are lent as arrays.
	borrowed map[*ir.Value]bool
	thawed   []*ir.Value

	spellings map[ir.Spelling]*ir.Spelling
	spelled   map[spelled]bool
	// stringLookups holds an OpLookup in each constant string, whose table later ones share.
	stringLookups map[string]*ir.Instr

	// queue holds the helpers of the current export that have no body yet.
	queue []*helper
	fast  bool

	function
}

// A function is the state of the ir.Func being built.
type function struct {
	// helper is nil in an export.
	helper *helper
	scope  *scope
	// path holds scope and those around it, by depth.
	path []*scope
	// constants holds the closed suspensions that the function has met.
	constants   map[node]*template
	namedValues map[constant]*ir.Value
	// at is the innermost term being lowered, outside the library if any is.
	at source.Span
	// running is the callee whose own code is being inlined, or nil.
	running   *callee
	unfolding *unfolding
	copies    []arrayCopy
	// unbound holds the slices of an export that have yet to be bound to its parameters.
	unbound []*ir.Value
}

// build gives fn the body that emit makes, which returns the results.
func (l *lowerer) build(fn *ir.Func, h *helper, emit func() []*ir.Value) {
	root := &scope{block: fn.Body}
	l.function = function{helper: h, scope: root, path: []*scope{root}, at: fn.Span}
	l.constants, l.namedValues = map[node]*template{}, map[constant]*ir.Value{}
	l.inside(root, func() { l.yield(emit()) })
	root.close()
}

func (l *lowerer) finish() (*ir.Program, error) {
	p := l.program
	p.Data = l.shapes.Decls
	for _, fn := range p.Funcs {
		if len(l.deferred) > 0 {
			l.settleDeferred(fn)
			l.aliases.apply(fn.Body)
		}
	}
	dropThreadedArrays(p, l.borrowed)
	written := writtenSlices(p)
	var failures source.Diagnostics
	for _, xs := range l.thawed {
		if written[xs] {
			failures = append(failures, source.Errorf(xs.Def.Span, "this call may write an array that is only being read here"))
		}
	}
	for _, fn := range slices.Backward(p.Funcs) {
		guardWindows(fn, written)
		if export := l.exports[fn]; export != nil {
			guardParameters(fn, written, export.Inplace)
		}
		nameAfterCallees(fn)
	}
	if len(failures) > 0 {
		return nil, failures
	}
	return p, nil
}

// nameAfterCallees names the parameters that fn only passes on.
func nameAfterCallees(fn *ir.Func) {
	for _, in := range fn.Body.Instrs {
		if in.Op == ir.OpCall {
			for i, arg := range in.Args {
				if arg.Name == "" && arg.Def == nil {
					arg.Name = in.Func.Body.Params[i].Name
				}
			}
		}
	}
}

// aliases maps values that are no longer defined to those that take their place.
type aliases map[*ir.Value]*ir.Value

func (a aliases) resolve(v *ir.Value) *ir.Value {
	last := v
	for a[last] != nil {
		last = a[last]
	}
	for v != last {
		v, a[v] = a[v], last
	}
	return last
}

// add replaces old with v, which inherits its name.
func (a aliases) add(old, v *ir.Value) {
	a[old] = v
	if v.Name == "" {
		v.Name = old.Name
	}
}

func (a aliases) apply(b *ir.Block) {
	for operand := range b.Operands() {
		*operand = a.resolve(*operand)
	}
}
