package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
)

// Recurrences hands a value that an iteration stores, and one of the next few
// loads, over in variables, as in xs[i] := xs[i - 1] + ys[i]. Scalar code no longer
// waits for memory, and the vectoriser sees a scan or a value to shift in.
var Recurrences = Pass{rule: (*rewriter).forward, times: 1}

// maxLag is the most iterations for which a value is handed on, and maxShifted the
// most where the loop can be vectorised in any case, and would shift each of them in.
const (
	maxLag     = 7
	maxShifted = 3
)

// A relay is a store, and the loads of its element by how many iterations they lag.
type relay struct {
	store *depend.Access
	loads []lagging
	lag   int
}

type lagging struct {
	load *ir.Instr
	lag  int
}

func (r *rewriter) forward(loop *ir.Instr) bool {
	n, ok := r.nest(loop)
	if !ok || !isInnermost(loop) {
		return false
	}
	var relays []relay
	for _, x := range n.Accesses {
		if !x.Writes || !isSure(x, loop) {
			continue
		}
		relay := relay{store: x}
		for _, y := range n.Accesses {
			if lag := r.lag(n, loop, x, y); lag > 0 {
				relay.loads, relay.lag = append(relay.loads, lagging{y.Instr, lag}), max(relay.lag, lag)
				r.log.Changed(loop, "%s is kept in a variable from the iteration that wrote it", remark.Instr(y.Instr))
			}
		}
		if relay.lag > 0 {
			relays = append(relays, relay)
		}
	}
	if len(relays) == 0 {
		return false
	}
	return r.replace(loop, func() []*ir.Value {
		return r.ifRuns(loop, func() []*ir.Value {
			p := newPiece(loop, loop.Args[0], loop.Args[1], loop.Args[2:])
			for _, relay := range relays {
				r.handOn(loop, p, relay)
			}
			return r.emit(p.Instr)[:len(loop.Results)]
		})
	})
}

// lag returns how many iterations after the store x the load y reads its value,
// or 0 if it does not.
func (r *rewriter) lag(n *depend.Nest, loop *ir.Instr, x, y *depend.Access) int {
	_, stride, linear := r.linear(x.Index, loop)
	if y.Writes || !isSure(y, loop) || !linear || stride.Is(0) || x.Array != y.Array || !r.Precedes(x.Array, loop) ||
		x.Path != y.Path || x.Width != y.Width || x.Width > 1 && !(stride.IsSmall() && stride.Const*stride.Const >= x.Width*x.Width) {
		return 0
	}
	// A stride that is not a constant may be zero, and then only the latest value will do.
	lags := maxLag
	if !stride.IsSmall() {
		lags = 1
	} else if x.Before(y) {
		lags = maxShifted
	}
	for lag := 1; lag <= lags; lag++ {
		if !x.Index.Minus(y.Index).Equal(stride.Scaled(int64(lag))) {
			continue
		}
		if slices.ContainsFunc(n.Accesses, func(z *depend.Access) bool {
			overwritten := z.Before(x) && samePlace(z, x)
			return z.Writes && (z != x && !overwritten && n.MayMeet(z, y, depend.Later) || z.Before(y) && n.MayMeet(z, y, depend.Same))
		}) {
			return 0
		}
		return lag
	}
	return 0
}

// handOn adds the variables of a relay to a piece, and appends their first values.
// Those elements lie between the first load and the first store, so they are in range.
func (r *rewriter) handOn(loop *ir.Instr, p piece, relay relay) {
	l, body := r.Loop(loop), p.Blocks[0]
	next := valueOf(p.twins[relay.store.Instr])
	for lag := 1; lag <= relay.lag; lag++ {
		first := r.load(relay.store, relay.store.Index.At(l.Counter, l.From.Minus(affine.Constant(int64(lag)))))
		variable := first.Like(nil)
		// A variable that only hands a value on is named for the load that gets it.
		variable.Name = remark.Name(relay.loads[slices.IndexFunc(relay.loads, func(y lagging) bool { return y.lag >= lag })].load)
		p.Args, p.Results = append(p.Args, first), append(p.Results, first.Like(p.Instr))
		body.Params, body.Exit.Args, next = append(body.Params, variable), append(body.Exit.Args, next), variable
		for _, y := range relay.loads {
			if y.lag == lag {
				variable.Name = remark.Name(y.load)
				r.replaced[valueOf(p.twins[y.load])] = variable
			}
		}
	}
}
