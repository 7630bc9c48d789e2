//go:build !linux

package lmp

import "os"

func anonymousFile() (file *os.File, path string, ok bool) { return nil, "", false }
