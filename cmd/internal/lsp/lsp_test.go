package lsp

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

const kernel = `-- Twice doubles a number.
twice (x : Float32) : Float32 = {- 𝛼 -} x + x;;
export Scale (&xs : Float32 Array) =
  for i in 0 .. len xs do xs[i] := twice xs[i] end;;
export Count : Int = length [1, 2];;
`

func TestDiagnosticsFollowTheTyping(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a b.elev", "f (x : Int) : Int = {- 𝛼 -} y;;\r\ng = 1 ** 2;;")
	got := e.diagnostics(uri, 2)
	slices.SortFunc(got, func(a, b protocol.Diagnostic) int { return int(a.Range.Start.Line) - int(b.Range.Start.Line) })
	if want := (protocol.Range{Start: protocol.Position{Character: 29}, End: protocol.Position{Character: 30}}); got[0].Range != want {
		t.Errorf("the undefined name is at %v, want %v", got[0].Range, want)
	}
	if !strings.Contains(got[1].Message, "hint: ") || got[1].Range.Start.Line != 1 {
		t.Errorf("got %+v, want a hint on the second line", got[1])
	}
	e.change(uri, "f = 1;;")
	e.diagnostics(uri, 0)
}

func TestGeneratorsRunOnSave(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", "")
	e.change(uri, "f (static n : Int) : Int = static let m = 1 / n in m;;\nexport F = f 0;;")
	e.diagnostics(uri, 0)
	e.notify(protocol.MethodTextDocumentDidSave, place{TextDocument: protocol.TextDocumentIdentifier{URI: uri}})
	if got := e.diagnostics(uri, 1)[0].Message; !strings.Contains(got, "zero") {
		t.Errorf("got %q, want a division by zero", got)
	}
}

func TestUnsavedModule(t *testing.T) {
	e := startEditor(t)
	util := e.open("Util.elev", "one : Int = 1;;")
	main := e.open("main.elev", "\nrequire Util;;\ntwo : Int = one + 1;;")
	e.diagnostics(main, 0)
	for _, name := range []string{"Util", "one"} {
		if got := ask[protocol.Location](e, protocol.MethodTextDocumentDefinition, e.at(main, name)); got.URI != util {
			t.Errorf("%s is defined at %v", name, got)
		}
	}
	e.change(util, "one : Int = nothing;;")
	if got := e.diagnostics(main, 1)[0]; got.Range.Start.Line != 1 || got.RelatedInformation[0].Location.URI != util {
		t.Errorf("got %+v, want an error at the require", got)
	}
	e.notify(protocol.MethodTextDocumentDidClose, e.at(util, ""))
	e.diagnostics(util, 0)
}

func TestHover(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel)
	for name, wants := range map[string][]string{
		"x + x":    {"x : Float32", "Mode `P`"},
		"xs do":    {"xs : Float32", "Array", "Mode `GF`"},
		"twice xs": {"twice : ", "Twice doubles a number."},
	} {
		got := hoverText(e, e.at(uri, name))
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("at %q: got %q, want %q in it", name, got, want)
			}
		}
	}
	if got := ask[*protocol.Hover](e, protocol.MethodTextDocumentHover, e.at(uri, "doubles")); got != nil {
		t.Errorf("in a comment: got %v", got)
	}
}

func TestDefinition(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel)
	for use, binder := range map[string]string{"x + x": "x : ", "twice xs": "twice (", "i] end": "i in"} {
		got := ask[protocol.Location](e, protocol.MethodTextDocumentDefinition, e.at(uri, use))
		if got.URI != uri || got.Range.Start != e.at(uri, binder).Position {
			t.Errorf("at %q: got %v", use, got)
		}
	}
	got := ask[protocol.Location](e, protocol.MethodTextDocumentDefinition, e.at(uri, "length"))
	if line := strings.Split(readURI(t, got.URI), "\n")[got.Range.Start.Line]; !strings.HasPrefix(line, "length ") {
		t.Errorf("the library's length is defined by %q", line)
	}
}

func TestCompletion(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel+"half (width : Int) = -- unseen\n  let rest = wi")
	for at, names := range map[string]struct{ want, not []string }{
		"twice xs": {want: []string{"i", "xs", "twice", "indexed", "while"}, not: []string{"x", "width"}},
		"= wi":     {want: []string{"width", "rest", "twice"}, not: []string{"xs", "unseen"}},
	} {
		offered := map[string]bool{}
		for _, item := range ask[[]protocol.CompletionItem](e, protocol.MethodTextDocumentCompletion, e.at(uri, at)) {
			offered[item.Label] = true
		}
		for _, name := range slices.Concat(names.want, names.not) {
			if offered[name] != slices.Contains(names.want, name) {
				t.Errorf("at %q: offering %s is %v", at, name, offered[name])
			}
		}
	}
}

