package backend

// Passes returns the names that Config.Dump takes, in the order of the passes.
func Passes() []string {
	names := []string{"lower"}
	for _, pass := range passes {
		names = append(names, pass.name)
	}
	return names
}

// dump returns the program as text, after the pass of that name. The vectoriser's
// plans go before the program that calls them.
func (u *unit) dump(pass string) string {
	if pass == "vectorise" {
		return u.plans + u.program.Dump()
	}
	return u.program.Dump()
}
