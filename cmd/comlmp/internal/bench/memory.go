package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// childrenPeakMB returns the largest peak resident size among the live children of this process, or
// 0 without Linux's /proc. getrusage would not do: it keeps one peak for all the children there ever were.
func childrenPeakMB() (largest float64) {
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		pids, _ := os.ReadFile(list) // threads and children may end meanwhile
		for _, pid := range strings.Fields(string(pids)) {
			status, _ := os.ReadFile(filepath.Join("/proc", pid, "status"))
			_, rest, _ := strings.Cut(string(status), "VmHWM:")
			var kib float64
			if _, err := fmt.Sscan(rest, &kib); err == nil {
				largest = max(largest, kib*1024/1e6)
			}
		}
	}
	return largest
}
