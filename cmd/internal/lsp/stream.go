package lsp

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"log"
	"reflect"
	"regexp"
	"strconv"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
)

// A stream carries framed messages. Unlike that of jsonrpc2, which hangs up, it
// answers a malformed message with an error and goes on to the next.
type stream struct {
	in  *bufio.Reader
	log *log.Logger

	writing sync.Mutex
	out     io.Writer
}

// Close leaves the streams open: they are not the server's.
func (*stream) Close() error { return nil }

func (s *stream) WriteObject(message any) error {
	var frame bytes.Buffer
	if err := (jsonrpc2.VSCodeObjectCodec{}).WriteObject(&frame, message); err != nil {
		return err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	_, err := s.out.Write(frame.Bytes())
	return err
}

func (s *stream) ReadObject(message any) error {
	for {
		body, err := s.readBody()
		if err != nil {
			return err
		}
		failure := decode(body, message)
		if failure == nil {
			return nil
		}
		s.log.Printf("malformed message: %v", failure)
		if err := s.WriteObject(refuse(body, failure)); err != nil {
			return err
		}
	}
}

// decode leaves message as it was unless body is one.
func decode(body []byte, message any) (err error) {
	defer survive(&err)
	decoded := reflect.New(reflect.TypeOf(message).Elem())
	if err := json.Unmarshal(body, decoded.Interface()); err != nil {
		return err
	}
	reflect.ValueOf(message).Elem().Set(decoded.Elem())
	return nil
}

// A refusal answers a malformed message. Its ID is null unless one could be read.
type refusal struct {
	Version string         `json:"jsonrpc"`
	ID      *jsonrpc2.ID   `json:"id"`
	Error   jsonrpc2.Error `json:"error"`
}

func refuse(body []byte, failure error) refusal {
	r := refusal{Version: "2.0", Error: jsonrpc2.Error{Code: jsonrpc2.CodeParseError, Message: failure.Error()}}
	if json.Valid(body) {
		r.Error.Code = jsonrpc2.CodeInvalidRequest
	}
	var request struct{ ID *jsonrpc2.ID }
	if json.Unmarshal(body, &request) == nil {
		r.ID = request.ID
	}
	return r
}

// contentLength may match in mid-line, after the rest of a body that was longer
// than its header said. No true length has more than nine digits.
var contentLength = regexp.MustCompile(`(?i)content-length:[ \t]*(\d{1,9})\s*$`)

// readBody skips to the next header that gives a length, and returns its body.
func (s *stream) readBody() ([]byte, error) {
	for length := int64(-1); ; {
		line, err := s.in.ReadBytes('\n')
		if err != nil {
			return nil, err
		}
		if match := contentLength.FindSubmatch(line); match != nil {
			length, _ = strconv.ParseInt(string(match[1]), 10, 64)
		} else if length >= 0 && len(bytes.TrimSpace(line)) == 0 {
			var body bytes.Buffer
			_, err := io.CopyN(&body, s.in, length)
			return body.Bytes(), err
		}
	}
}
