package frontend

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
	"example.com/elevator/internal/syntax"
)

// A loader reads the files of one program, each once.
type loader struct {
	limits  Limits
	mainDir string
	// main is the main module, and earlier the main file of Config.After.
	main    module
	earlier *syntax.File
	// overlay and loaded are keyed by canonical modules.
	overlay map[module][]byte
	loaded  map[module]*syntax.File
	// open lists the files whose requirements are being loaded, outermost first.
	open []*syntax.File

	files  []*syntax.File
	errors source.Diagnostics
	// incomplete is set when a file, or a part of one, is missing.
	incomplete bool
}

func newLoader(mainPath string, cfg Config) *loader {
	l := &loader{
		limits:  cfg.Limits,
		mainDir: filepath.Dir(mainPath),
		overlay: map[module][]byte{},
		loaded:  map[module]*syntax.File{},
	}
	if cfg.After != nil {
		l.main, l.earlier = diskModule(mainPath), cfg.After.Main
	}
	for path, data := range cfg.Overlay {
		l.overlay[diskModule(path).canonical()] = data
	}
	return l
}

// load returns m with all that it requires, or nil. by is nil unless a require
// asks for it.
func (l *loader) load(m module, by *syntax.Require) *syntax.File {
	var at source.Span
	if by != nil {
		at = nameSpan(by)
	}
	key := m.canonical()
	if file := l.loaded[key]; file != nil {
		if i := slices.Index(l.open, file); i >= 0 {
			return l.fail(cycle(at, l.open[i:]))
		}
		return file
	}
	data, err := l.read(m)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return l.fail(source.Errorf(at, "cannot read %s: %v", m.path, err))
	}
	before := len(l.errors)
	parsed := l.parse(m, data)
	l.errors = slices.Insert(l.errors, before, parsed.Errors...)
	l.incomplete = l.incomplete || parsed.Abandoned
	l.files = append(l.files, parsed.File)
	return parsed.File
}

// parse parses data as m, and loads what it requires.
func (l *loader) parse(m module, data []byte) parse.Result {
	limits := l.limits
	if m.embedded { // the user's limits are on the user's source
		limits = Limits{}
	}
	parsed := parse.File(m.path, data, limits, nil)
	l.loaded[m.canonical()] = parsed.File
	l.open = append(l.open, parsed.File)
	required := map[int32]*syntax.File{} // by offset
	var modules []*syntax.File
	for require := range requires(parsed.File) {
		require.File = l.require(m, require)
		required[require.Start], modules = require.File, append(modules, require.File)
	}
	l.open = l.open[:len(l.open)-1]

	// A word that was read as a keyword may have come into scope as a name.
	if m == l.main {
		modules = append(modules, l.earlier)
	}
	names := namesOf(modules...)
	if slices.ContainsFunc(parsed.Assumed, func(word string) bool { _, ok := names(word); return ok }) {
		parsed = parse.File(m.path, data, limits, names)
		l.loaded[m.canonical()] = parsed.File
		for require := range requires(parsed.File) {
			require.File = required[require.Start]
			l.incomplete = l.incomplete || require.File == nil
		}
	}
	parsed.File.Source.Library = m.embedded
	return parsed
}

func (l *loader) fail(d *source.Diagnostic) *syntax.File {
	l.errors = append(l.errors, d)
	l.incomplete = true
	return nil
}

// require finds a module beside the file that asks for it, beside the main
// file, or in the library.
func (l *loader) require(from module, require *syntax.Require) *syntax.File {
	var parts []string
	for _, id := range require.Path {
		parts = append(parts, id.Name)
	}
	name := path.Join(parts...)
	var places []module
	if !from.embedded {
		for _, dir := range slices.Compact([]string{filepath.Dir(from.path), l.mainDir}) {
			places = append(places, diskModule(filepath.Join(dir, name+extension)))
		}
	}
	if embedded := libraryModule(name); l.exists(embedded) {
		// A List.elev that requires List means the library's.
		places = slices.DeleteFunc(places, func(m module) bool { return m.canonical() == from.canonical() })
		places = append(places, embedded)
	}
	if i := slices.IndexFunc(places, l.exists); i >= 0 {
		return l.load(places[i], require)
	}
	return l.fail(notFound(require, name, places))
}

func (l *loader) exists(m module) bool {
	if m.embedded {
		_, err := fs.Stat(library, m.path)
		return err == nil
	}
	if _, ok := l.overlay[m.canonical()]; ok {
		return true
	}
	info, err := os.Stat(m.path)
	return err == nil && info.Mode().IsRegular()
}

// read stops just past the source limit, since a device may have no end.
func (l *loader) read(m module) ([]byte, error) {
	if m.embedded {
		return library.ReadFile(m.path)
	}
	if data, ok := l.overlay[m.canonical()]; ok {
		return data, nil
	}
	f, err := os.Open(m.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, parse.MaxSource(l.limits)+1))
}

func nameSpan(require *syntax.Require) source.Span {
	return require.Path[0].To(require.Path[len(require.Path)-1].Span)
}

func cycle(at source.Span, files []*syntax.File) *source.Diagnostic {
	var paths []string
	for _, file := range files {
		paths = append(paths, file.Source.Path)
	}
	return source.Errorf(at, "require cycle: %s -> %s", strings.Join(paths, " -> "), paths[0]).
		Hintf("move what these modules share into one that requires none of them")
}

func notFound(require *syntax.Require, name string, places []module) *source.Diagnostic {
	var paths []string
	nearby := moduleNames(library, "library")
	for _, m := range places {
		paths = append(paths, m.path)
		nearby = append(nearby, moduleNames(os.DirFS(filepath.Dir(m.path)), ".")...)
	}
	d := source.Errorf(nameSpan(require), "cannot find module %s: there is no %s, and the library has none of that name",
		name, strings.Join(paths, " or "))
	if closest, ok := spell.Closest(path.Base(name), nearby); ok {
		d.Hintf("did you mean %s?", closest)
	}
	return d
}
