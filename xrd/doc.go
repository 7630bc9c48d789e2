// Package xrd calculates X-ray powder diffraction: reflections, intensities, and cost functions
// that compare a structure with an [Observation], with their analytic gradients.
//
// Lengths are in Å and angles are 2θ in degrees. Atoms are neutral and scatter without anomalous
// dispersion, so a reflection and its Friedel mate are equally strong and are listed as one.
package xrd
