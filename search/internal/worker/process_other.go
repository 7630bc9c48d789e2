//go:build !linux

package worker

import (
	"os"
	"syscall"
)

func executable() (string, error) { return os.Executable() }

// dieWithParent has no help from the kernel here. An orphan ends at its next heartbeat.
func dieWithParent() *syscall.SysProcAttr { return nil }
