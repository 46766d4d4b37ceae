package ir

// A State shows an OpFor or an OpLoop as its loop-carried values alone.
type State struct {
	Inits, Params []*Value
	// Next holds the exits that give the state of the next iteration.
	Next []*Exit
}

// State returns the loop-carried values of an OpFor or an OpLoop.
func (in *Instr) State() State {
	body := in.Blocks[0]
	if in.Op == OpLoop {
		return State{in.Args, body.Params, appendContinues(nil, body)}
	}
	state := State{Inits: in.Args[2:], Params: body.Params[1:]}
	if body.Exit.Kind == Yield {
		state.Next = []*Exit{&body.Exit}
	}
	return state
}

// appendContinues appends the exits in b that continue the Loop around it.
func appendContinues(exits []*Exit, b *Block) []*Exit {
	if b.Exit.Kind == Continue {
		exits = append(exits, &b.Exit)
	}
	for _, in := range b.Instrs {
		if in.Op == OpIf {
			exits = appendContinues(appendContinues(exits, in.Blocks[0]), in.Blocks[1])
		}
	}
	return exits
}

func (in *Instr) mayBeLeft() bool { return in.Op == OpFor || in.Op == OpLoop || in.Op == OpBlock }

// Leaves returns the exits that have in for their target.
func (in *Instr) Leaves() []*Exit {
	if !in.mayBeLeft() {
		return nil
	}
	return in.Blocks[0].Leaves()[in]
}

// Leaves holds the exits that leave each instruction. A pass that asks about
// every level of a nest uses it to stay linear.
type Leaves map[*Instr][]*Exit

// Leaves returns the Leave exits in b, by target.
func (b *Block) Leaves() Leaves {
	leaves := Leaves{}
	for nested := range b.Blocks() {
		if exit := &nested.Exit; exit.Kind == Leave {
			leaves[exit.Target] = append(leaves[exit.Target], exit)
		}
	}
	return leaves
}

// Outcomes returns the exits whose operands become the results of an OpIf, an
// OpLoop or an OpBlock. For an OpFor, whose results are otherwise its state, it
// returns just the Leaves.
func (l Leaves) Outcomes(in *Instr) (exits []*Exit) {
	for _, b := range in.Blocks {
		if b.Exit.Kind == Yield && in.Op != OpFor && in.Op != OpClosure {
			exits = append(exits, &b.Exit)
		}
	}
	return append(exits, l[in]...)
}

// ExitsEarly reports whether a Leave may end b before its last instruction has
// run, or in the place of its Yield. For a loop's body, that is a break or a return.
func (b *Block) ExitsEarly() bool {
	var inside map[*Instr]bool
	for nested := range b.Blocks() {
		if nested.Exit.Kind == Leave && !inside[nested.Exit.Target] {
			return true
		}
		for _, in := range nested.Instrs {
			if !in.mayBeLeft() {
				continue
			}
			if inside == nil {
				inside = map[*Instr]bool{}
			}
			inside[in] = true
		}
	}
	return false
}

// Retarget makes the exits in b that leave old leave target instead.
func (b *Block) Retarget(old, target *Instr) {
	for nested := range b.Blocks() {
		if nested.Exit.Target == old {
			nested.Exit.Target = target
		}
	}
}
