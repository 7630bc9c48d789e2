package lmp

import (
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/comlmp/comlmp/internal/fault"
)

// maxNeighbours is twice the room that runSettings give an atom, as most pair styles list each pair
// once. LAMMPS notices an overflow only after it has written past the end of its list.
const maxNeighbours = 20000

// checkCutoff refuses a potential that reaches too many atoms. It leaves in with these atoms loaded.
func (in *Instance) checkCutoff(b *box, types []int32, m Model) error {
	if err := in.build(b, types, m); err != nil {
		return err
	}
	cutoff, err := in.cutoff()
	// The guard probes a sparse box, which may still be the denser of the two.
	density := max(float64(len(types))/b.edges.Volume(), 1/(probeSpacing*probeSpacing*probeSpacing))
	if longest := math.Cbrt(maxNeighbours / density / (4 * math.Pi / 3)); err == nil && cutoff > longest {
		return fault.Input("the potential's cutoff of %.4g Å is too long for this cell: the limit is %d neighbours of an atom; "+
			"shorten it to %.0f Å or less", cutoff, maxNeighbours, math.Floor(longest))
	}
	return err
}

// cutoff returns the reach of the loaded potential in Å, or 0 if that cannot be found. The library has
// no call for it, but balance initializes LAMMPS without listing neighbours, and info then knows.
func (in *Instance) cutoff() (cutoff float64, err error) {
	files, err := openFiles(map[string]string{"info": ""})
	if err != nil {
		return 0, err
	}
	defer files.close()
	if err := in.library.run("balance 1 x uniform", `info communication out overwrite "`+files.paths["info"]+`"`); err != nil {
		return 0, err
	}
	info, _ := os.ReadFile(files.paths["info"])
	_, value, _ := strings.Cut(string(info), "Communication cutoff =")
	_, _ = fmt.Sscan(value, &cutoff)
	return cutoff, nil
}
