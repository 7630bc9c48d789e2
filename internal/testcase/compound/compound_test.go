package compound

import (
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/testenv"
)

// shell says that every atom of an element has this many nearest neighbours, from low to high Å away.
type shell struct {
	element   string
	count     int
	low, high float64
}

func TestFormulasAndBondLengths(t *testing.T) {
	silicate, sulfate := shell{"Si", 4, 1.58, 1.70}, shell{"S", 4, 1.45, 1.50}
	carbonate, phosphate := shell{"C", 3, 1.24, 1.30}, shell{"P", 4, 1.51, 1.57}
	for name, want := range map[string]struct {
		formula string
		shells  []shell
	}{
		"silicon":          {"Si8", []shell{{"Si", 4, 2.35, 2.36}}},
		"quartz":           {"Si3O6", []shell{silicate}},
		"cristobalite":     {"Si4O8", []shell{silicate}},
		"coesite":          {"Si16O32", []shell{silicate}},
		"barite":           {"Ba4S4O16", []shell{sulfate, {"Ba", 12, 2.75, 3.35}}},
		"anhydrite":        {"Ca4S4O16", []shell{sulfate, {"Ca", 8, 2.3, 2.6}}},
		"calcite":          {"Ca6C6O18", []shell{carbonate, {"Ca", 6, 2.35, 2.39}}},
		"aragonite":        {"Ca4C4O12", []shell{carbonate, {"Ca", 9, 2.38, 2.7}}},
		"dolomite":         {"Ca3Mg3C6O18", []shell{carbonate, {"Ca", 6, 2.37, 2.39}, {"Mg", 6, 2.07, 2.09}}},
		"spinel":           {"Mg8Al16O32", []shell{{"Mg", 4, 1.91, 1.93}, {"Al", 6, 1.92, 1.94}}},
		"diopside":         {"Ca4Mg4Si8O24", []shell{silicate, {"Mg", 6, 2.04, 2.13}, {"Ca", 8, 2.33, 2.73}}},
		"halite":           {"Na4Cl4", []shell{{"Na", 6, 2.81, 2.83}}},
		"sellaite":         {"Mg2F4", []shell{{"Mg", 6, 1.97, 2.01}}},
		"matlockite":       {"Pb2F2Cl2", []shell{{"F", 4, 2.52, 2.55}, {"Pb", 9, 2.52, 3.25}}},
		"titanium-carbide": {"Ti4C4", []shell{{"C", 6, 2.15, 2.17}}},
		"tungsten-carbide": {"WC", []shell{{"C", 6, 2.19, 2.21}}},
		"cementite":        {"Fe12C4", []shell{{"C", 6, 1.9, 2.15}}},
		"pyrite":           {"Fe4S8", []shell{{"Fe", 6, 2.25, 2.28}, {"S", 4, 2.14, 2.28}}},
		"scheelite":        {"Ca4W4O16", []shell{{"W", 4, 1.76, 1.80}, {"Ca", 8, 2.42, 2.50}}},
		"triphylite":       {"Li4Fe4P4O16", []shell{phosphate, {"Fe", 6, 2.05, 2.26}, {"Li", 6, 2.07, 2.20}}},
		"fluorapatite":     {"Ca10P6O24F2", []shell{phosphate, {"F", 3, 2.28, 2.33}}},
	} {
		s, err := Structure(name)
		if err != nil || s.Formula().String() != want.formula {
			t.Errorf("%s holds %v, want %s; %v", name, s.Formula(), want.formula, err)
		}
		for _, sh := range want.shells {
			for atom, around := range s.Neighbours(sh.high) {
				if s.Elements[atom].String() == sh.element && (len(around) != sh.count || around[0].Distance < sh.low) {
					t.Errorf("%s: want %v, got %v", name, sh, around)
					break
				}
			}
		}
	}
}

func TestThePapersCrystalsAreThePublishedOnes(t *testing.T) {
	for name, file := range map[string]string{"silicon": "si", "quartz": "quartz", "cristobalite": "cristobalite", "coesite": "coesite"} {
		want, err := format.ReadOne(testenv.Shared(t, "cases", "reference", file+".extxyz"), format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if s, _ := Structure(name); !crystal.Same(s, want.Structure, crystal.Tolerance{RMS: 0.005, Max: 0.01}) {
			t.Errorf("%s differs", name)
		}
	}
}
