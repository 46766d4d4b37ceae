//go:build !linux && !darwin

package trial

// Nothing faults on these systems, so only the margins show stray stores.

const readOnly, readWrite = 0, 1

func mapPages(size int) []byte { return make([]byte, size) }

func unmap([]byte) {}

func protect([]byte, int) {}
