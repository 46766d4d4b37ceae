package driver

import (
	"cmp"
	"maps"
	"slices"

	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// Share returns the Config for each of several files. Each file gets the
// Defines that it has a definition for. Those that no file has go to the first,
// which reports them.
func (c Config) Share(paths []string) []Config {
	configs := slices.Repeat([]Config{c}, len(paths))
	if len(paths) < 2 || len(c.Defines) == 0 {
		return configs
	}
	unclaimed := maps.Clone(c.Defines)
	for i, path := range paths {
		configs[i].Defines = map[string]string{}
		for _, def := range c.Defs(path) {
			if value, ok := c.Defines[def.Name.Name]; ok {
				configs[i].Defines[def.Name.Name] = value
				delete(unclaimed, def.Name.Name)
			}
		}
	}
	maps.Copy(configs[0].Defines, unclaimed)
	return configs
}

// Defs returns those definitions of the file at path that parse.
func (c Config) Defs(path string) []*syntax.Def {
	program, _ := frontend.Load(path, c.Config)
	if program == nil {
		return nil
	}
	var defs []*syntax.Def
	for _, decl := range program.Main.Decls {
		if def, ok := decl.(*syntax.Def); ok {
			defs = append(defs, def)
		}
	}
	return defs
}

// Distinct drops repeated diagnostics, as from a module that several files
// require.
func Distinct(diagnostics source.Diagnostics) source.Diagnostics {
	seen := map[string]bool{}
	return slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool {
		text := d.Error()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

// sortByPosition merges what the phases found into reading order.
func sortByPosition(diagnostics source.Diagnostics, program *syntax.Program) {
	rank := map[*source.File]int{}
	for i, file := range program.Files {
		rank[file.Source] = i + 1
	}
	slices.SortStableFunc(diagnostics, func(a, b *source.Diagnostic) int {
		return cmp.Or(cmp.Compare(rank[a.Span.File], rank[b.Span.File]), cmp.Compare(a.Span.Start, b.Span.Start))
	})
}
