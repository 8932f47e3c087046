package unchecked

import (
	"reflect"
	"testing"

	"github.com/lariat-go/lariat/kernels"
)

func TestTheMirrorsHaveTheKernelsFields(t *testing.T) {
	for mirror, original := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[columns](): reflect.TypeFor[kernels.Columns](),
		reflect.TypeFor[vector]():  reflect.TypeFor[kernels.Vector](),
	} {
		if mirror.NumField() != original.NumField() {
			t.Fatalf("%v has %d fields, and its mirror %d", original, original.NumField(), mirror.NumField())
		}
		for k := range mirror.NumField() {
			if got, want := mirror.Field(k), original.Field(k); got.Name != want.Name || got.Type != want.Type {
				t.Errorf("%v has %s %v, and its mirror %s %v", original, want.Name, want.Type, got.Name, got.Type)
			}
		}
	}
}

func TestPartsAddUp(t *testing.T) {
	c := Columns(4, []int64{0, 3, 7}, []int32{0, 2, 3, 0, 1, 2, 3}, []float64{1, 2, 3, 4, 5, 6, 7})
	x := []float64{1, 10, 100, 1000}
	for j, want := range []float64{3201, 7654} {
		v := c.Column(j)
		for cut := range v.Len() + 1 {
			head, headRow := Part(v, 0, cut)
			tail, tailRow := Part(v, cut, v.Len())
			if got := kernels.Dot(head, x[headRow:]) + kernels.Dot(tail, x[tailRow:]); got != want {
				t.Errorf("column %d cut at %d gives %v, want %v", j, cut, got, want)
			}
		}
	}
}
