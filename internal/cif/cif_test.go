package cif

import (
	"slices"
	"strings"
	"testing"
)

const awkward = `A title that does not belong here
# a comment
DATA_first
_Cell.Length_A 4.9(2) # trailing
_quoted 'it's a "dog"' _double "a 'b' c"
_hash a#b
_unquoted F m -3 m
_unknown ?
_field
;line one
 ; data_not_a_block
;
loop_ _id _op
1 x, y, z
2 '-x, -y, -z' 3
"loop_"
loop_ _broken _too 1 2 3
_twice 1 _twice 2 _again 1 _again 1
data_second
_quoted 'never closed
`

const cif2 = "#\\#CIF_2.0\ndata_x\n_list [1 ['a ]' 2]] _long '''a\n'b'''\n_after 1\n"

func TestParse(t *testing.T) {
	blocks, err := Parse(awkward)
	more, err2 := Parse(cif2)
	if err != nil || err2 != nil || len(blocks) != 2 || blocks[0].Name != "first" {
		t.Fatal(blocks, err, err2)
	}
	blocks = append(blocks, more...)
	for i, items := range []map[string]string{
		{
			"_cell_length_a": "4.9(2)", "_quoted": `it's a "dog"`, "_double": "a 'b' c", "_hash": "a#b", "_unquoted": "F m -3 m",
			"_unknown": "", "_absent": "", "_field": "line one\n ; data_not_a_block", "_again": "1",
		},
		{"_quoted": "never closed"},
		{"_list": "[1 ['a ]' 2]]", "_long": "a\n'b", "_after": "1"},
	} {
		for tag, want := range items {
			if got := blocks[i].Text(tag); got != want {
				t.Errorf("%s is %q, want %q", tag, got, want)
			}
		}
	}
	if got, err := blocks[0].Column("_absent", "_op"); err != nil || !slices.Equal(got, []Value{{Text: "x, y, z", Line: 14}, {Text: "-x, -y, -z", Line: 15}, {Text: "loop_", Line: 16}}) {
		t.Errorf("the loop holds %v, %v", got, err)
	}
	for tag, cause := range map[string]string{"_too": "line 17: this loop has 3 values", "_twice": "line 18: _twice appears a second time"} {
		if _, err := blocks[0].Column(tag); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", tag, err)
		}
	}
	if _, err := Parse("data_x\n_a\n;open"); err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Errorf("an open text field gives %v", err)
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"4.913(2)": 4.913, "-.25": -0.25, "1.5e2(3)": 150, "1.5(3)E2": 150, "90.": 90} {
		if got, ok := Number(text); !ok || got != want {
			t.Errorf("%s: got %g, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "4,9", "4.9(2", "4.9(2)1", "(2)", "NaN", "1(x)"} {
		if _, ok := Number(text); ok {
			t.Errorf("%q passes for a number", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{awkward, cif2, "data_x", "loop_", "a' b\" c", "_tag", "\n;\n", "Å²"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = Parse(text)
		// As a name or a value, the same text must stay a name or a value.
		blocks, err := Parse("data_" + BlockName(text) + "\n_a " + Quote(text) + "\n_b 1\n")
		if err != nil || len(blocks) != 1 || len(blocks[0].columns) != 2 || blocks[0].Text("_b") != "1" {
			t.Errorf("%s escapes: %v, %v", Quote(text), blocks, err)
		}
	})
}
