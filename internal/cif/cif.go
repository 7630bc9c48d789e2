// Package cif reads the syntax of CIF 1.1 and 2.0, and quotes values for writing.
//
// Real files often break the syntax in items that nobody asks for. So a damaged item is an error
// only when it is looked up.
package cif

import (
	"fmt"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// MaxValues bounds the tags and values of a file, and with them the memory that it takes.
const MaxValues = 10_000_000

// Block is a data block. Tags are looked up without regard to case, and _cell.length_a is the same
// as _cell_length_a. Where several tags are given, the first that is present counts.
type Block struct {
	Name    string
	columns map[string]*column
}

// Value is the text of a value, without quotes. It is empty for the placeholders ? and . alike.
type Value struct {
	Text string
	Line int
	// Dot tells the placeholder . from ?.
	Dot bool
}

type column struct {
	values []Value
	err    error
}

// NormalTag returns the spelling under which equal tags compare equal.
func NormalTag(tag string) string { return strings.ReplaceAll(strings.ToLower(tag), ".", "_") }

// Has reports whether the block has any of the tags.
func (b Block) Has(tags ...string) bool { return b.find(tags) != nil }

func (b Block) find(tags []string) *column {
	for _, tag := range tags {
		if c := b.columns[NormalTag(tag)]; c != nil {
			return c
		}
	}
	return nil
}

// Column returns the values of a tag: one for a plain item, one per row in a loop, none if it is absent.
func (b Block) Column(tags ...string) ([]Value, error) {
	if c := b.find(tags); c != nil {
		return c.values, c.err
	}
	return nil, nil
}

// Text returns the first value that is no placeholder, trimmed, or "". It suits items that may be missing.
func (b Block) Text(tags ...string) string {
	for _, tag := range tags {
		if values, _ := b.Column(tag); len(values) > 0 && strings.TrimSpace(values[0].Text) != "" {
			return strings.TrimSpace(values[0].Text)
		}
	}
	return ""
}

// Number parses a number, and drops its uncertainty: 4.913(2) is 4.913.
func Number(s string) (value float64, ok bool) {
	if number, rest, found := strings.Cut(s, "("); found {
		uncertainty, exponent, closed := strings.Cut(rest, ")")
		if !closed || strings.Trim(uncertainty, "0123456789.") != "" || exponent != "" && exponent[0]|' ' != 'e' {
			return 0, false
		}
		s = number + exponent
	}
	return text.Number(s)
}

// Parse returns the data blocks of decoded text, in order. Its errors name the line but not the file.
func Parse(text string) ([]Block, error) {
	p := parser{lexer: newLexer(text)}
	for p.advance(); p.token.kind != endToken; {
		switch p.token.kind {
		case blockToken:
			p.blocks = append(p.blocks, Block{Name: p.advance().text})
		case tagToken:
			p.item()
		case loopToken:
			p.loop()
		default:
			p.advance() // stray text, such as a title above the first block
		}
	}
	return p.blocks, p.lexer.err
}

type parser struct {
	lexer  *lexer
	token  token
	count  int
	blocks []Block
}

// advance returns the current token and reads the next.
func (p *parser) advance() token {
	current := p.token
	if p.count++; p.count > MaxValues {
		p.lexer.rest, p.lexer.err = "", fmt.Errorf("more than the limit of %d CIF values; remove the reflection lists", MaxValues)
	}
	p.token = p.lexer.next()
	return current
}

// item reads a tag and its value. Words that should have been quoted together are joined.
func (p *parser) item() {
	tag := p.advance()
	var words []string
	line := tag.line
	for p.token.kind == valueToken && (words == nil || p.token.line == line) {
		line = p.token.line
		words = append(words, p.advance().text)
	}
	p.store(tag, &column{values: []Value{{Text: strings.Join(words, " "), Line: line}}})
}

func (p *parser) loop() {
	line := p.advance().line
	var tags []token
	for p.token.kind == tagToken {
		tags = append(tags, p.advance())
	}
	columns := make([]column, len(tags))
	n := 0
	for ; len(tags) > 0 && p.token.kind == valueToken; n++ {
		c, t := &columns[n%len(tags)], p.advance()
		c.values = append(c.values, Value{t.text, t.line, t.dot})
	}
	var err error
	if len(tags) > 0 && n%len(tags) != 0 {
		err = fmt.Errorf("line %d: this loop has %d values, which do not fill rows of %d; "+
			"look for a missing value, a missing pair of quotes or a file cut short", line, n, len(tags))
	}
	for i, tag := range tags {
		columns[i].err = err
		p.store(tag, &columns[i])
	}
}

func (p *parser) store(tag token, c *column) {
	if p.blocks == nil {
		p.blocks = []Block{{}}
	}
	block := &p.blocks[len(p.blocks)-1]
	if block.columns == nil {
		block.columns = map[string]*column{}
	}
	if old := block.columns[tag.text]; old == nil {
		block.columns[tag.text] = c
	} else if !slices.EqualFunc(old.values, c.values, func(a, b Value) bool { return a.Text == b.Text }) {
		old.err = fmt.Errorf("line %d: %.60s appears a second time with other values; "+
			"give each structure its own data_ block", tag.line, tag.text)
	}
}

// CellTags name a, b, c, α, β and γ.
var CellTags = [6]string{"_cell_length_a", "_cell_length_b", "_cell_length_c", "_cell_angle_alpha", "_cell_angle_beta", "_cell_angle_gamma"}
