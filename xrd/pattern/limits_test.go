package pattern

import (
	"archive/zip"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

func claimingSize(size uint64) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	member, _ := w.CreateRaw(&zip.FileHeader{Name: "Data0/Profile0.txt", CompressedSize64: uint64(len(plain)), UncompressedSize64: size})
	_, _ = member.Write([]byte(plain))
	_ = w.Close()
	return b.String()
}

func TestLimitsRefuseInLittleMemory(t *testing.T) {
	huge := testenv.TempFile(t, "input", "")
	if err := os.Truncate(huge, maxFileSize+1); err != nil {
		t.Fatal(err)
	}
	for phrase, path := range map[string]string{
		"limit of 64 MiB":  huge,
		"limit of 128 MiB": testenv.TempFile(t, "input", claimingSize(maxUnpackedSize+1)),
		"damaged":          testenv.TempFile(t, "input", claimingSize(10)),
		"100 levels":       testenv.TempFile(t, "input", "<xrdMeasurements>"+strings.Repeat("<a>", 100_000)),
		"2000000 points":   testenv.TempFile(t, "input", raw3(packed(304, map[int]any{0: 304, 4: 1 << 30}))),
		"2000000 lines":    testenv.TempFile(t, "input", strings.Repeat("1\n", maxPoints+1)),
		"2000 columns":     testenv.TempFile(t, "input", strings.Repeat("1 ", 100_000)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ReadScan(path, ReadOptions{})
		runtime.ReadMemStats(&after)
		wantRefusal(t, err, phrase)
		if used := (after.TotalAlloc - before.TotalAlloc) >> 20; used > 32 {
			t.Errorf("refusing with %q allocates %d MiB", phrase, used)
		}
	}
}
