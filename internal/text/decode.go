package text

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is how much of a file decides its encoding.
const sniffSize = 4096

var typography = strings.NewReplacer(append(fullWidthForms(),
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n",
	"\u00a0", " ", "\u2007", " ", "\u2009", " ", "\u202f", " ", "\u3000", " ",
	"\ufeff", "", "\u200b", "",
	"\u2212", "-",
)...)

// fullWidthForms pairs the characters that East Asian input methods type with their ASCII twins.
func fullWidthForms() (pairs []string) {
	for c := '!'; c <= '~'; c++ {
		pairs = append(pairs, string(c-'!'+'！'), string(c))
	}
	return pairs
}

// Decode returns data as UTF-8 with "\n" line ends, plain spaces, digits and minus signs, and without
// byte-order marks or padding with NUL. It reads UTF-8, UTF-16 with or without a mark, and UTF-32.
// Anything else is taken as Windows-1252: digits and keywords are the same in all legacy code pages,
// so a wrong guess garbles only titles and comments.
func Decode(data []byte) string {
	enc := wideEncoding(data)
	if enc == nil && !utf8.Valid(data) {
		data, enc = bytes.TrimPrefix(data, []byte("\ufeff")), charmap.Windows1252
	}
	if enc != nil {
		// These decoders replace what they cannot read and never fail.
		data, _ = enc.NewDecoder().Bytes(data)
	}
	s := strings.TrimRight(typography.Replace(string(data)), "\x00\x1a")
	if strings.Contains(s, "\x00") && !strings.Contains(s, "\x1a") { // Binary formats such as PNG have both.
		s = linePadding.ReplaceAllString(s, "\n")
	}
	return s
}

// linePadding is what Fortran programs such as Fit2D write for the unset part of a line.
var linePadding = regexp.MustCompile(`\x00[\x00 \t]*\n`)

// IsBinary reports whether data starts like something other than text.
func IsBinary(data []byte) bool {
	head := Decode(data[:min(len(data), sniffSize)])
	controls := 0
	for _, c := range []byte(head) {
		if c == 0 {
			return true
		}
		if c < ' ' && !strings.ContainsRune("\t\n\v\f\x1a\x1b", rune(c)) {
			controls++
		}
	}
	return controls > 1+len(head)/50
}

// wideEncoding returns the UTF-16 or UTF-32 encoding of data, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	head := data[:min(len(data), sniffSize)]
	little, big := 0, 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i] != 0 && head[i+1] == 0 {
			little++
		} else if head[i] == 0 && head[i+1] != 0 {
			big++
		}
	}
	switch half := len(head) / 4; {
	case little > half:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case big > half:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
