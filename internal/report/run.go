package report

import (
	"github.com/comlmp/comlmp/internal/reduce"
	"github.com/comlmp/comlmp/internal/rundir"
	"github.com/comlmp/comlmp/search"
)

// Run is what a report shows.
type Run struct {
	*search.Result
	// Reduction is that of the job's scan, or nil for a list of peaks.
	Reduction *reduce.Reduction
}

// RunIn adds to a result what only its run directory has.
func RunIn(dir string, result *search.Result) (*Run, error) {
	var manifest struct{ Reduction *reduce.Reduction }
	err := rundir.ReadManifest(dir, &manifest)
	return &Run{result, manifest.Reduction}, err
}
