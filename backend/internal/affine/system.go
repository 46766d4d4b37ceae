package affine

// A system of constraints is solved by Fourier-Motzkin elimination. Each distinct
// product of atoms is a variable of its own, which forgets what is not linear. To
// remove a variable, every row that bounds it from below is added to every row
// that bounds it from above. Rows that grow too many or too large are dropped.
// All of that only adds solutions, so "no solution" is a proof, and "feasible"
// means that there may be one.

import (
	"math"
	"slices"
)

const (
	maxRows = 160
	// maxCoefficient keeps the sum of two products of coefficients within an int64.
	maxCoefficient = 1 << 30
)

// A System is a set of constraints on atoms, read as unbounded integers. It is
// immutable.
type System struct{ nonNegative, zero []Poly }

// With returns s, and that none of ps is negative.
func (s System) With(ps ...Poly) System { return System{slices.Concat(s.nonNegative, ps), s.zero} }

// WithZero returns s, and that each of ps is zero.
func (s System) WithZero(ps ...Poly) System { return System{s.nonNegative, slices.Concat(s.zero, ps)} }

// And returns the constraints of both systems.
func (s System) And(t System) System { return s.With(t.nonNegative...).WithZero(t.zero...) }

// Substitute returns s with each atom replaced by its image.
func (s System) Substitute(image func(Atom) Poly) (t System) {
	for _, p := range s.nonNegative {
		t.nonNegative = append(t.nonNegative, p.Substitute(image))
	}
	for _, p := range s.zero {
		t.zero = append(t.zero, p.Substitute(image))
	}
	return t
}

// Negative returns a polynomial that is at least zero just when p is not.
func (p Poly) Negative() Poly { return p.Scaled(-1).Shift(-1) }

// Feasible reports whether s may have a solution.
func (s System) Feasible() bool {
	_, feasible := s.Project(func(Atom) bool { return false })
	return feasible
}

// Implies reports whether p is sure to be at least zero.
func (s System) Implies(p Poly) bool {
	return p.IsConst() && p.Const >= 0 || !s.With(p.Negative()).Feasible()
}

// Bounds returns constants between which a lies in every solution. A missing
// one is the end of the range of an int64.
func (s System) Bounds(a Atom) (low, high int64) {
	low, high = math.MinInt64, math.MaxInt64
	rest, _ := s.Project(func(b Atom) bool { return a == b })
	for _, p := range rest {
		switch t := p.Terms[0]; {
		case len(p.Terms) > 1 || len(t.Atoms) > 1:
		case t.Scale > 0:
			low = max(low, -p.Const/t.Scale)
		default:
			high = min(high, p.Const/-t.Scale)
		}
	}
	return low, high
}

// Project returns polynomials of the atoms to keep, which are at least zero in
// every solution.
func (s System) Project(keep func(Atom) bool) (rest []Poly, feasible bool) {
	m := newMatrix(s, keep)
	if !m.solve() {
		return nil, false
	}
	for _, r := range m.rows {
		var terms []Term
		for i, scale := range r[1:] {
			terms = append(terms, Term{scale, m.columns[i]})
		}
		rest = append(rest, normal(r[0], terms))
	}
	return rest, true
}

// A row is a constant, followed by the coefficient of each column.
type row []int64

type matrix struct {
	columns [][]Atom
	// kept is indexed like a row.
	kept            []bool
	rows, equations []row
	contradicted    bool
}

func newMatrix(s System, keep func(Atom) bool) *matrix {
	m := &matrix{kept: []bool{true}}
	column := func(t Term) int {
		return slices.IndexFunc(m.columns, func(atoms []Atom) bool { return slices.Equal(atoms, t.Atoms) })
	}
	all := slices.Concat(s.zero, s.nonNegative)
	for _, p := range all {
		for _, t := range p.Terms {
			if column(t) < 0 {
				m.columns = append(m.columns, t.Atoms)
				m.kept = append(m.kept, !slices.ContainsFunc(t.Atoms, func(a Atom) bool { return !keep(a) }))
			}
		}
	}
	for i, p := range all {
		r := make(row, len(m.kept))
		r[0] = p.Const
		for _, t := range p.Terms {
			r[1+column(t)] = t.Scale
		}
		if i < len(s.zero) {
			m.addEquation(r)
		} else {
			m.add(r)
		}
	}
	return m
}

