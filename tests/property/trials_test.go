package property

// This file picks the calls of a kernel, and has the reference interpreter say
// what each must do.

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/tests/property/reference"
	"example.com/elevator/tests/property/trial"
)

const (
	// usualFuel bounds the steps of most trials, and deepFuel those of a few on nests of three loops.
	usualFuel, deepFuel = 250_000, 3_000_000
	// longCopies stretches a trial far enough to overflow 16-bit counters.
	longCopies = 300
)

// A planner gathers the trials of one kernel.
type planner struct {
	program *reference.Program
	def     *syntax.Def
	params  []reference.Param
	seed    uint64

	trials []trial.Trial
	// labels describes each trial.
	labels []string
}

// sizes holds the values of the Int parameters n, m, l and k.
type sizes map[string]int

// lengths returns some round every number of lanes, in rising order.
func lengths(rng *rand.Rand) []int {
	all := []int{0, 1, 1, 2, 2, 3, 4, 5, 7, 8, 9, 512 + rng.IntN(600)}
	for lanes := 16; lanes <= 256; lanes *= 2 {
		all = append(all, lanes-1, lanes, lanes+1, lanes/2+rng.IntN(lanes/2), lanes+rng.IntN(lanes))
	}
	slices.Sort(all)
	return all
}

// plan tries those lengths as far as the fuel goes.
func (p *planner) plan() (err error) {
	if p.params, err = p.program.Params(p.def); err != nil {
		return err
	}
	rng := newRand(p.seed, "sizes")
	misses := 0
	for _, n := range lengths(rng) {
		z := sizes{"n": n, "m": rng.IntN(4 + rng.IntN(20)), "l": rng.IntN(4 + rng.IntN(12))}
		z["k"] = []int{1, 1, 1, 1, 1, 0, 2, 3, -1, 4, 8, 17, 32, n / 2, n - 1, n, n + 1}[rng.IntN(17)]
		if other := []string{"m", "l"}[rng.IntN(2)]; rng.IntN(4) == 0 && p.has(other) {
			z["n"], z[other] = z[other], n
		}
		err := p.try(z, rng.Uint64(), usualFuel, patterns...)
		if errors.Is(err, reference.ErrUnsupported) {
			return err
		}
		if errors.Is(err, reference.ErrFuel) {
			misses++
		}
		if misses == 3 {
			break
		}
	}
	p.planDistances(rng)
	if p.has("l") {
		p.planTiles(rng)
	}
	return nil
}

// planDistances gives k, and then m, each value that is just too short a distance
// for some number of lanes, in a loop that is long enough to tell.
func (p *planner) planDistances(rng *rand.Rand) {
	for _, name := range []string{"k", "m"} {
		for d := 0; d < 128 && p.has(name); d = 2*d + 1 {
			z := sizes{"n": 2*d + 40 + rng.IntN(30), "m": 8 * (1 - min(d, 1)), "l": 2, "k": 0}
			z[name] = d
			if p.try(z, rng.Uint64(), usualFuel/10, plain) != nil {
				break
			}
		}
	}
}

// planTiles tries sizes that fill several tiles in each direction.
func (p *planner) planTiles(rng *rand.Rand) {
	between := func(low, high int) int { return low + rng.IntN(high-low) }
	for _, sides := range [][]int{
		{between(20, 70), between(20, 70), between(5, 20)},
		{between(257, 600), between(7, 20), between(3, 9)},
		{between(257, 300), between(33, 70), between(2, 6)},
	} {
		rng.Shuffle(len(sides), func(i, j int) { sides[i], sides[j] = sides[j], sides[i] })
		_ = p.try(sizes{"n": sides[0], "m": sides[1], "l": sides[2], "k": sides[0]}, rng.Uint64(), deepFuel, plain) // Too big a trial is left out.
	}
}

func (p *planner) has(name string) bool {
	return slices.ContainsFunc(p.params, func(param reference.Param) bool { return param.Name == name })
}

// An attempt holds the arguments of a trial, but for the lengths of its arrays.
type attempt struct {
	sizes
	inputs
	fuel int
	// streams gives the data of each parameter.
	streams []func(n int) []byte
	// probe is a run on arrays that grow, and complete says whether it reached the end.
	probe    *reference.Call
	complete bool
	// alias makes the second parameter the same slice as the first.
	alias bool
}

