// Package diag holds source files, positions in them, and the one error type
// that every stage uses for bad input.
package diag

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sort"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = 64 << 20

// A File is decoded text with "\n" line ends.
type File struct {
	Name string
	Text string

	firstLine int
	starts    []int // offset of each line
}

// NewFile returns a file with the given text.
func NewFile(name, text string) *File { return Excerpt(name, 1, text) }

// Excerpt returns a file for text that was unquoted from the given line of a larger one.
func Excerpt(name string, line int, text string) *File {
	f := &File{Name: name, Text: text, firstLine: line, starts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' {
			f.starts = append(f.starts, i+1)
		}
	}
	return f
}

// ReadFile reads and decodes a file.
func ReadFile(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, FileError(path, err)
	}
	if info.Size() > MaxFileSize {
		return nil, &Error{Message: fmt.Sprintf("%s is larger than the limit of %d MB", path, MaxFileSize>>20)}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, FileError(path, err)
	}
	return NewFile(path, decode(data)), nil
}

// FileError reports a failure of the file system as bad input.
func FileError(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return &Error{Message: fmt.Sprintf("%s: %v", path, err)}
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode reads UTF-16 with a byte-order mark, UTF-8, or else Windows-1252.
// These decoders replace what they cannot read, and never fail.
func decode(data []byte) string {
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		data, _ = charmap.Windows1252.NewDecoder().Bytes(bytes.TrimPrefix(data, []byte("\uFEFF")))
	}
	text := strings.TrimPrefix(string(data), "\uFEFF")
	return lineEnds.Replace(strings.TrimRight(text, "\x1A"))
}

// At returns the position of a byte offset.
func (f *File) At(offset int) Pos { return Pos{f, offset} }

// LineStart returns the position at which a line begins.
func (f *File) LineStart(line int) Pos {
	return f.At(f.starts[min(max(line-f.firstLine, 0), len(f.starts)-1)])
}

// All returns the span of the whole file.
func (f *File) All() Span { return Span{f.At(0), len(f.Text)} }

// A Pos is a place in a file. The zero Pos is nowhere.
type Pos struct {
	File   *File
	Offset int
}

// IsValid reports whether p is in a file.
func (p Pos) IsValid() bool { return p.File != nil }

func (p Pos) lineIndex() int { return sort.SearchInts(p.File.starts, p.Offset+1) - 1 }

// Line returns the line, counted from 1.
func (p Pos) Line() int { return p.File.firstLine + p.lineIndex() }

// Column returns the column in characters, counted from 1.
func (p Pos) Column() int { return utf8.RuneCountInString(p.before()) + 1 }

func (p Pos) before() string { return p.File.Text[p.File.starts[p.lineIndex()]:p.Offset] }

func (p Pos) after() string {
	rest, _, _ := strings.Cut(p.File.Text[p.Offset:], "\n")
	return rest
}

// LineText returns the whole line that holds p.
func (p Pos) LineText() string { return p.before() + p.after() }

// FileLine returns "file:line".
func (p Pos) FileLine() string { return fmt.Sprintf("%s:%d", p.File.Name, p.Line()) }

func (p Pos) String() string {
	if !p.IsValid() {
		return "-"
	}
	return fmt.Sprintf("%s:%d", p.FileLine(), p.Column())
}

// A Span is the text from a position up to the offset End.
type Span struct {
	Pos
	End int
}

// Text returns the text of the span, or "" for the zero Span.
func (s Span) Text() string {
	if !s.IsValid() {
		return ""
	}
	return s.File.Text[s.Offset:s.End]
}

// OneLine returns the text with each run of white space as one space.
func (s Span) OneLine() string { return strings.Join(strings.Fields(s.Text()), " ") }
