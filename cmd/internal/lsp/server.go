// Package lsp serves editors over the Language Server Protocol.
//
// Messages are handled in the order they arrive. Each edit makes a new,
// immutable snapshot of the open documents, which are analysed on first use.
// Diagnostics are worked out in the background, and dropped if their snapshot
// has been replaced by then. Generators may run for seconds, so they run only
// when a file is opened or saved, or a loop is asked about.
package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/frontend"
)

// Options configures a server.
type Options struct {
	Version string
	Limits  frontend.Limits
	// Log receives what goes wrong with the protocol.
	Log io.Writer
}

type server struct {
	options Options
	log     *log.Logger
	ctx     context.Context
	conn    *jsonrpc2.Conn
	// connected is closed once conn is set.
	connected chan struct{}
	// showsDocuments is set if the client can open a file on request.
	showsDocuments bool

	mu      sync.Mutex
	phase   phase
	current *snapshot

	// These keep each kind of background work to one at a time.
	checking, generating sync.Mutex
}

type phase int

const (
	starting phase = iota
	running
	shutDown
)

// Serve talks to one client until it leaves. It is an error for the client to
// leave without asking the server to shut down.
func Serve(in io.Reader, out io.Writer, options Options) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s := &server{
		options:   options,
		log:       log.New(options.Log, "elevator lsp: ", 0),
		ctx:       ctx,
		connected: make(chan struct{}),
		current:   &snapshot{},
	}
	s.conn = jsonrpc2.NewConn(ctx, &stream{in: bufio.NewReader(in), out: out, log: s.log}, s, jsonrpc2.SetLogger(s.log))
	close(s.connected)
	<-s.conn.DisconnectNotify()
	if s.currentPhase() != shutDown {
		return errors.New("the editor left without shutting the server down")
	}
	return nil
}

// A method answers a request, or takes a notification.
type method func(s *server, params json.RawMessage) (any, error)

var methods = map[string]method{
	protocol.MethodInitialize:                 request((*server).initialize),
	protocol.MethodShutdown:                   request((*server).shutdown),
	protocol.MethodTextDocumentDidOpen:        notification((*server).didOpen),
	protocol.MethodTextDocumentDidChange:      notification((*server).didChange),
	protocol.MethodTextDocumentDidSave:        notification((*server).didSave),
	protocol.MethodTextDocumentDidClose:       notification((*server).didClose),
	protocol.MethodTextDocumentHover:          query(hover),
	protocol.MethodTextDocumentDefinition:     query(definition),
	protocol.MethodTextDocumentCompletion:     query(completion),
	protocol.MethodTextDocumentDocumentSymbol: query(outline),
	protocol.MethodTextDocumentFormatting:     query(formatting),
	protocol.MethodTextDocumentCodeLens:       query(codeLenses),
	protocol.MethodTextDocumentCodeAction:     query(codeActions),
	protocol.MethodWorkspaceExecuteCommand:    request((*server).executeCommand),
}

func request[P, R any](handle func(*server, P) (R, error)) method {
	return func(s *server, raw json.RawMessage) (any, error) {
		var params P
		if err := json.Unmarshal(raw, &params); err != nil {
			return nil, invalidParams("%v", err)
		}
		return handle(s, params)
	}
}

func notification[P any](handle func(*server, P)) method {
	return request(func(s *server, params P) (*struct{}, error) {
		handle(s, params)
		return nil, nil
	})
}

// A place is what the requests about a document have in common. Each fills in
// the fields that it needs.
type place struct {
	TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
	Position     protocol.Position               `json:"position"`
	Range        protocol.Range                  `json:"range"`
}

// query makes a method of a question about an open document.
func query[R any](answer func(*document, place) (R, error)) method {
	return request(func(s *server, at place) (result R, err error) {
		doc, err := s.document(at.TextDocument.URI)
		if err != nil {
			return result, err
		}
		return answer(doc, at)
	})
}

func invalidParams(format string, args ...any) error {
	return &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: fmt.Sprintf(format, args...)}
}

// Handle implements jsonrpc2.Handler.
func (s *server) Handle(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request) {
	<-s.connected
	handler := jsonrpc2.HandlerWithError(s.dispatch).SuppressErrClosed()
	switch req.Method {
	case protocol.MethodExit:
		conn.Close()
	case protocol.MethodWorkspaceExecuteCommand: // it runs generators, and calls the client
		go handler.Handle(ctx, conn, req)
	default:
		handler.Handle(ctx, conn, req)
	}
}

const codeServerNotInitialized = -32002

func (s *server) dispatch(_ context.Context, _ *jsonrpc2.Conn, req *jsonrpc2.Request) (result any, err error) {
	handle, known := methods[req.Method]
	switch phase := s.currentPhase(); {
	case !known && req.Notif:
		return nil, nil
	case phase == starting && req.Method != protocol.MethodInitialize:
		return nil, &jsonrpc2.Error{Code: codeServerNotInitialized, Message: "the server is not initialized"}
	case phase == shutDown:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the server has shut down"}
	case !known:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "unknown method " + req.Method}
	}
	params := json.RawMessage("null")
	if req.Params != nil {
		params = *req.Params
	}
	defer survive(&err)
	return handle(s, params)
}

// survive turns a panic into an error, so that a bug in the compiler costs one
// answer and not the session.
func survive(err *error) {
	if failure := recover(); failure != nil {
		*err = fmt.Errorf("internal error: %v", failure)
	}
}

func (s *server) currentPhase() phase {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.phase
}

func (s *server) enter(p phase) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.phase = p
}

// initializeParams holds only what the server uses, so that clients of any
// version of the protocol are understood.
type initializeParams struct {
	Capabilities struct {
		Window struct {
			ShowDocument protocol.ShowDocumentClientCapabilities `json:"showDocument"`
		} `json:"window"`
	} `json:"capabilities"`
}

func (s *server) initialize(params initializeParams) (protocol.InitializeResult, error) {
	s.showsDocuments = params.Capabilities.Window.ShowDocument.Support
	s.enter(running)
	return protocol.InitializeResult{
		ServerInfo: &protocol.InitializeResultServerInfo{Name: "elevator", Version: &s.options.Version},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: protocol.TextDocumentSyncOptions{
				OpenClose: new(true),
				Change:    new(protocol.TextDocumentSyncKindFull),
				Save:      true,
			},
			HoverProvider:              true,
			DefinitionProvider:         true,
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{"."}},
			DocumentSymbolProvider:     true,
			DocumentFormattingProvider: true,
			CodeLensProvider:           &protocol.CodeLensOptions{},
			CodeActionProvider:         true,
			ExecuteCommandProvider:     &protocol.ExecuteCommandOptions{Commands: []string{showGoCommand}},
		},
	}, nil
}

func (s *server) shutdown(struct{}) (*struct{}, error) {
	s.enter(shutDown)
	return nil, nil
}
