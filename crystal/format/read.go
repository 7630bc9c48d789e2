package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
)

// Limits on what is read. Lengths are in Å.
const (
	maxAtoms      = 1_000_000  // in one structure
	maxFileAtoms  = 10_000_000 // in all structures of a file
	maxFrames     = 1_000_000
	maxAtomTypes  = 1000
	minCellLength = 0.5
	maxCellLength = 10_000
)

// Options settle what a file leaves open. Each is ignored for files that it does not apply to.
type Options struct {
	// Elements (--elements) name the species of a VASP 4 file, or the atom types of a LAMMPS or XYZ file, in order.
	Elements []crystal.Element
	// Block (--block) picks a CIF data block by name.
	Block string
	// Frame (--frame) picks one of several structures: 0 is the first and −1 the last.
	Frame *int
	// Origin (--origin) is the origin choice, 1 or 2, of a CIF whose space group symbol leaves it open.
	Origin int
	// KeepRepeats keeps atoms that lie on one another, as those of a start for a search may.
	KeepRepeats bool
}

type request struct {
	Options
	cellOnly bool // the atoms may be missing or unreadable
}

// ReadFile returns the structures of a file: at least one, and all unless options pick one.
func ReadFile(path string, options Options) ([]Frame, error) {
	return readFile(path, request{Options: options})
}

// ReadOne returns the only structure of a file, or the one that options pick.
func ReadOne(path string, options Options) (Frame, error) {
	frames, err := ReadFile(path, options)
	if err != nil {
		return Frame{}, err
	}
	if len(frames) > 1 {
		return Frame{}, severalError(path, frames)
	}
	return frames[0], nil
}

// ReadCell returns the cell of a file, whose atoms may be missing or unnamed. Several structures
// must share their cell, unless options pick one.
func ReadCell(path string, options Options) (crystal.Cell, error) {
	frames, err := readFile(path, request{options, true})
	if err != nil {
		return crystal.Cell{}, err
	}
	if slices.ContainsFunc(frames, func(f Frame) bool { return f.Cell != frames[0].Cell }) {
		return crystal.Cell{}, severalError(path, frames)
	}
	return frames[0].Cell, nil
}

// RequireWhole refuses a structure with partly occupied sites. The message starts with source, the
// name of its file.
func RequireWhole(source string, s crystal.Structure) error {
	if i := slices.IndexFunc(s.Occupancies, func(v float64) bool { return v != 1 }); i >= 0 {
		return fault.Input("%s: partial occupancy (%s at %.4f has %.4g), but whole atoms are needed here; give an ordered structure",
			source, s.Elements[i], s.Positions[i], s.Occupancies[i])
	}
	return nil
}

func severalError(path string, frames []Frame) error {
	hint := fmt.Sprintf("pick one with --frame, from 0 to %d", len(frames)-1)
	if f, _ := ForPath(path); f.Name == "cif" {
		var names []string
		for _, frame := range frames {
			names = append(names, frame.Title)
		}
		hint += ", or with --block: " + someOf(names)
	}
	return fault.Input("%s: holds %d structures; %s", path, len(frames), hint)
}

func someOf(names []string) string {
	const most = 8
	if len(names) > most {
		names = append(names[:most:most], "…")
	}
	return fmt.Sprintf("%.300s", strings.Join(names, ", "))
}

func readFile(path string, r request) ([]Frame, error) {
	content, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	frames, err := parse(content, path, r)
	if err != nil {
		return nil, fault.Input("%s: %w", path, err)
	}
	return frames, nil
}

func parse(content, path string, r request) ([]Frame, error) {
	if strings.TrimSpace(content) == "" {
		return nil, errors.New("the file is empty")
	}
	f, ok := detect(content, path)
	if !ok {
		return nil, fmt.Errorf("not a known structure format; export it as one of: %s", Summary())
	}
	frames, err := f.read(content, r)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(frames) && !r.cellOnly; i++ {
		if err := checkAtoms(frames[i].Structure); err != nil {
			return nil, err
		}
		if frames[i].doubtLightElements(); !r.KeepRepeats {
			frames[i].dropRepeats()
		}
	}
	return frames, nil
}

// detect falls back on the name, so that a damaged file gets its own reader's message.
func detect(content, path string) (Format, bool) {
	for _, f := range Formats() {
		if f.recognise(content) {
			return f, true
		}
	}
	return ForPath(strings.TrimSuffix(path, ".gz"))
}

// pick returns the entry that --frame asks for. A single one needs no picking, so that the flag can
// be meant for another file of the same command.
func pick[T any](all []T, frame *int) ([]T, error) {
	if frame == nil || len(all) == 1 {
		return all, nil
	}
	i := *frame
	if i < 0 {
		i += len(all)
	}
	if i < 0 || i >= len(all) {
		return nil, fmt.Errorf("there is no frame %d; --frame runs from 0 to %d", *frame, len(all)-1)
	}
	return all[i : i+1], nil
}

// checkCell refuses cells that no crystal has, and on which later arithmetic would fail.
func checkCell(cell crystal.Cell) error {
	box := 1.0
	for _, v := range cell {
		if box *= v.Norm(); !(v.Norm() >= minCellLength && v.Norm() <= maxCellLength) {
			return fmt.Errorf("a cell vector is %.6g Å long; lengths must lie between %g and %d Å", v.Norm(), minCellLength, maxCellLength)
		}
	}
	if cell.Volume() < 1e-5*box || cell.Reduced()[0].Norm() < minCellLength {
		return errors.New("the cell is flat; check its vectors or angles")
	}
	return nil
}

func cellFrom(p [6]float64) (crystal.Cell, error) {
	cell, err := crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
	if err != nil {
		return cell, err
	}
	return cell, checkCell(cell)
}

func checkAtoms(s crystal.Structure) error {
	if s.Len() == 0 {
		return errors.New("there are no atoms")
	}
	for i, f := range s.Positions {
		if !(math.Abs(f[0])+math.Abs(f[1])+math.Abs(f[2]) < 1e6) {
			return fmt.Errorf("atom %d is at the impossible position %g", i+1, f)
		}
	}
	return nil
}

var (
	errTooManyAtoms     = fmt.Errorf("more than the limit of %d atoms in one structure; give a smaller cell", maxAtoms)
	errTooManyFrames    = fmt.Errorf("more than the limit of %d structures; split the file", maxFrames)
	errTooManyFileAtoms = fmt.Errorf("more than the limit of %d atoms in one file; pick a structure with --frame", maxFileAtoms)
)
