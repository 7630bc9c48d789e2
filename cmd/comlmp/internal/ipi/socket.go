package ipi

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"syscall"

	"github.com/comlmp/comlmp/internal/fault"
)

// maxPathLength is the room in a Unix socket's address on Linux.
const maxPathLength = 107

// socket listens in a folder that only this user can enter, as the protocol has no other way to
// keep strangers out.
type socket struct {
	net.Listener
	// madeFolder is the folder if it has to go with the socket.
	madeFolder string
}

func listen(path string) (*socket, error) {
	if len(path) > maxPathLength {
		return nil, fault.Input("socket %s has a path of over %d bytes; choose a shorter one", path, maxPathLength)
	}
	s, folder := &socket{}, filepath.Dir(path)
	err := os.Mkdir(folder, 0o700)
	switch {
	case err == nil:
		s.madeFolder = folder
	case !errors.Is(err, fs.ErrExist):
		return nil, fault.Input("socket %s: %w; choose another place", path, err)
	case !isPrivate(folder):
		return nil, fault.Input("socket %s would be in a folder that is open to other users; "+
			"name a new folder, as in /tmp/ipi_run1/socket", path)
	}
	if s.Listener, err = net.Listen("unix", path); errors.Is(err, syscall.EADDRINUSE) {
		return nil, fault.Input("socket %s exists; remove it if no search is using it", path)
	} else if err != nil {
		return nil, errors.Join(err, s.removeFolder())
	}
	return s, nil
}

func isPrivate(folder string) bool {
	info, err := os.Lstat(folder)
	if err != nil || !info.IsDir() || info.Mode().Perm()&0o077 != 0 {
		return false
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid()
}

// Close stops listening and removes the socket.
func (s *socket) Close() error {
	return errors.Join(s.Listener.Close(), s.removeFolder())
}

func (s *socket) removeFolder() error {
	if s.madeFolder == "" {
		return nil
	}
	return os.Remove(s.madeFolder)
}
