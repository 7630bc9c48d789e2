package worker

import (
	"os"
	"syscall"
)

// executable finds this program even if its file was deleted or replaced during a long run.
func executable() (string, error) {
	const self = "/proc/self/exe"
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	running, _ := os.Stat(self)
	if named, err := os.Stat(path); err == nil && os.SameFile(running, named) {
		return path, nil // top then shows the program's name
	}
	return self, nil
}

func dieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
