package lmp

import (
	"os"
	"testing"
)

func TestTemporaryFilesAreRemoved(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	set := &fileSet{paths: map[string]string{}}
	if err := set.addTemporary("name", "contents"); err != nil {
		t.Fatal(err)
	}
	if text, err := os.ReadFile(set.paths["name"]); string(text) != "contents" {
		t.Errorf("read %q, %v", text, err)
	}
	set.close()
	if left, _ := os.ReadDir(os.TempDir()); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
