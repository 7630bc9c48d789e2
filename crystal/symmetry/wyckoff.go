package symmetry

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// WyckoffPosition is a kind of site: a point, a line or a plane that some operations leave in place,
// or the general position.
type WyckoffPosition struct {
	// Point lies on it, and Freedom is the number of its free coordinates.
	Point   crystal.Frac
	Freedom int
	// Projection takes any fractional vector to one along the position.
	Projection [3][3]float64
	// Copies counts the points, lines or planes of this kind that no lattice translation relates.
	Copies int
	// Images has an index of the group's operations for each atom of the site. The first is 0.
	Images []int
}

// gridSize is the common denominator of all translations and special coordinates.
const gridSize = 24

func wrapped(n int) int { return (n%gridSize + gridSize) % gridSize }

type gridPoint [3]int

func (p gridPoint) index() int {
	return (wrapped(p[0])*gridSize+wrapped(p[1]))*gridSize + wrapped(p[2])
}

type gridOperation struct {
	rotation    [3][3]int
	translation gridPoint
}

func (o *gridOperation) apply(p gridPoint) gridPoint {
	image := o.translation
	for i := range image {
		image[i] += o.rotation[i][0]*p[0] + o.rotation[i][1]*p[1] + o.rotation[i][2]*p[2]
	}
	return image
}

// gridOrbit is the set of a grid point's images.
type gridOrbit struct {
	point gridPoint
	size  int
	// listed is set once the orbit's Wyckoff position has been found.
	listed bool
}

// WyckoffPositions lists the positions by falling multiplicity, so the general one comes first. The
// group's origin must be a conventional one, as with [Lookup], [Compatible] and [Detect].
func (g SpaceGroup) WyckoffPositions() []WyckoffPosition {
	operations := make([]gridOperation, len(g.Operations))
	for i, o := range g.Operations {
		operations[i].rotation = o.Rotation
		for axis, t := range o.Translation {
			operations[i].translation[axis] = int(math.Round(t * gridSize))
		}
	}
	orbits, orbitAt := gridOrbits(operations)
	general := WyckoffPosition{Freedom: 3, Copies: 1, Projection: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	for i := range operations {
		general.Images = append(general.Images, i)
	}
	positions := []WyckoffPosition{general}
	for _, orbit := range orbits {
		if orbit.listed || orbit.size == len(operations) {
			continue
		}
		position := positionThrough(orbit.point, operations)
		onThis, onAll := 0, 0
		for _, p := range position.gridPoints(orbit.point) {
			other := orbitAt[p.index()]
			if other.size != orbit.size {
				continue
			}
			if onThis++; !other.listed {
				other.listed, onAll = true, onAll+other.size
			}
		}
		position.Copies = onAll / onThis
		positions = append(positions, position)
	}
	slices.SortStableFunc(positions, func(a, b WyckoffPosition) int { return len(b.Images) - len(a.Images) })
	return positions
}

func gridOrbits(operations []gridOperation) (orbits, orbitAt []*gridOrbit) {
	orbitAt = make([]*gridOrbit, gridSize*gridSize*gridSize)
	for i := range orbitAt {
		if orbitAt[i] != nil {
			continue
		}
		orbit := &gridOrbit{point: gridPoint{i / gridSize / gridSize, i / gridSize % gridSize, i % gridSize}}
		for k := range operations {
			if image := operations[k].apply(orbit.point).index(); orbitAt[image] == nil {
				orbitAt[image] = orbit
				orbit.size++
			}
		}
		orbits = append(orbits, orbit)
	}
	return orbits, orbitAt
}

func positionThrough(p gridPoint, operations []gridOperation) (w WyckoffPosition) {
	var images []int
	var sum [3][3]int
	for k := range operations {
		image := operations[k].apply(p).index()
		if !slices.Contains(images, image) {
			images, w.Images = append(images, image), append(w.Images, k)
		}
		for i := 0; i < 9 && image == p.index(); i++ {
			sum[i/3][i%3] += operations[k].rotation[i/3][i%3]
		}
	}
	order := len(operations) / len(images)
	for i, row := range sum {
		w.Point[i] = float64(p[i]) / gridSize
		for j, v := range row {
			w.Projection[i][j] = float64(v) / float64(order)
		}
	}
	w.Freedom = (sum[0][0] + sum[1][1] + sum[2][2]) / order
	return w
}

// gridPoints returns those of the position, given one of them.
func (w WyckoffPosition) gridPoints(from gridPoint) []gridPoint {
	points, seen := []gridPoint{from}, make([]bool, gridSize*gridSize*gridSize)
	seen[from.index()] = true
	for _, v := range indicesUpTo(farthestAxis) {
		along := crystal.Cart(v)
		projected := crystal.Cart{along.Dot(w.Projection[0]), along.Dot(w.Projection[1]), along.Dot(w.Projection[2])}
		for i := 0; i < len(points) && projected.Sub(along).Norm() < 1e-9; i++ {
			if p := (gridPoint{points[i][0] + int(v[0]), points[i][1] + int(v[1]), points[i][2] + int(v[2])}); !seen[p.index()] {
				points, seen[p.index()] = append(points, p), true
			}
		}
	}
	return points
}
