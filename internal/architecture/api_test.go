package architecture

import (
	"flag"
	"go/ast"
	"go/types"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

const apiFile = "testdata/api.txt"

var update = flag.Bool("update", false, "rewrite "+apiFile)

func publicFiles(t *testing.T) []sourceFile {
	return slices.DeleteFunc(sourceFiles(t), func(f sourceFile) bool { return isInternal(f.pkg()) || f.Name.Name == "main" })
}

func TestAPIIsAsListed(t *testing.T) {
	var exported []string
	for _, f := range publicFiles(t) {
		for _, line := range declarations(f.File) {
			exported = append(exported, f.pkg()+": "+line+"\n")
		}
	}
	slices.Sort(exported)
	if *update {
		testenv.Check(t, os.WriteFile(apiFile, []byte(strings.Join(exported, "")), 0o666))
	}
	listed := slices.Collect(strings.Lines(string(testenv.Must(os.ReadFile(apiFile)))))
	for _, line := range listed {
		if !slices.Contains(exported, line) {
			t.Errorf("this is promised to users, but is gone or has changed:\n%s", line)
		}
	}
	for _, line := range exported {
		if !slices.Contains(listed, line) {
			t.Errorf("this is new; unexport it, or promise it with -update:\n%s", line)
		}
	}
}

// TestAPIHasNoInternalTypes keeps all that is promised within the listing.
func TestAPIHasNoInternalTypes(t *testing.T) {
	for _, f := range publicFiles(t) {
		api := strings.Join(declarations(f.File), "\n")
		for _, imported := range f.imports() {
			if isInternal(imported) && strings.Contains(api, path.Base(imported)+".") {
				t.Errorf("an exported declaration in %s names %s", f.path, imported)
			}
		}
	}
}

// declarations has a line for each exported function, method, type, field, constant and variable.
func declarations(file *ast.File) (lines []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			lines = append(lines, function(n)...)
		case *ast.TypeSpec:
			lines = append(lines, typeAndFields(n)...)
		case *ast.ValueSpec:
			lines = append(lines, values(n)...)
		default:
			return true
		}
		return false
	})
	return lines
}

func function(f *ast.FuncDecl) []string {
	receiver := ""
	if f.Recv != nil {
		receiver = typeList(f.Recv) + " "
	}
	if !f.Name.IsExported() || receiver != "" && !ast.IsExported(strings.TrimLeft(receiver, "(*")) {
		return nil
	}
	line := "func " + receiver + f.Name.Name + typeList(f.Type.Params)
	if results := f.Type.Results; results.NumFields() == 1 {
		line += " " + types.ExprString(results.List[0].Type)
	} else if results != nil {
		line += " " + typeList(results)
	}
	return []string{line}
}

// typeList leaves out the names, which are free to change.
func typeList(list *ast.FieldList) string {
	var all []string
	for _, field := range list.List {
		all = append(all, slices.Repeat([]string{types.ExprString(field.Type)}, max(1, len(field.Names)))...)
	}
	return "(" + strings.Join(all, ", ") + ")"
}

func typeAndFields(spec *ast.TypeSpec) []string {
	if !spec.Name.IsExported() {
		return nil
	}
	head := "type " + spec.Name.Name + " "
	if spec.Assign.IsValid() {
		head += "= "
	}
	structure, ok := spec.Type.(*ast.StructType)
	if !ok {
		return []string{head + types.ExprString(spec.Type)}
	}
	lines := []string{head + "struct"}
	for _, field := range structure.Fields.List {
		rest := types.ExprString(field.Type)
		if field.Tag != nil { // the keys of JSON are promised too
			rest += " " + field.Tag.Value
		}
		if field.Names == nil {
			lines = append(lines, head+"struct, embedded "+rest)
		}
		for _, name := range field.Names {
			if name.IsExported() {
				lines = append(lines, head+"struct, "+name.Name+" "+rest)
			}
		}
	}
	return lines
}

func values(spec *ast.ValueSpec) (lines []string) {
	for i, name := range spec.Names {
		if !name.IsExported() {
			continue
		}
		line := "value " + name.Name
		if spec.Type != nil {
			line += " " + types.ExprString(spec.Type)
		}
		if i < len(spec.Values) {
			line += " = " + types.ExprString(spec.Values[i])
		}
		lines = append(lines, line)
	}
	return lines
}
