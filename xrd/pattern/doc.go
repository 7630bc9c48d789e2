// Package pattern reads and writes measured powder patterns and lists of peaks.
//
// Files are recognised by content; [Formats] lists them. Whatever a file holds, positions come back as
// rising 2θ in degrees, and wavelengths in Å. A reader never guesses in silence: what it assumes or
// leaves out is in the result's Warnings, and what it cannot decide is an error that names the flag of
// the command line, and so the field of [ReadOptions], that settles it.
package pattern
