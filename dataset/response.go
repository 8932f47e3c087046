package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
)

// responseFault returns what, other than gaps, keeps a column from being all numbers or all words.
func responseFault(c *encode.Column, n encode.Census) *encode.Fault {
	if c.Text || c.IsCategory(n) {
		return nil
	}
	return c.NumberFault(n)
}

// hasNumberAmongClasses reports a model with classes such as 1, 2 and 3+, whose labels are names even if all are numbers.
func (o *Options) hasNumberAmongClasses() bool {
	return o.Model != nil && slices.ContainsFunc(o.Model.ClassNames, cells.LooksNumeric)
}

// setResponse gives d a column that has neither faults nor gaps.
func (d *Data) setResponse(c *encode.Column, n encode.Census, o *Options) {
	if d.Y, d.ClassNames = c.Values, nil; n.Words == 0 && !o.hasNumberAmongClasses() {
		if c.Text {
			c.Groups() // numbers keep their values, and so their order
		}
		return
	}
	var merged []string
	if d.ClassNames, merged = c.Classes(); merged != nil {
		d.notef("labels that differ only in letter case, such as %s, are one class", listNames(merged))
	}
}

// dropEmptyClasses forgets the words that only dropped rows had.
func (d *Data) dropEmptyClasses() {
	if d.ClassNames == nil {
		return
	}
	classes := slices.Compact(slices.Sorted(slices.Values(d.Y)))
	for k, class := range classes {
		d.ClassNames[k] = d.ClassNames[int(class)]
	}
	d.ClassNames = d.ClassNames[:len(classes)]
	for i, class := range d.Y {
		k, _ := slices.BinarySearch(classes, class)
		d.Y[i] = float64(k)
	}
}

// renumberClasses makes data.Y count in the given names.
func renumberClasses(data *Data, names []string) error {
	index, numbers := newNameIndex(names), make([]float64, len(data.ClassNames))
	for old, name := range data.ClassNames {
		number, found := index.find(name)
		if !found {
			return fmt.Errorf("the class %.40q is not one of the model's: %s", name, listNames(names))
		}
		numbers[old] = float64(number)
	}
	for i, old := range data.Y {
		data.Y[i] = numbers[int(old)]
	}
	data.ClassNames = slices.Clone(names)
	return nil
}

// settleResponse applies the options about the response to data, which has the
// one from its own file, if any.
func (in *input) settleResponse(data *Data, rows int) error {
	o := in.options
	if data.name = in.name; o.Response == SkipResponse {
		data.Y, data.ClassNames = nil, nil
		return nil
	}
	if o.Labels != "" {
		if data.Y != nil {
			data.notef("the response comes from %s, not from the file's own labels", o.Labels)
		}
		if err := data.readLabels(in.ctx, o, rows); err != nil {
			return err
		}
	}

	var err error
	switch {
	case data.Y == nil && o.Response == RequireResponse:
		err = errors.New("the file holds a matrix and no response: give one with --labels FILE")
	case o.Model == nil || data.Y == nil:
	case data.ClassNames == nil:
		if len(o.Model.ClassNames) > 0 {
			data.notef("the labels are numbers, but the model's were words, so they are taken to count from 0 in %s", listNames(o.Model.ClassNames))
		}
	case len(o.Model.ClassNames) == 0:
		err = fmt.Errorf("the labels are words (%s), but the model's were numbers", listNames(data.ClassNames))
	default:
		err = renumberClasses(data, o.Model.ClassNames)
	}
	if err != nil {
		return in.explain(err)
	}
	return nil
}
