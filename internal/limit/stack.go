package limit

// levelsPerStack keeps each goroutine's stack far below Go's maximum, whose
// overflow cannot be recovered from.
const levelsPerStack = 4096

// A Stack lets a recursive walk go as deep as memory allows, by moving to a
// new goroutine every few thousand levels. The zero Stack is ready to use.
type Stack struct {
	depth int64
}

// Depth returns the number of calls of Descend in progress.
func (s *Stack) Depth() int64 { return s.depth }

// Descend calls f one level deeper. A panic in f reaches the caller.
func Descend[T any](s *Stack, f func() T) T {
	s.depth++
	defer func() { s.depth-- }()
	if s.depth%levelsPerStack != 0 {
		return f()
	}
	return onNewStack(f)
}

// DescendWith is Descend for hot paths: given a method expression and its
// arguments, it makes no closure.
func DescendWith[R, A, B, T any](s *Stack, f func(R, A, B) T, receiver R, a A, b B) T {
	if (s.depth+1)%levelsPerStack == 0 {
		return Descend(s, func() T { return f(receiver, a, b) })
	}
	s.depth++
	defer func() { s.depth-- }()
	return f(receiver, a, b)
}

func onNewStack[T any](f func() T) (result T) {
	done := make(chan any)
	go func() {
		defer func() { done <- recover() }()
		result = f()
	}()
	if failure := <-done; failure != nil {
		panic(failure)
	}
	return result
}