// try adds the trials for some sizes: one with arrays that are long enough, and perhaps
// others with one that is too short.
func (p *planner) try(z sizes, seed uint64, fuel int, patterns ...pattern) error {
	rng := newRand(seed, "trial")
	a := &attempt{sizes: z, fuel: fuel, inputs: inputs{seed, z["n"], patterns[rng.IntN(len(patterns))], p.def.Fast}}
	a.alias = rng.IntN(2) == 0 && p.def.Inplace && p.params[1].Array && p.params[0].Type == p.params[1].Type
	a.probe = &reference.Call{Def: p.def, Fuel: fuel, Lenient: true}
	for _, param := range p.params {
		a.streams = append(a.streams, a.streamOf(param))
		stream := a.streams[len(a.streams)-1]
		a.probe.Args = append(a.probe.Args, &reference.Memory{Elem: param.Type, Data: slices.Clone(stream(1)), Len: a.n, Source: stream})
	}
	if a.alias {
		a.probe.Args[1] = a.probe.Args[0]
	}
	err := p.program.Run(a.probe)
	if err != nil && !errors.Is(err, reference.ErrIndex) {
		return err
	}
	a.complete = err == nil

	// An access that is skipped, or comes after an exit, may or may not be in range.
	least := []int{0, a.n, a.n + rng.IntN(70), 4*a.n + z["m"] + 40}[rng.IntN(4)]
	lengths := make([]int, len(p.params))
	var used []int
	for i, m := range a.probe.Args {
		switch {
		case !p.params[i].Array:
			lengths[i] = 1
		case m.Measured:
			lengths[i] = a.n
		default:
			lengths[i] = max(m.Reach, least)
		}
		if m.Reach > 0 {
			used = append(used, i)
		}
	}
	switch returns := p.add(a, lengths); {
	case returns && a.n == 256 && a.probe.Steps < usualFuel/4 && !p.def.Fast && !testing.Short():
		p.addLong(a)
	case returns && a.n < 10 && !p.def.Inplace:
		p.addOverlap()
	}
	// With a tiny size beside an absurd one, a nest may run for ever without an access.
	// Its check does so too, and may come before an earlier failure.
	if (!p.has("m") || a.sizes["m"] > 2) && 2 < a.n && a.n < 40 {
		p.addAbsurd(a, lengths, rng)
	}
	for _, i := range used {
		if a.n <= 2 || a.probe.Steps < usualFuel/10 && rng.IntN(2*len(used)) == 0 {
			reach, short := a.probe.Args[i].Reach, slices.Clone(lengths)
			short[i] = []int{reach - 1, reach - 1, reach - 1, reach / 2}[rng.IntN(4)]
			p.add(a, short)
		}
	}
	return nil
}

// absurd holds values that make an index or a trip count overflow.
var absurd = []int{
	-2, -1000, math.MaxInt, math.MaxInt - 1, math.MinInt, math.MinInt + 1, math.MaxInt/2 + 1, math.MaxInt/2 + 2, math.MaxInt/4 + 1,
	math.MinInt / 3 * 2, math.MaxInt32, math.MinInt32, math.MaxInt>>31 + 2,
}

// addAbsurd adds a trial in which one size is absurd. It mostly fails, and must not reach memory first.
func (p *planner) addAbsurd(a *attempt, lengths []int, rng *rand.Rand) {
	other := *a
	other.complete, other.fuel, other.streams = false, usualFuel/20, slices.Clone(a.streams)
	for _, i := range rng.Perm(len(p.params)) {
		if _, isSize := a.sizes[p.params[i].Name]; isSize && !p.params[i].Array {
			other.sizes = sizes{p.params[i].Name: absurd[rng.IntN(len(absurd))]}
			other.streams[i] = other.streamOf(p.params[i])
			p.add(&other, lengths)
			return
		}
	}
}

