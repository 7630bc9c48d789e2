package plot

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/comlmp/comlmp/internal/fault"
)

func saved(t *testing.T, name string) []byte {
	t.Helper()
	top, bottom := New("a <b> & c", "x", "y"), New("", "x", "count")
	top.RootScale()
	top.Shade(1.2, 1.4)
	top.Line("line", []float64{1, 2, 3}, []float64{-4, 900, 25}, Blue)
	top.Labels([]float64{2}, []float64{900}, []string{"1 1 1"})
	bottom.Sticks("sticks", []float64{1, 2, 3}, []float64{2, 1, 1}, Red)
	path := filepath.Join(t.TempDir(), name)
	if err := Save(path, top, bottom); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTheExtensionChoosesTheFormat(t *testing.T) {
	if config, err := png.DecodeConfig(bytes.NewReader(saved(t, "a.PNG"))); err != nil || config.Width != 1650 {
		t.Errorf("PNG: %+v, %v", config, err)
	}
	svg := saved(t, "a.svg")
	if err := xml.Unmarshal(svg, new(struct{})); err != nil || !bytes.Contains(svg, []byte("a &lt;b&gt; &amp; c")) {
		t.Errorf("the SVG is malformed or lacks its title: %v", err)
	}
	if err := Save(filepath.Join(t.TempDir(), "a.gif"), New("", "", "")); !fault.IsInput(err) {
		t.Errorf("GIF: %v", err)
	}
}

func TestNaNIsAnError(t *testing.T) {
	p := New("", "", "")
	p.Line("", []float64{1}, []float64{math.NaN()}, Blue)
	if err := Save(filepath.Join(t.TempDir(), "a.svg"), p); err == nil {
		t.Error("drew a NaN")
	}
}
