package rundir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/fault"
)

// The locks are flock(2) locks, which end with their process however it dies, and which Linux
// passes on to an NFS server. Their files stay empty and are never removed.
const (
	// runLock is held exclusively by a process that runs all trials, and shared by shards.
	runLock = "run.lock"
	// resultsLock is held while the result files are written.
	resultsLock = "results.lock"
)

// lockPatience outlasts a process that only tests a lock, or that is dying.
const lockPatience = 500 * time.Millisecond

var errLocked = errors.New("locked")

// lock tries until ctx is done, and at least once. Closing the file releases the lock.
func lock(ctx context.Context, dir, name string, how int) (*os.File, error) {
	if err := os.MkdirAll(filepath.Join(dir, journalDir), 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, journalDir, name)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	for {
		switch err := syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB); {
		case err == nil:
			return file, nil
		case !errors.Is(err, syscall.EWOULDBLOCK) && !errors.Is(err, syscall.EINTR):
			_ = file.Close()
			return nil, fmt.Errorf("cannot lock %s: %w; put --out on a file system with locks", file.Name(), err)
		case ctx.Err() != nil:
			_ = file.Close()
			return nil, errLocked
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func cannotOpen(path string, err error) error {
	switch {
	case errors.Is(err, syscall.ELOOP):
		return fault.Input("%s is a symbolic link, which a run does not write through; copy the run with cp -rL", path)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return fault.Input("%w; make the run writable, or work on a copy", err)
	}
	return err
}

// claim takes a lock that only another writer of the same trials would hold for long.
func claim(dir, name string, how int) (*os.File, error) {
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	file, err := lock(ctx, dir, name, how)
	if errors.Is(err, errLocked) {
		return nil, fault.Input("%s is in use: another process is running these trials; wait for it or stop it", dir)
	}
	return file, err
}

// Running reports whether a process is running trials in dir.
func Running(dir string) bool {
	file, err := os.OpenFile(filepath.Join(dir, journalDir, runLock), os.O_RDWR, 0)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// RefuseWholeRun fails if a process is running all the trials of dir, and so owns its result files.
func RefuseWholeRun(dir string) error {
	file, err := claim(dir, runLock, syscall.LOCK_SH)
	if err != nil {
		return err
	}
	return file.Close()
}

// LockResults waits for the sole right to write the result files, and removes the drafts that a
// killed writer left.
func LockResults(ctx context.Context, dir string) (unlock func(), err error) {
	file, err := lock(ctx, dir, resultsLock, syscall.LOCK_EX)
	if errors.Is(err, errLocked) {
		err = context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	atomicfile.RemoveDrafts(dir)
	return func() { _ = file.Close() }, nil
}
