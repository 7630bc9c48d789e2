package pattern

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// record is a stretch of a little-endian binary file. Its fields are read by offset, once cut has
// checked its length.
type record []byte

// cut splits off the first n bytes.
func (r record) cut(n int) (head, rest record, err error) {
	if n < 0 || n > len(r) {
		return nil, nil, errCutShort
	}
	return r[:n], r[n:], nil
}

// cutPoints splits off n points of size bytes each, which start with a 32-bit float.
func (r record) cutPoints(n, size int) (points, rest record, err error) {
	if n > maxPoints {
		return nil, nil, errTooManyPoints
	}
	if n < 0 || size < 4 || size > len(r) && n > 0 {
		return nil, nil, errCutShort
	}
	return r.cut(n * size)
}

func (r record) int32(at int) int { return int(int32(binary.LittleEndian.Uint32(r[at:]))) }

func (r record) float32(at int) float64 {
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(r[at:])))
}

func (r record) float64(at int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r[at:]))
}

// text reads a field of n bytes that a zero may end.
func (r record) text(at, n int) string {
	field, _, _ := bytes.Cut(r[at:at+n], []byte{0})
	return strings.TrimSpace(text.Decode(field))
}
