package paper

import (
	"slices"
	"strconv"
	"testing"

	"example.com/elevator/runtime/linear"
)

func list[T any](elems ...T) NthList[T] {
	xs := NthListNil[T]()
	for _, x := range slices.Backward(elems) {
		xs = NthListCons(x, xs)
	}
	return xs
}

func chain[T any](elems ...T) Chain[T] {
	xs := ChainEnd[T]()
	for _, x := range slices.Backward(elems) {
		xs = ChainLink(x, xs)
	}
	return xs
}

// elements lists what split finds in data, until it says that nothing is left.
func elements[D, T any](data D, split func(D) (T, D, bool)) (elems []T) {
	for x, rest, ok := split(data); ok; x, rest, ok = split(rest) {
		elems = append(elems, x)
	}
	return elems
}

func same[T comparable](t *testing.T, name string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s gave %v, want %v", name, got, want)
	}
}

func mustPanic(t *testing.T, what string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Errorf("%s did not panic", what)
		}
	}()
	f()
}

func mustNotAllocate(t *testing.T, name string, f func()) {
	t.Helper()
	if n := testing.AllocsPerRun(10, f); n != 0 {
		t.Errorf("%s allocates %v times", name, n)
	}
}

func TestNth(t *testing.T) {
	words := []string{"a", "b", "c", "d", "e"}
	xs := list(words...)
	same(t, "Third, Fourth and Fifth", []string{Third(xs), Fourth(xs), Fifth(xs)}, "c", "d", "e")
	for i, word := range words {
		same(t, "Nth and NthConverted", []string{Nth(uint(i), xs), NthConverted(uint(i), xs)}, word, word)
	}
	mustPanic(t, "Third of two", func() { Third(list(1, 2)) })
	mustPanic(t, "Nth past the end", func() { Nth(5, xs) })
}

func TestConvertNat(t *testing.T) {
	same(t, "ConvertNat", []uint{ConvertNat(0), ConvertNat(1), ConvertNat(1000)}, 0, 1, 1000)
}

func TestMapLin(t *testing.T) {
	same(t, "MapLin", elements(MapLin(strconv.Itoa, chain(1, 2, 3)), Chain[string].AsLink), "1", "2", "3")

	xs := chain(make([]int, 1000)...)
	mustNotAllocate(t, "MapLin", func() { xs = MapLin(func(x int) int { return x + 1 }, xs) })
}

func TestMapLinMeta(t *testing.T) {
	binary := func(n uint) string { return strconv.FormatUint(uint64(n), 2) }
	for name, got := range map[string]Chain[string]{
		"MapPrimes":          MapPrimes(binary),
		"MapPrimesConverted": MapPrimesConverted(binary),
		"MapMeta":            MapMeta(chain[uint](2, 3, 5), binary),
		"MapMetaConverted":   MapMetaConverted(chain[uint](2, 3, 5), binary),
	} {
		same(t, name, elements(got, Chain[string].AsLink), "10", "11", "101")
	}
}

func TestMapArray(t *testing.T) {
	double := func(x int) int { return 2 * x }
	xs := []int{1, 2, 3, 4, 5}
	MapFour(xs, double)
	same(t, "MapFour", xs, 2, 4, 6, 8, 5)
	MapFirst(2, xs, double)
	same(t, "MapFirst", xs, 4, 8, 6, 8, 5)
	mustPanic(t, "MapFour of three", func() { MapFour(xs[:3], double) })
	same(t, "MapFour of three", xs, 4, 8, 6, 8, 5)
	mustNotAllocate(t, "MapFour", func() { MapFour(xs, double) })

	first := linear.Own([]int{1, 2, 3, 4})
	next := MapFourTagged(first, double)
	mustPanic(t, "a spent tag", func() { MapFourTagged(first, double) })
	same(t, "MapFourTagged", next.Release(), 2, 4, 6, 8)
}

func TestPublicResultsIgnoreSecrets(t *testing.T) {
	low, lowOvertime := Payslip(10, 44)
	high, highOvertime := Payslip(90, 44)
	same(t, "the pay", []int{low, high}, 460, 4140)
	same(t, "the overtime", []int{lowOvertime, highOvertime}, 4, 4)
}

func TestAffineAndStrictModes(t *testing.T) {
	issue := func(n int) Tickets {
		tickets := TicketsNone()
		for ; n > 0; n-- {
			tickets = TicketsTicket(n, tickets)
		}
		return tickets
	}
	same(t, "EveryOther", elements(EveryOther(issue(5)), Tickets.AsTicket), 1, 3, 5)
	many := issue(1 << 14)
	mustNotAllocate(t, "EveryOther", func() { many = EveryOther(many) })

	same(t, "Spread", []float64{Spread(1, 3.5), Spread(3.5, 1)}, 2.5, 2.5)
}
