// Package tune holds parameters under study.
package tune

// Overrides replace defaults.
var Overrides = map[string]float64{}

// T returns a parameter.
func T(name string, value float64) float64 {
	if v, ok := Overrides[name]; ok {
		return v
	}
	return value
}
