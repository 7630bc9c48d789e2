package cif

import (
	"fmt"
	"strings"
)

type tokenKind int

const (
	endToken tokenKind = iota
	valueToken
	tagToken
	loopToken
	blockToken
)

type token struct {
	kind tokenKind
	text string
	line int
	dot  bool
}

type lexer struct {
	rest      string
	line      int
	lineStart bool
	cif2      bool // brackets enclose lists and tables
	err       error
}

func newLexer(text string) *lexer {
	return &lexer{rest: text, line: 1, lineStart: true, cif2: strings.HasPrefix(text, `#\#CIF_2`)}
}

func (l *lexer) next() token {
	l.skipSpace()
	t := token{kind: valueToken, line: l.line}
	switch {
	case l.rest == "":
		t.kind = endToken
	case l.lineStart && l.rest[0] == ';':
		t.text = l.enclosed(";", "\n;")
	case l.cif2 && (strings.HasPrefix(l.rest, `'''`) || strings.HasPrefix(l.rest, `"""`)):
		t.text = l.enclosed(l.rest[:3], l.rest[:3])
	case l.cif2 && (l.rest[0] == '[' || l.rest[0] == '{'):
		t.text = l.bracketed()
	case l.rest[0] == '\'' || l.rest[0] == '"':
		t.text = l.quoted()
	default:
		word := l.word()
		t.kind, t.text = classify(word)
		t.dot = word == "."
	}
	return t
}

func classify(word string) (tokenKind, string) {
	switch {
	case word[0] == '_':
		return tagToken, NormalTag(word)
	case word == "?" || word == ".":
		return valueToken, ""
	case strings.EqualFold(word, "loop_"):
		return loopToken, ""
	case strings.EqualFold(word, "global_"):
		return blockToken, ""
	case len(word) >= 5 && (strings.EqualFold(word[:5], "data_") || strings.EqualFold(word[:5], "save_")):
		return blockToken, word[5:]
	}
	return valueToken, word
}

func isSpace(c byte) bool { return c <= ' ' }

func (l *lexer) advance(n int) string {
	taken := l.rest[:n]
	if n > 0 {
		l.rest, l.line, l.lineStart = l.rest[n:], l.line+strings.Count(taken, "\n"), taken[n-1] == '\n'
	}
	return taken
}

func (l *lexer) lineLength() int {
	if n := strings.IndexByte(l.rest, '\n'); n >= 0 {
		return n
	}
	return len(l.rest)
}

func (l *lexer) skipSpace() {
	for {
		n := 0
		for n < len(l.rest) && isSpace(l.rest[n]) {
			n++
		}
		if l.advance(n); !strings.HasPrefix(l.rest, "#") {
			return
		}
		l.advance(l.lineLength())
	}
}

// word reads up to the next space. A comma beside spaces carries the word on, since operators are
// often written x, y, z without the quotes that they need.
func (l *lexer) word() string {
	n := 0
	for n < len(l.rest) && !isSpace(l.rest[n]) {
		if n++; l.rest[n-1] == ',' {
			n = len(l.rest) - len(strings.TrimLeft(l.rest[n:], " \t"))
		}
	}
	return l.advance(n)
}

// quoted reads up to a quote that is followed by a space or, failing that, to the end of the line.
func (l *lexer) quoted() string {
	quote := l.advance(1)[0]
	n := 0
	for ; n < len(l.rest) && l.rest[n] != '\n'; n++ {
		if l.rest[n] == quote && (n+1 == len(l.rest) || isSpace(l.rest[n+1])) {
			return l.advance(n + 1)[:n]
		}
	}
	return l.advance(n)
}

func (l *lexer) enclosed(opening, closing string) string {
	inside, _, closed := strings.Cut(l.rest[len(opening):], closing)
	if !closed {
		return l.unclosed(opening)
	}
	l.advance(len(opening) + len(inside) + len(closing))
	return inside
}

// bracketed returns a list or table of CIF 2 as it stands.
func (l *lexer) bracketed() string {
	var quote rune
	depth := 0
	for i, c := range l.rest {
		switch {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '\'' || c == '"':
			quote = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			if depth--; depth == 0 {
				return l.advance(i + 1)
			}
		}
	}
	return l.unclosed(l.rest[:1])
}

func (l *lexer) unclosed(opening string) string {
	l.err = fmt.Errorf("line %d: the text that starts with %q is never closed; the file may be cut short", l.line, opening)
	l.rest = ""
	return ""
}