// divisor returns the greatest common divisor of the coefficients of r, and
// whether r is small enough to work with.
func (r row) divisor() (g int64, usable bool) {
	for _, c := range r[1:] {
		g = GCD(g, c)
	}
	return g, !slices.ContainsFunc(r, func(c int64) bool { return c < -maxCoefficient || c > maxCoefficient })
}

// GCD returns the greatest common divisor of a and b.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func (m *matrix) addEquation(r row) {
	switch g, usable := r.divisor(); {
	case !usable:
	case g == 0:
		m.contradicted = m.contradicted || r[0] != 0
	case r[0]%g != 0:
		m.contradicted = true
	default:
		m.equations = append(m.equations, r)
	}
}

// add adds the constraint r >= 0. The row is not divided by its common factor:
// 2·k may be a small number where it wraps, although k is not.
func (m *matrix) add(r row) {
	g, usable := r.divisor()
	if !usable {
		return
	}
	if g == 0 {
		m.contradicted = m.contradicted || r[0] < 0
		return
	}
	r[0] -= (r[0]%g + g) % g
	for _, other := range m.rows {
		if slices.Equal(other[1:], r[1:]) {
			other[0] = min(other[0], r[0])
			return
		}
	}
	if len(m.rows) < maxRows {
		m.rows = append(m.rows, r)
	}
}

// cancel returns a positive multiple of r plus a multiple of other, in which a
// column is zero.
func (r row) cancel(other row, column int) row {
	if r[column] == 0 {
		return r
	}
	g := GCD(r[column], other[column])
	mine, theirs := other[column]/g, -r[column]/g
	if mine < 0 {
		mine, theirs = -mine, -theirs
	}
	sum := make(row, len(r))
	for i := range sum {
		sum[i] = mine*r[i] + theirs*other[i]
	}
	return sum
}

// solve removes every column that is not kept, and reports whether that leads
// to no contradiction.
func (m *matrix) solve() bool {
	for len(m.equations) > 0 && !m.contradicted {
		m.substitute()
	}
	for !m.contradicted {
		column := m.cheapest()
		if column == 0 {
			return true
		}
		m.eliminate(column)
	}
	return false
}

// substitute uses up the first equation.
func (m *matrix) substitute() {
	equation, column := m.equations[0], 0
	for i, c := range equation {
		if c != 0 && !m.kept[i] && (column == 0 || c*c < equation[column]*equation[column]) {
			column = i
		}
	}
	m.equations = m.equations[1:]
	if column == 0 {
		opposite := make(row, len(equation))
		for i, c := range equation {
			opposite[i] = -c
		}
		m.add(equation)
		m.add(opposite)
		return
	}
	rows, equations := m.rows, m.equations
	m.rows, m.equations = nil, nil
	for _, r := range rows {
		m.add(r.cancel(equation, column))
	}
	for _, r := range equations {
		m.addEquation(r.cancel(equation, column))
	}
}

// cheapest returns the column whose removal adds the fewest rows, or 0.
func (m *matrix) cheapest() (column int) {
	least := math.MaxInt
	for i, kept := range m.kept {
		below, above := 0, 0
		for _, r := range m.rows {
			if r[i] > 0 {
				below++
			} else if r[i] < 0 {
				above++
			}
		}
		if added := below*above - below - above; !kept && below+above > 0 && added < least {
			column, least = i, added
		}
	}
	return column
}

func (m *matrix) eliminate(column int) {
	rows := m.rows
	m.rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r[column] != 0 })
	for _, below := range rows {
		for _, above := range rows {
			if below[column] > 0 && above[column] < 0 {
				m.add(below.cancel(above, column))
			}
		}
	}
}
