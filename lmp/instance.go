package lmp

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/comlmp/comlmp/crystal"
)

// ErrOutOfRange is wrapped by the errors for a cell, coordinate, energy or force that is not a
// number or is absurd in size. The instance stays usable, so a minimizer can take a shorter step.
var ErrOutOfRange = errors.New("out of range")

var errNotLoaded = errors.New("LAMMPS has no structure loaded")

// Instance is one LAMMPS, holding a cell, its atoms and a potential. Results depend on those and
// on x alone, bit for bit, and never on earlier calls.
//
// An Instance is for one goroutine at a time. A process may hold several, but they take turns: use
// processes to compute in parallel.
type Instance struct {
	library library
	model   Model
	types   []int32 // nil until a Load succeeds
	box     *box
	guard   *guard // nil unless the model asks for one
	isSetUp bool
}

// Start returns an empty instance.
func Start() (*Instance, error) {
	l, err := openLibrary()
	if err != nil {
		return nil, err
	}
	return &Instance{library: l}, nil
}

// Close frees the instance. It is safe to call twice.
func (in *Instance) Close() {
	if in.library.handle != nil {
		in.library.close()
	}
	*in = Instance{}
}

// Version returns the date of the linked LAMMPS, as in "29 Sep 2021".
func Version() string {
	in, err := Start()
	if err != nil {
		return "unknown"
	}
	defer in.Close()
	v := in.library.version()
	return time.Date(v/10000, time.Month(v/100%100), v%100, 0, 0, 0, 0, time.UTC).Format("2 Jan 2006")
}

// Load replaces the cell, the atoms and the potential. It ignores the positions of s.
func (in *Instance) Load(s crystal.Structure, m Model) error {
	if in.library.handle == nil {
		return errors.New("LAMMPS is closed")
	}
	if s.Len() == 0 {
		return errors.New("the structure has no atoms")
	}
	types, err := m.types(s.Elements)
	if err != nil {
		return err
	}
	b, err := newBox(s.Cell)
	if err != nil {
		return err
	}
	in.guard = nil
	if m.Guard {
		if err = in.checkCutoff(&b, types, m); err == nil {
			in.guard, err = in.probeCores(types, m)
		}
		if err != nil {
			in.types = nil
			return err
		}
	}
	return in.build(&b, types, m)
}

func (in *Instance) build(b *box, types []int32, m Model) error {
	in.types = nil
	files, err := openFiles(m.Files)
	if err != nil {
		return err
	}
	defer files.close()
	err = in.library.run("clear", "units metal", "atom_style "+m.atomStyle(), "atom_modify map array sort 0 0",
		"region cell "+b.region(), fmt.Sprintf("create_box %d cell", len(m.Elements)))
	if err != nil {
		return err
	}
	if err := in.library.createAtoms(types); err != nil {
		return err
	}
	if err := in.library.run(slices.Concat(runSettings, m.typeCommands(), m.commandsWith(files.paths), m.ewaldCommands(b, types))...); err != nil {
		return err
	}
	in.model, in.types, in.box, in.isSetUp = m, types, b, false
	return nil
}

// runSettings rebuild the neighbour lists at every call. That needs no skin, and keeps the order
// of every sum independent of earlier calls.
var runSettings = []string{
	"neighbor 0 bin",
	"neigh_modify every 1 delay 0 check no one 10000",
	"compute comlmp_virial all pressure NULL virial",
	"thermo_style custom pe",
	"timer off",
}

// SetCell changes the cell.
func (in *Instance) SetCell(cell crystal.Cell) error {
	if in.types == nil {
		return errNotLoaded
	}
	b, err := newBox(cell)
	if err != nil {
		return err
	}
	if b.triclinic() != in.box.triclinic() { // Ewald sums cannot follow that change
		return in.build(&b, in.types, in.model)
	}
	in.box, in.isSetUp = &b, false
	return in.library.run(append(in.model.ewaldCommands(&b, in.types), b.changeCommand())...)
}

// Evaluate returns the energy in eV with the atoms at x, and writes its gradient in eV/Å. Both
// slices are laid out as by Structure.Coordinates, and x need not lie inside the cell.
func (in *Instance) Evaluate(x, gradient []float64) (float64, error) {
	energy, _, err := in.evaluate(x, gradient, !in.isSetUp)
	return energy, err
}

// Stress is Evaluate that also returns the stress (∂E/∂ε)/V in eV/Å³, positive under tension. It
// takes longer, except as the first call after Load or SetCell.
func (in *Instance) Stress(x, gradient []float64) (energy float64, stress [3][3]float64, err error) {
	energy, pressure, err := in.evaluate(x, gradient, true)
	if err != nil {
		return 0, stress, err
	}
	return energy, in.box.stress(pressure), nil
}

func (in *Instance) evaluate(x, gradient []float64, setUp bool) (energy float64, pressure [6]float64, err error) {
	if in.types == nil {
		return 0, pressure, errNotLoaded
	}
	if n := 3 * len(in.types); len(x) != n || len(gradient) != n {
		return 0, pressure, fmt.Errorf("%d coordinates and %d gradient components for %d atoms", len(x), len(gradient), n/3)
	}
	var overlaps []overlap
	if in.guard != nil {
		overlaps = in.guard.overlaps(in.box, in.types, x)
	}
	if overlaps == nil {
		return in.run(x, gradient, setUp)
	}
	separated := in.guard.separated(in.box, in.types, x, overlaps)
	if energy, pressure, err = in.run(separated, gradient, setUp); err == nil {
		energy += continueInward(x, separated, gradient, overlaps)
	}
	return energy, pressure, err
}

func (in *Instance) run(x, gradient []float64, setUp bool) (energy float64, pressure [6]float64, err error) {
	energy, pressure, err = in.library.evaluate(in.box, x, gradient, setUp)
	if err == nil {
		in.isSetUp = true
	} else if !errors.Is(err, ErrOutOfRange) {
		in.types = nil // LAMMPS stopped in mid-run
	}
	return energy, pressure, err
}
