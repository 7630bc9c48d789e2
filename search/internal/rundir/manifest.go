// Package rundir stores a run: a manifest that is written once, and a journal for each shard to
// which finished trials are appended. All else in a run directory is derived from those.
// docs/run-directory.md describes the format.
package rundir

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
)

// Format is the version of the layout. It rises when an older comlmp would misread a newer run.
// Format 2 adds the search with symmetry.
const Format = 2

// FormatOfAllAtoms is still written for a run that needs nothing newer.
const FormatOfAllAtoms = 1

const (
	manifestFile = "run.json"
	journalDir   = "journal"
)

// ErrExists says that another process has made the run first.
var ErrExists = errors.New("the run exists")

// Exists reports whether dir holds a run.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Create starts a run in dir. Of several processes that try at once, all but one get ErrExists.
// The manifest has the key "format".
func Create(dir string, manifest any) error {
	data, err := json.Marshal(manifest)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fault.Input("cannot make the run directory: %w", err)
	}
	draft := filepath.Join(dir, ".run-"+rand.Text())
	defer func() { _ = os.Remove(draft) }()
	if err := writeDurably(draft, append(data, '\n')); err != nil {
		return fmt.Errorf("cannot start the run: %w", err)
	}
	// Unlike a rename, a link never replaces a file, and NFS makes it atomically.
	path := filepath.Join(dir, manifestFile)
	switch err := os.Link(draft, path); {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrExist) || Exists(dir):
		return ErrExists
	default:
		return os.Rename(draft, path) // the file system has no links
	}
}

func writeDurably(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		synced := make(chan error, 1)
		go func() { synced <- file.Sync() }()
		select {
		case err = <-synced:
		case <-time.After(200 * time.Millisecond): // a busy disk can finish while the trials run
		}
	}
	return errors.Join(err, file.Close())
}

// ReadManifest decodes the manifest of the run in dir, and refuses a format that it does not know.
func ReadManifest(dir string, manifest any) error {
	path := filepath.Join(dir, manifestFile)
	data, err := ReadFile(dir, manifestFile)
	if err != nil {
		return fault.Input("%s is no run directory (%s: %w); give the --out of comlmp solve",
			dir, manifestFile, errors.Unwrap(err))
	}
	if !json.Valid(data) { // Windows may have added a byte-order mark, or made it UTF-16.
		data = []byte(text.Decode(data))
	}
	var header struct {
		Format int `json:"format"`
	}
	if err = json.Unmarshal(data, &header); err == nil && header.Format < 1 {
		err = errors.New("it states no format")
	}
	if header.Format > Format {
		return fault.Input("%s has format %d, and this comlmp reads up to format %d; open it with a newer comlmp",
			dir, header.Format, Format)
	}
	if err == nil {
		err = json.Unmarshal(data, manifest)
	}
	if err != nil {
		return fault.Input("%s is damaged: %w", path, err)
	}
	return nil
}
