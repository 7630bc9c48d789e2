// Package crystal describes cells, structures and formulas, and compares structures.
//
// Lengths are in Å and angles in degrees. Package crystal/format reads and writes files, and
// crystal/symmetry finds space groups.
package crystal
