package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Tile cuts the loops over the columns of a nest into strips, and runs all the rows
// on one strip before the next. What the rows share of a strip then stays in the
// cache: a panel of the second matrix of a product, or the lines that a transpose
// has half written.
var Tile = Pass{rule: (*rewriter).tile, times: 1}

const (
	// panelBytes is the width of a strip of a product, so that a panel of a thousand
	// rows fills half of a second-level cache.
	panelBytes = 256
	// A strip of a transpose is a cache line wide, and has at least minStrip columns.
	// With more, rows that are a power of two apart push each other out of the cache.
	lineBytes = 64
	minStrip  = 16
)

func (r *rewriter) tile(loop *ir.Instr) bool {
	var columns []*ir.Instr
	for _, in := range loop.Blocks[0].Instrs {
		if isCounted(in) && len(in.Results) == 0 && in.Span.File != nil {
			columns = append(columns, in)
		} else if !isPure(in) {
			return false
		}
	}
	if len(columns) == 0 || len(loop.Results) > 0 || !r.isTotal(loop) {
		return false
	}
	l := r.Loop(columns[0])
	if !r.isFixed(l.From, loop) || !r.isFixed(l.To, loop) || slices.ContainsFunc(columns, func(in *ir.Instr) bool { return !l.SameRange(r.Loop(in)) }) {
		return false
	}
	n, ok := r.nest(loop)
	width := r.stripWidth(n)
	if trips, known := l.Trips(); !ok || width == 0 || known && trips <= 2*width {
		return false
	}
	var conditions depend.Conditions
	if !separated(n, &conditions, func(x, y *depend.Access) [][]depend.Order {
		orders := [][]depend.Order{{depend.Later, depend.Earlier}}
		if x.Loops[1] != y.Loops[1] && x.Before(y) {
			orders = append(orders, []depend.Order{depend.Same, depend.Earlier})
		}
		return orders
	}) {
		return false
	}
	r.log.Changed(loop, "tiled: it runs on one strip of %d iterations of %s at a time", width, nameOf(columns[0]))
	r.noteConditions(loop, conditions)
	return r.version(loop, conditions.Build(r.b, 0), func() []*ir.Value {
		// The columns may be countless where there are no rows.
		stop := r.b.Select(r.runs(loop), r.b.Value(l.To), r.b.Value(l.From))
		return r.strips(loop, l, stop, width, nil, func(from, to *ir.Value, _ []*ir.Value) []*ir.Value {
			p := newPiece(loop, loop.Args[0], loop.Args[1], nil)
			for _, in := range columns {
				p.twins[in].Args = []*ir.Value{from, to}
			}
			return r.emit(p.Instr)
		})
	})
}

// strips appends a loop, with the span of model, over the strips of l that start
// before stop. Its body is what fill appends for the range of one.
func (r *rewriter) strips(model *ir.Instr, l affine.Loop, stop *ir.Value, width int64, inits []*ir.Value, fill func(from, to *ir.Value, state []*ir.Value) []*ir.Value) []*ir.Value {
	if !l.From.Is(0) {
		stop = r.trips(affine.Loop{From: l.From, To: r.Of(stop)})
	}
	count := r.b.Apply(num.Div, r.plus(stop, width-1), r.b.Int(width))
	count.Name = remark.Own("strips")
	results := r.loopLike(model, r.b.Int(0), count, inits, func(strip *ir.Value, state []*ir.Value) []*ir.Value {
		start := l.From.Plus(r.Of(strip).Scaled(width))
		size := r.b.Apply(num.Min, r.b.Value(l.To.Minus(start)), r.b.Int(width))
		from, to := r.b.Value(start), r.b.Value(start.Plus(r.Of(size)))
		from.Name, to.Name = remark.Own("start"), remark.Own("stop")
		return fill(from, to, state)
	})
	counterOf(r.b.Instrs[len(r.b.Instrs)-1]).Name = remark.Own("strip")
	return results
}

// stripWidth returns how many columns of a nest to take at a time, or 0 for all.
func (r *rewriter) stripWidth(n *depend.Nest) int64 {
	accesses, loops := deepest(n)
	if len(loops) == 2 && r.transposes(accesses, loops) {
		return max(minStrip, lineBytes/bytesOf(accesses[0]))
	}
	if len(loops) != 3 {
		return 0
	}
	for _, x := range accesses {
		// Every row reads the whole of this matrix.
		column, depth := r.strideOf(x, loops[1]), r.strideOf(x, loops[2])
		if r.strideOf(x, loops[0]).Is(0) && !column.Is(0) && !depth.Is(0) && column.Is(1) != depth.Is(1) && !(isNear(column) && isNear(depth)) {
			return panelBytes / bytesOf(x)
		}
	}
	return 0
}

// transposes reports whether some of accesses go along rows, and others down columns.
func (r *rewriter) transposes(accesses []*depend.Access, loops []*ir.Instr) bool {
	along := func(near, far *ir.Instr) bool {
		return slices.ContainsFunc(accesses, func(x *depend.Access) bool {
			stride := r.strideOf(x, far)
			return r.strideOf(x, near).Is(1) && (!stride.IsConst() || stride.Const >= lineBytes)
		})
	}
	return along(loops[0], loops[1]) && along(loops[1], loops[0])
}

func bytesOf(x *depend.Access) int64 { return max(1, ir.Size(valueOf(x.Instr).Type)) }
