package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/internal/source"
)

// serverEnv makes the test binary a server on its standard streams.
const serverEnv = "ELEVATOR_TEST_SERVER"

func TestMain(m *testing.M) {
	if os.Getenv(serverEnv) == "" {
		os.Exit(m.Run())
	}
	if err := Serve(os.Stdin, os.Stdout, Options{Log: os.Stderr}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// An editor is a client with a server process of its own.
type editor struct {
	t         *testing.T
	conn      *jsonrpc2.Conn
	dir       string
	buffers   map[protocol.DocumentUri]buffer
	published chan protocol.PublishDiagnosticsParams
	shown     chan protocol.URI
}

// pipes joins two streams, which the server's process closes.
type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

func must[T any](t *testing.T, f func() (T, error)) T {
	t.Helper()
	value, err := f()
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func startEditor(t *testing.T) *editor {
	e := &editor{
		t:         t,
		dir:       t.TempDir(),
		buffers:   map[protocol.DocumentUri]buffer{},
		published: make(chan protocol.PublishDiagnosticsParams, 100),
		shown:     make(chan protocol.URI, 1),
	}
	server := exec.Command(must(t, os.Executable))
	server.Env = append(os.Environ(), serverEnv+"=1", "XDG_CACHE_HOME="+t.TempDir())
	server.Stderr = os.Stderr
	stream := pipes{must(t, server.StdoutPipe), must(t, server.StdinPipe)}
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	ctx := context.Background()
	e.conn = jsonrpc2.NewConn(ctx, jsonrpc2.NewBufferedStream(stream, jsonrpc2.VSCodeObjectCodec{}), jsonrpc2.HandlerWithError(e.handle))
	t.Cleanup(func() {
		ask[any](e, protocol.MethodShutdown, nil)
		e.notify(protocol.MethodExit, nil)
		<-e.conn.DisconnectNotify()
		if err := server.Wait(); err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	ask[protocol.InitializeResult](e, protocol.MethodInitialize, json.RawMessage(`{"capabilities": {"window": {"showDocument": {"support": true}}}}`))
	e.notify(protocol.MethodInitialized, protocol.InitializedParams{})
	return e
}

func (e *editor) handle(_ context.Context, _ *jsonrpc2.Conn, req *jsonrpc2.Request) (any, error) {
	if req.Method == protocol.ServerWindowShowDocument {
		var params protocol.ShowDocumentParams
		err := json.Unmarshal(*req.Params, &params)
		e.shown <- params.URI
		return protocol.ShowDocumentResult{Success: true}, err
	}
	var params protocol.PublishDiagnosticsParams
	err := json.Unmarshal(*req.Params, &params)
	e.published <- params
	return nil, err
}

func ask[R any](e *editor, method string, params any) (result R) {
	e.t.Helper()
	if err := e.conn.Call(context.Background(), method, params, &result); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
	return result
}

func (e *editor) notify(method string, params any) {
	e.t.Helper()
	if err := e.conn.Notify(context.Background(), method, params); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
}

// open opens a buffer that has no file on disk.
func (e *editor) open(name, text string) protocol.DocumentUri {
	uri := uriOf(filepath.Join(e.dir, name))
	e.buffers[uri] = buffer{text, 1}
	e.notify(protocol.MethodTextDocumentDidOpen, protocol.DidOpenTextDocumentParams{
		TextDocument: protocol.TextDocumentItem{URI: uri, LanguageID: "elevator", Version: 1, Text: text},
	})
	return uri
}

func (e *editor) change(uri protocol.DocumentUri, text string) {
	e.buffers[uri] = buffer{text, e.buffers[uri].version + 1}
	params := protocol.DidChangeTextDocumentParams{ContentChanges: []any{protocol.TextDocumentContentChangeEventWhole{Text: text}}}
	params.TextDocument.URI, params.TextDocument.Version = uri, e.buffers[uri].version
	e.notify(protocol.MethodTextDocumentDidChange, params)
}

// at returns the place where part first occurs in a buffer.
func (e *editor) at(uri protocol.DocumentUri, part string) place {
	text := e.buffers[uri].text
	position := positionOf(&source.File{Text: text}, int32(strings.Index(text, part)))
	return place{protocol.TextDocumentIdentifier{URI: uri}, position, protocol.Range{Start: position, End: position}}
}

// diagnostics waits until the current text of a buffer has count of them.
func (e *editor) diagnostics(uri protocol.DocumentUri, count int) []protocol.Diagnostic {
	e.t.Helper()
	var last []protocol.Diagnostic
	for deadline := time.After(time.Minute); ; {
		select {
		case params := <-e.published:
			if params.URI != uri || params.Version != nil && protocol.Integer(*params.Version) != e.buffers[uri].version {
				continue
			}
			if last = params.Diagnostics; len(last) == count {
				return last
			}
		case <-deadline:
			e.t.Fatalf("got %+v, want %d diagnostics", last, count)
		}
	}
}

func readURI(t *testing.T, uri protocol.URI) string {
	return string(must(t, func() ([]byte, error) { return os.ReadFile(pathOf(uri)) }))
}
