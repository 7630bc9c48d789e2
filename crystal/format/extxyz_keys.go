package format

import (
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// parseKeys reads the key=value pairs of an extended XYZ comment line. A key alone is true.
func parseKeys(line string) (fields []Field) {
	const space = " \t"
	for line = strings.Trim(line, space); line != ""; line = strings.TrimLeft(line, space) {
		field := Field{Value: "T"}
		field.Key, line = cutWord(line, space+"=")
		if rest, ok := strings.CutPrefix(strings.TrimLeft(line, space), "="); ok {
			field.Value, line = cutWord(strings.TrimLeft(rest, space), space)
		}
		fields = append(fields, field)
	}
	return fields
}

// cutWord reads up to one of the stops that is outside quotes and brackets. It drops quotes and
// backslashes, but not those inside brackets, which hold an array.
func cutWord(line, stops string) (word, rest string) {
	var (
		b     strings.Builder
		quote byte
	)
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\' && i+1 < len(line):
			i++
			b.WriteByte(line[i])
		case c == quote:
			quote = 0
		case quote != 0:
			b.WriteByte(c)
		case i == 0 && (c == '[' || c == '{'):
			n := arrayLength(line)
			return line[:n], line[n:]
		case c == '"' || c == '\'' && i == 0:
			quote = c
		case strings.IndexByte(stops, c) >= 0:
			return b.String(), line[i:]
		default:
			b.WriteByte(c)
		}
	}
	return b.String(), ""
}

func arrayLength(line string) int {
	depth := 0
	for i, c := range line {
		switch c {
		case '[', '{':
			depth++
		case ']', '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(line)
}

var xyzEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func quoteXYZ(value string) string {
	value = text.OneLine(value)
	if value == "" {
		return `" "` // ASE would take the next key for the value of ""
	}
	if strings.ContainsAny(value, ` "'=\[]{},`) {
		return `"` + xyzEscapes.Replace(value) + `"`
	}
	return value
}
