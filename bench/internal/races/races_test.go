package races

import (
	"strings"
	"testing"
)

func TestAQuarterOfEachRaceIsSetAsideOnOtherSets(t *testing.T) {
	tuning, err := Named(Tuning + "," + Alone)
	if err != nil {
		t.Fatal(err)
	}
	aside, err := Named(SetAside)
	if err != nil {
		t.Fatal(err)
	}
	tunedOn := map[string]bool{}
	for _, r := range tuning {
		for _, c := range r.cases {
			tunedOn[c.Set.Name] = true
		}
	}
	for k, r := range aside {
		if r.Name != tuning[k].Name+"-aside" || 3*len(r.cases) != len(tuning[k].cases) {
			t.Errorf("%s has %d cases, and %s has %d", r.Name, len(r.cases), tuning[k].Name, len(tuning[k].cases))
		}
		for _, c := range r.cases {
			if tunedOn[c.Set.Name] || tunedOn[strings.TrimSuffix(c.Set.Name, "-classes")] {
				t.Errorf("%s: %s is on a response that is tuned on", r.Name, c)
			}
		}
		if CheckTunable([]Race{tuning[k], r}) == nil {
			t.Errorf("%s may be tuned on", r.Name)
		}
	}
	if err := CheckTunable(tuning); err != nil {
		t.Error(err)
	}
}

func TestFamiliesSetAsideAreNotTunedOn(t *testing.T) {
	for _, dir := range []string{"", "real"} {
		t.Setenv("LARIAT_DATA", dir)
		named, err := Named(FamilyTuning+","+FamilyAside, Families()...)
		if err != nil {
			t.Fatal(err)
		}
		seen := map[string]bool{}
		for _, r := range named {
			if len(r.Entries(nil)) == 0 || r.Aside != (r.Name == FamilyAside) {
				t.Errorf("%s is empty, or wrongly set aside", r.Name)
			}
			for _, c := range r.cases {
				if seen[c.String()] {
					t.Errorf("%s occurs twice", c)
				}
				seen[c.String()] = true
			}
		}
	}
	if _, err := Named(FamilyTuning); err == nil {
		t.Error("a caller that cannot run the families was given them")
	}
}
