package lower

// A list is a linked list. Two are joined in constant time, so that moving code
// out of each of many nested scopes in turn is linear.
type list[T any] struct {
	first, last *link[T]
	len         int
}

type link[T any] struct {
	value T
	next  *link[T]
}

func (l *list[T]) push(v T) *link[T] {
	added := &link[T]{value: v}
	l.join(list[T]{added, added, 1})
	return added
}

func (l *list[T]) pop() T {
	v := l.first.value
	l.first, l.len = l.first.next, l.len-1
	return v
}

// join adds to l the links of other, which must not be used again.
func (l *list[T]) join(other list[T]) {
	switch {
	case l.len == 0:
		*l = other
	case other.len > 0:
		l.last.next, l.last, l.len = other.first, other.last, l.len+other.len
	}
}
