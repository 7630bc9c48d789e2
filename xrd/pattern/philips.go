package pattern

import (
	"encoding/binary"
	"math"
)

// readPhilipsRD reads the binary scans of PC-APD, in the layout that xylib documents.
func readPhilipsRD(f *file, _ request) ([]trace, error) {
	headerSize := 250
	if f.data[1] == '5' {
		headerSize = 810
	}
	header, points, err := record(f.data).cut(headerSize)
	if err != nil {
		return nil, err
	}
	step, start, end := header.float64(214), header.float64(222), header.float64(230)
	n := math.Floor((end-start)/step + 1.001)
	if !(n >= 1 && n <= float64(len(points)/2)) {
		return nil, errCutShort
	}
	if n > maxPoints {
		return nil, errTooManyPoints
	}
	t := trace{title: header.text(146, 20), x: grid(start, step, int(n)), y: make([]float64, int(n))}
	t.radiation = tube(header.float64(94), header.float64(102), header.float64(110))
	for i := range t.y {
		// A count is stored as ten times its root.
		root := float64(binary.LittleEndian.Uint16(points[2*i:]))
		t.y[i] = math.Floor(root * root / 100)
	}
	return []trace{t}, nil
}