func labels(e *editor, at place) (names []string) {
	items := ask[[]protocol.CompletionItem](e, protocol.MethodTextDocumentCompletion, at)
	// An editor goes by SortText, whatever the order of the answer.
	slices.Reverse(items)
	slices.SortStableFunc(items, func(a, b protocol.CompletionItem) int { return strings.Compare(*a.SortText, *b.SortText) })
	for _, item := range items {
		names = append(names, item.Label)
	}
	return names
}

func TestCompletionsComeNearestFirst(t *testing.T) {
	e := startEditor(t)
	got := labels(e, e.at(e.open("a.elev", kernel), "twice xs"))
	if want := []string{"i", "xs", "Count", "Scale", "twice"}; !slices.Equal(got[:5], want) || got[len(got)-1] != "with" {
		t.Errorf("got %v, want %v first and the keywords last", got, want)
	}
}

func TestFields(t *testing.T) {
	e := startEditor(t)
	for name, text := range map[string]string{
		"go.mod":    "module shapes\n",
		"shapes.go": "package shapes\ntype Point struct{ X, Y float32 }\ntype Box struct{ Max, Min Point }\n",
	} {
		if err := os.WriteFile(filepath.Join(e.dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	const head = "extern Point = Point;;\nextern Box = Box;;\nf (&bs : Box Array) (n : Int) =\n  "
	uri := e.open("a.elev", head+"bs[0].Min.X;;")
	if got := hoverText(e, e.at(uri, "X;;")); !strings.Contains(got, "X : Float32") {
		t.Errorf("over a field: got %q", got)
	}
	for body, want := range map[string]string{
		"for i in 0 .. n do bs[i].{--} end;;":                      "Max Min",
		"for i in 0 .. n do var x = 1 + bs[min i n].Min.{--}":      "X Y",
		"let p = bs[0].Max in if n > 0 then abs (p.Y{--}\ng = 1;;": "X Y",
		"Box {Min = Point {}, {--}":                                "Max Min",
		"(unknown n).{--}":                                         "X Y Max Min",
		"n.{--}":                                                   "",
		"for i in 0 ..{--}":                                        "",
	} {
		e.change(uri, head+body)
		if got := strings.Join(labels(e, e.at(uri, "{--}")), " "); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func hoverText(e *editor, at place) string {
	return ask[struct{ Contents protocol.MarkupContent }](e, protocol.MethodTextDocumentHover, at).Contents.Value
}

func TestHolesAreNames(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", "left (t : Int Up) : Int Up = match t with | susp (?part + (static n)) => part | _ => t end;;")
	if got := hoverText(e, e.at(uri, "part +")); !strings.Contains(got, "part : Int") {
		t.Errorf("got %q", got)
	}
	if got := ask[protocol.Location](e, protocol.MethodTextDocumentDefinition, e.at(uri, "part |")); got.Range.Start != e.at(uri, "part +").Position {
		t.Errorf("part is defined at %v", got)
	}
}

func TestHoverExplainsLoops(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel+`next (n : Int) : Int = if n < 2 then n else next (n - 1) + next (n - 2);;
export Slow (&xs : Int Array) = for j in 0 .. len xs do xs[j] := next xs[j] end;;
export Whole (&xs : Float32 Array) = map abs &xs;;
export Unrolled (&xs : Int Array) = static for k in 0 .. 8 do xs[k] := k end;;`)
	for at, want := range map[string]string{"map abs": "loop vectorised", "for k": "unrolled code"} {
		if got := hoverText(e, e.at(uri, at)); !strings.Contains(got, want) {
			t.Errorf("at %q: got %q, want %q in it", at, got, want)
		}
	}
	vector, scalar := hoverText(e, e.at(uri, "for i")), hoverText(e, e.at(uri, "for j"))
	if !strings.Contains(vector, "vectorised") || strings.Contains(vector, "not vectorised") || !strings.Contains(scalar, "not vectorised") {
		t.Errorf("got %q and %q", vector, scalar)
	}
	if got := hoverText(e, e.at(uri, "end;;")); got != vector {
		t.Errorf("at the end of the loop: got %q, want %q", got, vector)
	}
}

func TestPositionsAreTheEditors(t *testing.T) {
	e := startEditor(t)
	for text, want := range map[string]protocol.Position{
		"\uFEFFf = y;;":    {Character: 5},
		"\uFEFFf =\r y;;":  {Line: 1, Character: 1},
		"f =\r\r\n  y;;\r": {Line: 2, Character: 2},
	} {
		uri := e.open(fmt.Sprint(want.Line, ".elev"), text)
		if got := e.diagnostics(uri, 1)[0].Range.Start; got != want {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestOutline(t *testing.T) {
	e := startEditor(t)
	var names []string
	for _, symbol := range ask[[]protocol.DocumentSymbol](e, protocol.MethodTextDocumentDocumentSymbol, e.at(e.open("a.elev", kernel), "")) {
		names = append(names, symbol.Name)
	}
	if want := []string{"twice", "Scale", "Count"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestFormatting(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", "")
	want := []protocol.TextEdit{{Range: protocol.Range{End: protocol.Position{Line: 1, Character: 3}}, NewText: "f =\n  1;;\n"}}
	for _, text := range []string{"f=\r\n1;;", "f=\r1;;", "\uFEFFf=\n1;;"} {
		e.change(uri, text)
		if got := ask[[]protocol.TextEdit](e, protocol.MethodTextDocumentFormatting, e.at(uri, "")); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"f =\r\n  1;;\r\n", "f =\r  1;;\r", "f=("} {
		e.change(uri, text)
		if got := ask[[]protocol.TextEdit](e, protocol.MethodTextDocumentFormatting, e.at(uri, "")); len(got) != 0 {
			t.Errorf("%q: got %v, want no edits", text, got)
		}
	}
}

func TestShowGo(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel)
	lenses := ask[[]protocol.CodeLens](e, protocol.MethodTextDocumentCodeLens, e.at(uri, ""))
	actions := ask[[]protocol.Command](e, protocol.MethodTextDocumentCodeAction, e.at(uri, "for i"))
	if len(lenses) != 2 || len(actions) != 1 || actions[0].Title != lenses[0].Command.Title {
		t.Fatalf("got the lenses %v and the actions %v", lenses, actions)
	}
	text := ask[string](e, protocol.MethodWorkspaceExecuteCommand, actions[0])
	if !strings.Contains(text, "func Scale(xs []float32)") || strings.Contains(text, "Count") {
		t.Errorf("want Scale alone, got\n%s", text)
	}
	if shown := readURI(t, <-e.shown); shown != text {
		t.Errorf("the editor was shown\n%s", shown)
	}
}

func TestBadRequests(t *testing.T) {
	e := startEditor(t)
	uri := e.open("a.elev", kernel)
	for _, test := range []struct {
		method string
		params any
		want   int64
	}{
		{"textDocument/teleport", nil, jsonrpc2.CodeMethodNotFound},
		{protocol.MethodTextDocumentHover, []int{1}, jsonrpc2.CodeInvalidParams},
		{protocol.MethodTextDocumentHover, e.at("file:///closed.elev", ""), jsonrpc2.CodeInvalidParams},
		{protocol.MethodWorkspaceExecuteCommand, protocol.Command{Command: showGoCommand, Arguments: []any{uri, "None"}}, jsonrpc2.CodeInvalidParams},
	} {
		if err, ok := e.conn.Call(t.Context(), test.method, test.params, nil).(*jsonrpc2.Error); !ok || err.Code != test.want {
			t.Errorf("%s %v: got %v, want the code %d", test.method, test.params, err, test.want)
		}
	}
	beyond := e.at(uri, "")
	beyond.Position = protocol.Position{Line: 1 << 30, Character: 1 << 30}
	if got := ask[*protocol.Hover](e, protocol.MethodTextDocumentHover, beyond); got != nil {
		t.Errorf("past the end: got %v", got)
	}
}

func TestMalformedMessages(t *testing.T) {
	frame := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	for bad, want := range map[string]string{
		frame(`{"id": 7, "method"`):           `"id":null,"error":{"code":-32700`,
		frame(""):                             `"id":null,"error":{"code":-32700`,
		frame(`{"id": 7, "method": 3}`):       `"id":7,"error":{"code":-32600`,
		frame(`[null]`):                       `"id":null,"error":{"code":-32600`,
		frame(`null`):                         `"id":null,"error":{"code":-32600`,
		"Content-Length: 2\r\n\r\n{\"a\": 1}": `"code":-32700`,
		"Content-Length: many\r\n\r\n{}":      "",
		"Content-Length: 99999999999\n\n":     "",
		"hello\n\n":                           "",
	} {
		in := frame(`{"id": 1, "method": "initialize", "params": {}}`) + bad + frame(`{"id": 2, "method": "shutdown"}`)
		var out strings.Builder
		if err := Serve(strings.NewReader(in), &out, Options{Log: io.Discard}); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%q: got %v after %s, want %s", bad, err, &out, want)
		}
	}
}

func TestLeavingWithoutShutdown(t *testing.T) {
	if err := Serve(strings.NewReader(""), os.Stdout, Options{Log: os.Stderr}); err == nil {
		t.Error("got no error")
	}
}

func TestGrammarKnowsTheKeywords(t *testing.T) {
	grammar, err := os.ReadFile(filepath.FromSlash("../../../editors/vscode/syntaxes/elevator.tmLanguage.json"))
	if err != nil {
		t.Fatal(err)
	}
	known := strings.FieldsFunc(string(grammar), func(r rune) bool { return strings.ContainsRune("(|):", r) })
	for _, keyword := range keywords {
		if !slices.Contains(known, keyword) {
			t.Errorf("the grammar lacks %s", keyword)
		}
	}
}
