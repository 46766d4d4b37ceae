//go:build !clibs

package main

import "example.com/elevator/examples/internal/contest"

func clibContests() []contest.Contest { return nil }
