package trial

var overrides = map[string]float64{}

// tune returns a parameter of the search.
func tune(name string, value float64) float64 {
	if v, ok := overrides[name]; ok {
		return v
	}
	return value
}
