package lmp

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// anonymousFile returns a file in memory and a path that opens it anew.
func anonymousFile() (file *os.File, path string, ok bool) {
	fd, err := unix.MemfdCreate("comlmp", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, "", false
	}
	path = "/proc/self/fd/" + strconv.Itoa(fd)
	file = os.NewFile(uintptr(fd), path)
	if _, err := os.Stat(path); err != nil { // a container may have no /proc
		_ = file.Close()
		return nil, "", false
	}
	return file, path, true
}
