//go:build linux || darwin

package trial

import "syscall"

const (
	readOnly  = syscall.PROT_READ
	readWrite = syscall.PROT_READ | syscall.PROT_WRITE
)

// mapPages returns memory that faults until protect opens it.
func mapPages(size int) []byte {
	pages, err := syscall.Mmap(-1, 0, size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		panic(err)
	}
	return pages
}

func unmap(pages []byte) {
	if len(pages) == 0 {
		return
	}
	if err := syscall.Munmap(pages); err != nil {
		panic(err)
	}
}

func protect(pages []byte, access int) {
	if len(pages) == 0 {
		return
	}
	if err := syscall.Mprotect(pages, access); err != nil {
		panic(err)
	}
}
