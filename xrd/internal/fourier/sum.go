package fourier

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// residentBatches is the most full batches whose tables are kept from Squares to Gradient. Beyond
// that, the tables are made again, which is cheap beside the sums and keeps memory from growing
// as atoms times indices.
const residentBatches = 4

// Sum evaluates the structure factors of fixed reflections as the atoms move.
type Sum interface {
	// Squares writes each reflection's |F|² for atoms at the Cartesian coordinates x.
	Squares(x, out []float64)
	// Gradient writes the gradient of Σ weights[r]·|F_r|² at the x of the last call of Squares.
	Gradient(weights, grad []float64)
}

// Portable returns a sum in double precision that uses no assembly.
func Portable(p Problem) Sum { return newSum(p, portable) }

type sum[T float] struct {
	kernels[T]
	reciprocal crystal.Cell
	tiles      []tile[T]
	seating
	stride, powers int
	species        []species[T]
	// places says where each atom's x lies in sites and slopes.
	places        []int
	sites, slopes []pair[T]
	sharedTables  bool

	factors, weights, coefficients, scratch []pair[T]
}

type species[T float] struct {
	form    []pair[T]
	batches []batch[T]
}

type batch[T float] struct {
	groups                int
	sites, slopes, tables []pair[T]
}

func newSum[T float](p Problem, k kernels[T]) *sum[T] {
	plan := newPlan(p.Cell, p.HKL)
	slots := plan.layers * layerSlots
	s := &sum[T]{
		kernels: k, reciprocal: plan.reciprocal, seating: newSeating(plan.slots, slots), powers: plan.maxIndex + 1,
		factors: aligned[T](slots), weights: aligned[T](slots),
		coefficients: aligned[T](slots * max(1, k.width/2)),
		scratch:      aligned[T](k.batchGroups * tileRows * k.width),
	}
	s.stride = s.powers*powerVectors + 2 // an odd number of cache lines spreads the tables over the cache's sets
	for _, rows := range plan.tiles {
		s.tiles = append(s.tiles, newTile[T](rows))
	}
	s.placeAtoms(p)
	for i, kind := range p.Species {
		s.species[i].form = aligned[T](slots)
		for r, slot := range s.slots {
			s.species[i].form[slot] = twice(T(kind.FormFactors[r]))
		}
	}
	return s
}

// placeAtoms cuts each species into batches, and gives those their memory.
func (s *sum[T]) placeAtoms(p Problem) {
	groupsFor := func(atoms []int) int { return (len(atoms) + s.width - 1) / s.width }
	total := 0
	for _, kind := range p.Species {
		total += groupsFor(kind.Atoms)
	}
	siteSize, tableSize := siteVectors*s.width, s.stride*s.width
	s.sites, s.slopes = aligned[T](total*siteSize), aligned[T](total*siteSize)
	s.places, s.species = make([]int, len(p.Occupancies)), make([]species[T], len(p.Species))
	tableGroups := total
	if s.sharedTables = total > residentBatches*s.batchGroups; s.sharedTables {
		tableGroups = s.batchGroups
	}
	tables, start := aligned[T](tableGroups*tableSize), 0
	for i, kind := range p.Species {
		for atoms := range slices.Chunk(kind.Atoms, s.batchGroups*s.width) {
			for j, atom := range atoms {
				s.places[atom] = start + j/s.width*siteSize + j%s.width
				s.sites[s.places[atom]+siteAmplitude*s.width] = twice(T(p.Occupancies[atom]))
			}
			groups := groupsFor(atoms)
			end := start + groups*siteSize
			s.species[i].batches = append(s.species[i].batches,
				batch[T]{groups, s.sites[start:end], s.slopes[start:end], tables[:groups*tableSize]})
			if start = end; !s.sharedTables {
				tables = tables[groups*tableSize:]
			}
		}
	}
}

func (s *sum[T]) Squares(x, out []float64) {
	if len(s.tiles) == 0 {
		return
	}
	s.setSites(x)
	clear(s.factors)
	for _, kind := range s.species {
		for _, b := range kind.batches {
			s.tabulate(b.tables, b.sites, s.stride, s.powers)
			s.accumulate(s.factors, kind.form, b.tables, s.scratch, s.tiles, s.stride, b.groups)
		}
	}
	factors := s.factors
	out = out[:len(s.slots)]
	for r, slot := range s.slots {
		f := factors[slot]
		out[r] = float64(f.re*f.re + f.im*f.im)
	}
}

// setSites wraps in double precision, so that atoms far outside the cell lose no accuracy.
func (s *sum[T]) setSites(x []float64) {
	sites, width := s.sites, s.width
	for axis := range s.reciprocal {
		a, b, c := s.reciprocal[axis][0], s.reciprocal[axis][1], s.reciprocal[axis][2]
		for atom, place := range s.places {
			v := x[3*atom : 3*atom+3]
			turns := a*v[0] + b*v[1] + c*v[2]
			sites[place+axis*width] = twice(T(turns - math.Floor(turns)))
		}
	}
}

func (s *sum[T]) Gradient(weights, grad []float64) {
	if len(s.tiles) == 0 {
		clear(grad)
		return
	}
	s.setWeights(weights)
	for _, kind := range s.species {
		s.fold(s.coefficients, s.factors, s.weights, kind.form)
		for _, b := range kind.batches {
			if s.sharedTables {
				s.tabulate(b.tables, b.sites, s.stride, s.powers)
			}
			s.differentiate(b.slopes, s.coefficients, b.tables, s.tiles, s.stride)
		}
	}
	s.collectSlopes(grad)
}

// setWeights gathers, which is several times faster than scattering. An empty slot gets any
// weight, since its form factor is 0.
func (s *sum[T]) setWeights(weights []float64) {
	out := s.weights[:len(s.tenants)]
	for slot, r := range s.tenants {
		out[slot] = twice(T(weights[r]))
	}
	for _, r := range s.repeats {
		out[s.slots[r]] = twice(out[s.slots[r]].re + T(weights[r]))
	}
}

func (s *sum[T]) collectSlopes(grad []float64) {
	const scale = 2 * 2 * math.Pi // from the square, and from turns to radians
	r := &s.reciprocal
	for atom, place := range s.places {
		x, y, z := s.slopes[place], s.slopes[place+siteY*s.width], s.slopes[place+siteZ*s.width]
		h, k, l := scale*float64(x.im-x.re), scale*float64(y.im-y.re), scale*float64(z.im+z.re)
		g := grad[3*atom : 3*atom+3]
		g[0] = h*r[0][0] + k*r[1][0] + l*r[2][0]
		g[1] = h*r[0][1] + k*r[1][1] + l*r[2][1]
		g[2] = h*r[0][2] + k*r[1][2] + l*r[2][2]
	}
}
