package search

import (
	"os"

	"github.com/comlmp/comlmp/search/internal/cluster"
)

// Shard is a share of a run: the trials that leave the remainder Index when divided by Count.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	shard, err := cluster.ParseShard(text)
	return Shard(shard), err
}

// LaunchedShard returns the share that Slurm or MPI has given this process, and names the launcher.
// Without one the name is empty.
func LaunchedShard() (shard Shard, launcher string, err error) {
	s, launcher, err := cluster.Environment(os.Getenv).Shard()
	return Shard(s), launcher, err
}
