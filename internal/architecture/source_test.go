package architecture

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

const module = "github.com/comlmp/comlmp/"

// sourceFile is a Go file that is no test, for any platform.
type sourceFile struct {
	*ast.File
	path string // from the root of the module
}

// pkg returns the import path of the file's package within the module.
func (f sourceFile) pkg() string { return path.Dir(f.path) }

func (f sourceFile) imports() (paths []string) {
	for _, spec := range f.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	return paths
}

func isInternal(importPath string) bool { return strings.Contains("/"+importPath+"/", "/internal/") }

// sourceFiles parses the module.
func sourceFiles(t *testing.T) (files []sourceFile) {
	root := os.DirFS(testenv.Root(t))
	testenv.Check(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && !inModule(root, name):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text := testenv.Must(fs.ReadFile(root, name))
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
		files = append(files, sourceFile{file, name})
		return err
	}))
	return files
}

// inModule follows the go command's rule for ./....
func inModule(root fs.FS, dir string) bool {
	name := path.Base(dir)
	_, err := fs.Stat(root, path.Join(dir, "go.mod"))
	return err != nil && name != "testdata" && name[0] != '.' && name[0] != '_'
}
