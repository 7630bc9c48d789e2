package lmp

// #include "shim.h"
import "C"

import (
	"errors"
	"fmt"
	"slices"
)

// MaxNeighbours is the most atoms that an environment has besides its centre.
const MaxNeighbours = 23

// Environments are atoms, each with the neighbours that it feels. Under symmetry, those of the
// asymmetric unit give the energy of a whole crystal. Kinds of atom count from 0.
type Environments struct {
	// Centres has the kind of each central atom, and Counts the number of its neighbours.
	Centres, Counts []int32
	// Kinds and Vectors have the neighbours of one centre after another. Vectors are in Å, from the centre.
	Kinds   []int32
	Vectors []float64
}

// EnvironmentEvaluator has LAMMPS evaluate environments as separate clusters, which needs no periodic
// images and no new neighbour list. Results never depend on earlier calls.
type EnvironmentEvaluator struct {
	model Model
	// instances are started when first needed.
	instances map[clusterKey]library
}

type clusterKey struct {
	clusters     int
	withEnergies bool
}

// clusterCounts are the sizes of the instances. An unused cluster costs half as much as a used one.
// The smallest always gives energies, which cost it little.
var clusterCounts = []int{4, 8, 14}

// NewEnvironmentEvaluator takes a model with two types for each kind of atom: first all as centres,
// then all as neighbours. Only a centre and its neighbours interact.
func NewEnvironmentEvaluator(m Model) *EnvironmentEvaluator {
	return &EnvironmentEvaluator{m, map[clusterKey]library{}}
}

// Megabytes estimates the memory of the running instances, much of which is a table for each pair of types.
func (ev *EnvironmentEvaluator) Megabytes() float64 {
	types := len(ev.model.Elements)
	return float64(len(ev.instances)) * (1.7 + 0.02*float64(types*types))
}

// Close frees LAMMPS. A later Evaluate starts it again.
func (ev *EnvironmentEvaluator) Close() {
	for _, l := range ev.instances {
		l.close()
	}
	clear(ev.instances)
}

// Evaluate writes the derivative of each environment's energy by its Vectors. It writes the energies
// too, unless that slice is nil, which is quicker.
func (ev *EnvironmentEvaluator) Evaluate(e Environments, gradient, energies []float64) error {
	if err := ev.check(e, gradient, energies); err != nil {
		return err
	}
	for first, neighbour := 0, 0; first < len(e.Centres); {
		used := min(len(e.Centres)-first, slices.Max(clusterCounts))
		size, _ := slices.BinarySearch(clusterCounts, used)
		key := clusterKey{clusterCounts[size], energies != nil || size == 0}
		l, err := ev.instance(key)
		if err != nil {
			return err
		}
		shape := C.shim_clusters{C.int(key.clusters), MaxNeighbours + 1, C.int(len(ev.model.Elements) / 2)}
		libraryLock.Lock()
		status := C.shim_evaluate_clusters(l.handle, shape, C.int(used), intsFrom(e.Centres, first), intsFrom(e.Counts, first),
			intsFrom(e.Kinds, neighbour), doublesFrom(e.Vectors, 3*neighbour), doublesFrom(gradient, 3*neighbour), doublesFrom(energies, first))
		if status == C.SHIM_LAMMPS_ERROR {
			err = l.lastError()
		} else if status != 0 {
			err = fmt.Errorf("a force is %w", ErrOutOfRange)
		}
		libraryLock.Unlock()
		if err != nil {
			return err
		}
		for _, count := range e.Counts[first : first+used] {
			neighbour += int(count)
		}
		first += used
	}
	return nil
}

func (ev *EnvironmentEvaluator) check(e Environments, gradient, energies []float64) error {
	neighbours, kinds := 0, uint32(len(ev.model.Elements)/2)
	sound := len(e.Counts) == len(e.Centres) && (energies == nil || len(energies) == len(e.Centres))
	for i := 0; sound && i < len(e.Counts); i++ {
		neighbours += int(e.Counts[i])
		sound = uint32(e.Counts[i]) <= MaxNeighbours && uint32(e.Centres[i]) < kinds
	}
	for _, kind := range e.Kinds {
		sound = sound && uint32(kind) < kinds
	}
	if !sound || len(e.Kinds) != neighbours || len(e.Vectors) != 3*neighbours || len(gradient) != 3*neighbours {
		return errors.New("the counts, kinds and vectors of the environments do not agree")
	}
	return nil
}

func intsFrom(v []int32, first int) *C.int {
	if first >= len(v) {
		return nil
	}
	return (*C.int)(&v[first])
}

func doublesFrom(v []float64, first int) *C.double {
	if first >= len(v) {
		return nil
	}
	return (*C.double)(&v[first])
}

func (ev *EnvironmentEvaluator) instance(key clusterKey) (library, error) {
	if l, ok := ev.instances[key]; ok {
		return l, nil
	}
	l, err := openLibrary()
	if err != nil {
		return l, err
	}
	if err := ev.setUp(l, key); err != nil {
		l.close()
		return l, err
	}
	ev.instances[key] = l
	return l, nil
}

// setUp lays the clusters out apart, so that the one neighbour list pairs each centre with its own places.
func (ev *EnvironmentEvaluator) setUp(l library, key clusterKey) error {
	const spacing = 30 // Å
	files, err := openFiles(ev.model.Files)
	if err != nil {
		return err
	}
	defer files.close()
	kinds := len(ev.model.Elements) / 2
	if err := l.run("units metal", "boundary f f f", "atom_modify sort 0 0",
		fmt.Sprintf("region all block -9 %d -9 9 -9 9 units box", spacing*key.clusters), fmt.Sprintf("create_box %d all", 2*kinds)); err != nil {
		return err
	}
	var types []int32
	var x []float64
	for cluster := range key.clusters {
		types, x = append(types, 1), append(x, float64(spacing*cluster), 0, 0)
		for range MaxNeighbours {
			types, x = append(types, int32(kinds+1)), append(x, float64(spacing*cluster+1), 0, 0)
		}
	}
	libraryLock.Lock()
	C.shim_create_clusters(l.handle, C.int(len(types)), intsFrom(types, 0), doublesFrom(x, 0))
	libraryLock.Unlock()
	output := []string{"thermo_style custom step"}
	if key.withEnergies {
		output = []string{"compute comlmp_each all pe/atom pair", "compute comlmp_sum all reduce sum c_comlmp_each", "thermo_style custom c_comlmp_sum"}
	}
	return l.run(slices.Concat(ev.model.typeCommands(), ev.model.commandsWith(files.paths), output, []string{
		"neighbor 0 nsq", fmt.Sprintf("neigh_modify once yes one 100 page 1000 exclude type %d %[1]d", kinds+1), "timer off", "run 0 post no",
	})...)
}
