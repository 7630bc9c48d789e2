package pattern

// FitOptions override what is otherwise found when a scan is fitted for a search: its background,
// noise, peak shape and shifts. The zero value overrides nothing. Angles are 2θ in degrees.
type FitOptions struct {
	// BackgroundSpacing is the mean distance between the knots of the background spline.
	// NoBackground takes the background to be zero.
	BackgroundSpacing float64 `json:"background_spacing,omitempty"`
	NoBackground      bool    `json:"no_background,omitempty"`
	// Noise is the standard uncertainty of one point of the background.
	Noise float64 `json:"noise,omitempty"`
	// Threshold is how many standard uncertainties make a peak.
	Threshold float64 `json:"threshold,omitempty"`
	// Doublet says whether Kα₂ is present.
	Doublet *bool `json:"doublet,omitempty"`
	// Width is the full width at half maximum, and Lorentzian the Lorentzian share of the height, of every peak.
	Width      float64  `json:"width,omitempty"`
	Lorentzian *float64 `json:"lorentzian,omitempty"`
	// Zero and Displacement fix the shifts: a line at 2θ is seen at 2θ + Zero + Displacement·cos θ.
	Zero         *float64 `json:"zero,omitempty"`
	Displacement *float64 `json:"displacement,omitempty"`
	// FixedCell keeps the cell as given.
	FixedCell bool `json:"fixed_cell,omitempty"`
}
