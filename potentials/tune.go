package potentials

import (
	"os"
	"strconv"
	"strings"
)

var Tune = map[string]float64{}

func init() { SetTune(os.Getenv("PT")) }
func SetTune(s string) {
	clear(Tune)
	for _, kv := range strings.Fields(s) {
		k, v, _ := strings.Cut(kv, "=")
		Tune[k], _ = strconv.ParseFloat(v, 64)
	}
}
func T(k string, v float64) float64 {
	if w, ok := Tune[k]; ok {
		return w
	}
	return v
}
