package repl

import (
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/stage"
)

const (
	inputName  = "<input>"
	terminator = ";;"
)

// A session is a program that grows. Each input of declarations is a module
// that requires the one before, so a new definition shadows an old one, and what
// was defined with the old one keeps it.
type session struct {
	limits limit.Set
	// dir is where require and extern look.
	dir     string
	program *syntax.Program
	checked *check.Result
}

// An input is an expression or declarations.
type input struct {
	expr         syntax.Expr
	declarations *syntax.Program
}

// load starts over from the file at path, or from nothing if path is empty.
// As for declare, an error may hold only warnings.
func (s *session) load(path string) error {
	s.dir = filepath.Dir(path)
	program, err := s.parseDeclarations("")
	if path != "" {
		program, err = frontend.Load(path, frontend.Config{Limits: s.limits})
	}
	if err != nil {
		return err
	}
	return s.adopt(program)
}

func (s *session) parseDeclarations(text string) (*syntax.Program, error) {
	path := filepath.Join(s.dir, inputName)
	program, err := frontend.Load(path, frontend.Config{Limits: s.limits, Overlay: map[string][]byte{path: []byte(text)}, After: s.program})
	if program != nil {
		program.Main.Source.Path = inputName
	}
	return program, err
}

func (s *session) parseExpr(text string) (syntax.Expr, error) {
	return frontend.ParseExprIn(s.program, inputName, strings.TrimSuffix(strings.TrimSpace(text), terminator), frontend.Config{Limits: s.limits})
}

// parse reads text as whatever it can be. If it is neither, the error is that
// of the reading that gets further.
func (s *session) parse(text string) (input, error) {
	expr, exprErr := s.parseExpr(text)
	program, err := s.parseDeclarations(strings.TrimSpace(text))
	switch {
	case err == nil:
		return input{declarations: program}, nil
	case exprErr == nil:
		return input{expr: expr}, nil
	}
	if at := source.From(err)[0].Span; program != nil && at.File == program.Main.Source &&
		at.Start <= source.From(exprErr)[0].Span.Start && !startsDeclaration(program.Main) {
		return input{}, exprErr
	}
	return input{}, err
}

func startsDeclaration(file *syntax.File) bool {
	if len(file.Decls) == 0 {
		return false
	}
	_, bad := file.Decls[0].(*syntax.BadDecl)
	return !bad
}

// declare adds the main file of loaded, and the modules that are new with it.
func (s *session) declare(loaded *syntax.Program) error {
	program := &syntax.Program{Main: loaded.Main, Prelude: s.program.Prelude, Files: slices.Clone(s.program.Files)}
	known := func(file *syntax.File) int {
		return slices.IndexFunc(program.Files, func(old *syntax.File) bool { return old.Source.Path == file.Source.Path })
	}
	for _, file := range loaded.Files {
		if file != loaded.Main && known(file) >= 0 {
			continue
		}
		for _, decl := range file.Decls {
			if require, ok := decl.(*syntax.Require); ok {
				require.File = program.Files[known(require.File)]
			}
		}
		program.Files = append(program.Files, file)
	}
	loaded.Main.Decls = append(loaded.Main.Decls, &syntax.Require{File: s.program.Main})
	return s.adopt(program)
}

// adopt makes program that of the session, if it checks. It returns the errors,
// or else the warnings about its main file.
func (s *session) adopt(program *syntax.Program) error {
	checked, err := check.Program(program)
	if err != nil {
		return err
	}
	s.program, s.checked = program, checked
	return slices.DeleteFunc(checked.Warnings, func(d *source.Diagnostic) bool { return d.Span.File != program.Main.Source })
}

func (s *session) definition(text string) (*core.Def, error) {
	expr, err := s.parseExpr(text)
	if err != nil {
		return nil, err
	}
	return s.checked.Expr(expr)
}

func (s *session) value(expr syntax.Expr) (string, error) {
	def, err := s.checked.Expr(expr)
	if err != nil {
		return "", err
	}
	config, done := s.interruptible()
	defer done()
	return stage.Eval(s.checked.Core, def, config)
}

// interruptible returns settings under which Ctrl-C stops an evaluation rather
// than the process, until done is called.
func (s *session) interruptible() (config stage.Config, done func()) {
	interrupt := make(chan os.Signal, 1)
	signal.Notify(interrupt, os.Interrupt)
	poll := func(int64) {
		if len(interrupt) > 0 {
			panic(source.Errorf(source.Span{}, "interrupted")) // Staging unwinds, as for any failure.
		}
	}
	return stage.Config{Limits: s.limits, Progress: poll}, func() { signal.Stop(interrupt) }
}
