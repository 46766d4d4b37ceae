// Quickstart calls kernels that Elevator generated from the .elev files beside it.
package main

import (
	"fmt"
	"strings"

	"example.com/elevator/runtime/linear"
)

//go:generate go run example.com/elevator/cmd/elevator gen

func main() {
	src, dst := []float32{0, 4, 0, 8, 0, 4, 0}, make([]float32, 5)
	Smooth(src, dst)
	fmt.Println("smoothed:", dst)

	Axpy(10, src[:5], dst)
	fmt.Println("plus ten times the source:", dst)

	words := []string{"going", "up", "next", "floor"}
	Map4(words, strings.ToUpper)
	fmt.Println("mapped in place:", words)

	tag := linear.Own([]int{1, 2, 3, 4})
	tag = Map4Tagged(tag, func(x int) int { return x * x })
	fmt.Println("mapped through a tag:", tag.Release())
}
