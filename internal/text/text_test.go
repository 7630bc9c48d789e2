package text

import (
	"bytes"
	"compress/gzip"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

var encodings = map[string]string{
	"UTF-8":                  "Å -1\n2\n",
	"marked, CRLF":           "\ufeffÅ -1\r\n2\r\n",
	"CR and typography":      "Å\u00a0\u22121\r\uff12\r",
	"Windows-1252, DOS end":  "\xc5 -1\n2\n\x1a",
	"UTF-16LE":               "\xff\xfe\xc5\x00 \x00-\x001\x00\n\x002\x00\n\x00",
	"UTF-16BE":               "\xfe\xff\x00\xc5\x00 \x00-\x001\x00\n\x002\x00\n",
	"UTF-16LE without mark":  "\xc5\x00 \x00-\x001\x00\n\x002\x00\n\x00",
	"UTF-16BE without mark":  "\x00\xc5\x00 \x00-\x001\x00\n\x002\x00\n",
	"UTF-32LE":               "\xff\xfe\x00\x00\xc5\x00\x00\x00 \x00\x00\x00-\x00\x00\x001\x00\x00\x00\n\x00\x00\x002\x00\x00\x00\n\x00\x00\x00",
	"CRLF translated twice":  "Å -1\r\r\n2\r\r\n",
	"padded to a block size": "Å -1\n2\n\x00\x00\x00",
}

func TestDecode(t *testing.T) {
	for name, data := range encodings {
		if got := Decode([]byte(data)); got != "Å -1\n2\n" || IsBinary([]byte(data)) {
			t.Errorf("%s decodes to %q; binary: %v", name, got, IsBinary([]byte(data)))
		}
	}
}

func TestNumber(t *testing.T) {
	for s, want := range map[string]float64{" 1.5 ": 1.5, "+.5": 0.5, "5.": 5, "1.5D+3": 1500, "\u22122e-1": -0.2, "\u20133": -3} {
		if got, ok := Number(s); !ok || got != want {
			t.Errorf("%q gives %v, %v", s, got, ok)
		}
	}
	for _, s := range []string{"", "-", "NaN", "inf", "0x10", "1_000", "1,5", "1e999", "1 2", "d"} {
		if got, ok := Number(s); ok {
			t.Errorf("%q gives %v", s, got)
		}
	}
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return b.String()
}

func TestReadFile(t *testing.T) {
	for _, data := range []string{"a\r\n", gzipped("a\r\n")} {
		if got, err := ReadFile(testenv.TempFile(t, "file", data)); got != "a\n" || err != nil {
			t.Errorf("read %q, %v", got, err)
		}
	}
	if _, err := ReadFile(testenv.TempFile(t, "file", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")); !fault.IsInput(err) {
		t.Errorf("a picture gives %v", err)
	}
}

func TestReadBytesRefuses(t *testing.T) {
	const limit = 1 << 20
	large := strings.Repeat("a", limit+1)
	for path, phrase := range map[string]string{
		filepath.Join(t.TempDir(), "absent"):             "no such file",
		t.TempDir():                                      "is a directory",
		testenv.TempFile(t, "file", large):               "limit of 1 MiB",
		testenv.TempFile(t, "file", gzipped(large)):      "limit of 1 MiB",
		testenv.TempFile(t, "file", gzipped("abc")[:15]): "damaged gzip",
	} {
		if _, err := ReadBytes(path, limit); !fault.IsInput(err) || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %v, want %q", err, phrase)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range encodings {
		f.Add([]byte(data))
	}
	f.Add([]byte("-1.5D+3"))
	f.Fuzz(func(t *testing.T, data []byte) {
		decoded := Decode(data)
		if !utf8.ValidString(decoded) || strings.ContainsAny(decoded, "\r\ufeff\u00a0") {
			t.Errorf("decoded to %q", decoded)
		}
		if value, _ := Number(decoded); math.IsNaN(value) || math.IsInf(value, 0) {
			t.Errorf("%q gives %v", decoded, value)
		}
	})
}
