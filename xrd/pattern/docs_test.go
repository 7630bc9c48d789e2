package pattern

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd/pattern/internal/table"
)

func TestManualHasTheTablesOfTheCode(t *testing.T) {
	var page []byte
	for _, name := range []string{"scan-files.md", "limits.md"} {
		page = append(page, testenv.Must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", name)))...)
	}
	holds := map[[2]bool]string{{true, false}: "scans", {false, true}: "peaks", {true, true}: "scans, peaks"}
	formatRows, anodeRows := "---|\n", "---|\n"
	for _, f := range Formats() {
		formatRows += fmt.Sprintf("| %s | %s | %s |\n", f.Name, strings.Join(f.Extensions, " "), holds[[2]bool{f.Scans, f.Peaks}])
	}
	for _, a := range anodes {
		anodeRows += fmt.Sprintf("| %s | %v | %v | %v |\n", a.symbol, a.alpha1, a.alpha2, a.beta)
	}
	wanted := []string{formatRows + "\n", anodeRows + "\n"}
	for _, limit := range []any{
		fmt.Sprint(maxFileSize>>20, " MiB"), fmt.Sprint(maxUnpackedSize>>20, " MiB"),
		maxPoints, maxScans, maxPeaks, table.MaxColumns, maxElements, maxNesting,
	} {
		wanted = append(wanted, fmt.Sprintf("| %v |\n", limit))
	}
	for _, want := range wanted {
		if !strings.Contains(strings.ReplaceAll(string(page), ",000", "000"), want) {
			t.Errorf("the manual lacks:\n%s", want)
		}
	}
}
