package pretty

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/elevator/internal/core"
)

// A frame holds the variables of one copy of a template's body.
type frame struct {
	// params stand for args, which are in the frame of the caller.
	params []*core.Var
	args   []core.Arg
	caller *frame
	// open says that the caller's variables are in scope too.
	open    bool
	binders binders
}

// A binder is one place in the text where a variable is bound.
type binder struct {
	number int
	name   string
	// stand is the variable that types call it by.
	stand *core.Var
}

// naming is what the two runs of the printer share.
type naming struct {
	settled bool
	count   int
	// clashing holds the numbers of the binders that need another name.
	clashing map[int]bool
	// visible holds, for each name, the binders in scope that still go by it.
	visible map[string][]*binder
	taken   map[string]bool
	// spare holds the other names for each name. The first renamed[name] are in use.
	spare   map[string][]string
	renamed map[string]int
	stands  map[*core.Var]*binder
}

func newNaming() *naming {
	return &naming{
		clashing: map[int]bool{}, visible: map[string][]*binder{}, taken: map[string]bool{},
		spare: map[string][]string{}, renamed: map[string]int{}, stands: map[*core.Var]*binder{},
	}
}

func (n *naming) settle() { n.settled, n.count = true, 0 }

// mention returns the name of b, or of a global if b is nil, and marks the
// binders that would capture it.
func (n *naming) mention(b *binder, name string) string {
	if n.settled || b != nil && n.clashing[b.number] {
		return name
	}
	n.taken[name] = true
	if b != nil && name == "_" {
		n.clashing[b.number] = true
		return name
	}
	stack := n.visible[name]
	for len(stack) > 0 && stack[len(stack)-1] != b {
		n.clashing[stack[len(stack)-1].number] = true
		stack = stack[:len(stack)-1]
	}
	n.visible[name] = stack
	return name
}

func (n *naming) newBinder(name string) *binder {
	n.count++
	n.taken[name] = true
	if n.settled && n.clashing[n.count] {
		name = n.another(name)
	}
	return &binder{number: n.count, name: name}
}

func (n *naming) another(name string) string {
	for suffix := len(n.spare[name]) + 1; n.renamed[name] == len(n.spare[name]); suffix++ {
		if candidate := name + strconv.Itoa(suffix); !n.taken[candidate] {
			n.taken[candidate] = true
			n.spare[name] = append(n.spare[name], candidate)
		}
	}
	n.renamed[name]++
	return n.spare[name][n.renamed[name]-1]
}

// binders holds variables whose names are written before their scope starts.
type binders map[*core.Var]*binder

// declare names vars, for the construct that runs inside.
func (p *printer) declare(vars []*core.Var, inside func(binders)) {
	declared := make(binders, len(vars))
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = cmp.Or(v.Name, "v")
		declared[v] = p.newBinder(names[i])
	}
	inside(declared)
	for i, v := range vars {
		if p.settled && p.clashing[declared[v].number] {
			p.renamed[names[i]]--
		}
	}
}

// scoped runs inside with vars, which are declared, in scope.
func (p *printer) scoped(vars []*core.Var, declared binders, inside func()) {
	f := p.frame
	if f.binders == nil {
		f.binders = binders{}
	}
	shadowed := make([]*binder, len(vars))
	for i, v := range vars {
		b := declared[v]
		shadowed[i], f.binders[v] = f.binders[v], b
		p.visible[b.name] = append(p.visible[b.name], b)
	}
	inside()
	for i, v := range slices.Backward(vars) {
		b := declared[v]
		f.binders[v] = shadowed[i]
		if stack := p.visible[b.name]; len(stack) > 0 && stack[len(stack)-1] == b {
			p.visible[b.name] = stack[:len(stack)-1]
		}
	}
}

// binding declares vars, and runs inside with them in scope.
func (p *printer) binding(vars []*core.Var, inside func(binders)) {
	p.declare(vars, func(declared binders) {
		p.scoped(vars, declared, func() { inside(declared) })
	})
}

// resolve returns the binder of v, or else its argument with the frame that it
// is in. A free variable has neither.
func (p *printer) resolve(v *core.Var, f *frame) (*binder, core.Arg, *frame) {
	for ; ; f = f.caller {
		p.hop()
		if b := f.binders[v]; b != nil {
			return b, core.Arg{}, nil
		}
		if i := slices.Index(f.params, v); i >= 0 {
			return nil, f.args[i], f.caller
		}
		if !f.open {
			return nil, core.Arg{}, nil
		}
	}
}

// unfold looks through splices, their parameters, and what the notation added.
// It moves the printer to the frame of the term that it returns.
func (p *printer) unfold(t core.Term) core.Term {
	for {
		switch form := t.(type) {
		case *core.Ref:
			if _, arg, caller := p.resolve(form.Var, p.frame); caller != nil {
				t, p.frame = arg.Term, caller
				continue
			}
		case *core.Force:
			if form.Splice {
				if form.File != nil && !form.File.Library {
					p.splice = form.Span
				}
				p.hop()
				susp := form.Template.(*core.Susp)
				t, p.frame = susp.Body, &frame{params: susp.Params, args: form.Args, caller: p.frame, open: !susp.Closed}
				continue
			}
		case *core.TypeApp:
			if form.Implicit {
				t = form.Fun
				continue
			}
		case *core.Store:
			if form.Implicit && p.result {
				t = form.Body
				continue
			}
		}
		return t
	}
}

func (p *printer) variable(v *core.Var) string {
	if b, _, _ := p.resolve(v, p.frame); b != nil {
		return p.mention(b, b.name)
	}
	return p.mention(nil, v.Name)
}

// expand returns a type in frame f with the arguments of splices in place.
func (p *printer) expand(t core.Type, f *frame) core.Type {
	return core.Subst(func(v *core.Var) (given core.Type) {
		b, arg, caller := p.resolve(v, f)
		if caller != nil {
			p.deeper(func() { given = p.expand(arg.Type, caller) })
			return given
		}
		if b == nil {
			return nil
		}
		if b.stand == nil {
			b.stand = &core.Var{Kind: v.Kind}
			p.stands[b.stand] = b
		}
		return core.TypeOfVar(b.stand)
	}).Type(t)
}

func (p *printer) typeFormat() core.TypeFormat {
	return core.TypeFormat{Name: func(v *core.Var) string {
		if b := p.stands[v]; b != nil {
			return p.mention(b, b.name)
		}
		return v.Name
	}}
}

func (p *printer) typeText(t core.Type) string { return p.typeFormat().Type(p.expand(t, p.frame)) }
func (p *printer) typeAtom(t core.Type) string { return p.typeFormat().Atom(p.expand(t, p.frame)) }