func (a *attempt) streamOf(param reference.Param) func(int) []byte {
	if param.Array {
		return a.stream(param.Name, param.Type)
	}
	data := a.scalar(param.Name, param.Type)
	if size, ok := a.sizes[param.Name]; ok && param.Type.Kind == num.Int {
		data = reference.Append(nil, num.OfInt(num.Int, int64(size)))
	}
	return func(int) []byte { return data }
}

// add adds the trial with arrays of the given lengths, and reports whether that returns.
func (p *planner) add(a *attempt, lengths []int) bool {
	call := &reference.Call{Def: p.def, Fuel: a.fuel}
	t := trial.Trial{Args: make([]trial.Arg, len(p.params))}
	enough := a.complete
	for i, param := range p.params {
		t.Args[i].Data = a.streams[i](lengths[i])[:lengths[i]*reference.Size(param.Type)]
		call.Args = append(call.Args, &reference.Memory{Elem: param.Type, Data: slices.Clone(t.Args[i].Data), Len: lengths[i]})
		enough = enough && lengths[i] >= a.probe.Args[i].Reach && (!a.probe.Args[i].Measured || lengths[i] == a.n)
	}
	if a.alias {
		call.Args[1], t.Args[1] = call.Args[0], trial.Arg{Alias: true}
	}
	switch err := p.program.Run(call); {
	case err == nil:
		t.Results = call.Results
	case errors.Is(err, reference.ErrFuel), errors.Is(err, reference.ErrInexact), errors.Is(err, reference.ErrUnsupported):
		return false
	case errors.Is(err, reference.ErrFail) && enough:
		t.Outcome = trial.Fails
	default:
		t.Outcome, t.Writes = trial.FailsEarly, call.Writes
	}
	label := fmt.Sprint(a.pattern, " data")
	for i, m := range call.Args {
		if m.High > 0 && !t.Args[i].Alias {
			t.Args[i].Want, t.Args[i].Low, t.Args[i].High = m.Data, m.Low, m.High
		}
		label += ", " + describe(p.params[i], t.Args[i])
	}
	p.trials, p.labels = append(p.trials, t), append(p.labels, label)
	return t.Outcome == trial.Returns
}

func describe(param reference.Param, arg trial.Arg) string {
	switch {
	case arg.Alias:
		return param.Name + " the same slice"
	case param.Array:
		return fmt.Sprintf("len %s = %d", param.Name, len(arg.Data)*max(arg.Copies, 1)/reference.Size(param.Type))
	case param.Type.Struct != nil:
		return fmt.Sprintf("%s = %x", param.Name, arg.Data)
	}
	return fmt.Sprintf("%s = %s", param.Name, reference.Scalar(param.Type.Kind, arg.Data))
}

// addOverlap repeats the last trial with one slice for two arrays, of which one is written.
func (p *planner) addOverlap() {
	last := len(p.trials) - 1
	args := slices.Clone(p.trials[last].Args)
	for i := 1; i < len(args); i++ {
		first, second := p.params[i-1], p.params[i]
		if first.Array && second.Array && !first.String && !second.String && first.Type == second.Type &&
			args[i-1].High+args[i].High > 0 && len(args[i-1].Data) > 0 {
			for j := range args {
				args[j] = trial.Arg{Data: args[j].Data, Alias: j == i}
			}
			p.trials = append(p.trials, trial.Trial{Args: args, Outcome: trial.Fails})
			p.labels = append(p.labels, fmt.Sprintf("%s, with %s for %s too", p.labels[last], first.Name, second.Name))
			return
		}
	}
}

// addLong stretches the last trial. It is too long to interpret, so the paths are
// compared with each other.
func (p *planner) addLong(a *attempt) {
	last := len(p.trials) - 1
	t := trial.Trial{Args: slices.Clone(p.trials[last].Args), Outcome: trial.Unknown}
	long := attempt{sizes: maps.Clone(a.sizes), inputs: a.inputs}
	long.sizes["n"] *= longCopies
	for i, param := range p.params {
		if arg := &t.Args[i]; param.Array {
			arg.Copies, arg.Want = longCopies, nil
		} else {
			arg.Data = long.streamOf(param)(1)
		}
	}
	p.trials, p.labels = append(p.trials, t), append(p.labels, fmt.Sprintf("%s, with n and each array %d times as long", p.labels[last], longCopies))
}
