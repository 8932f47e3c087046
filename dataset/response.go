package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// responseReader collects a response that is either all numbers or all words.
type responseReader struct {
	numbers    *numberReader
	values     []float64
	words      []string // in order of appearance, which values count in
	classOf    map[string]int
	multiclass bool
	// firstLine holds the cell that settled which kind it is.
	firstLine int
}

func newResponseReader(numbers *numberReader, o *Options) *responseReader {
	return &responseReader{numbers: numbers, classOf: map[string]int{}, multiclass: o.Multiclass}
}

func (r *responseReader) add(cell string, line int) error {
	if len(r.values) == 0 {
		r.firstLine = line
	}
	if r.words == nil {
		v, err := r.numbers.read(cell, line)
		if err == nil {
			r.values = append(r.values, v)
		}
		if word := cleanCell(cell); err == nil || len(r.values) > 0 || isMissing(word) || looksNumeric(word) {
			return err
		}
	}

	word := unguard(cleanCell(cell))
	class, known := r.classOf[word]
	switch {
	case known:
	case isMissing(word):
		return errMissing
	case looksNumeric(word):
		return fmt.Errorf("the response mixes numbers and words: %.40q here, and %.40q on line %d", word, r.words[0], r.firstLine)
	case len(r.words) == 2 && !r.multiclass:
		return fmt.Errorf("%.40q is a third class, after %s; the response must be numbers or two classes, unless the loss is multinomial", word, listNames(r.words))
	default:
		class, r.words = len(r.words), append(r.words, strings.Clone(word))
		r.classOf[r.words[class]] = class
	}
	r.values = append(r.values, float64(class))
	return nil
}

// store puts the response in data, with any classes in alphabetical order.
func (r *responseReader) store(data *Data) error {
	data.Y, data.ClassNames = r.values, r.words
	if r.words == nil {
		return nil
	}
	return renumberClasses(data, slices.SortedFunc(slices.Values(r.words), func(a, b string) int {
		return cmp.Or(cmp.Compare(fold(a), fold(b)), cmp.Compare(a, b))
	}))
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
	if o.Response == SkipResponse {
		data.Y, data.ClassNames = nil, nil
		return nil
	}
	if o.Labels != "" {
		labels, err := readVector(in.ctx, o.Labels, o, asLabels(rows, o))
		if err != nil {
			return err
		}
		if len(labels.Y) != rows {
			return in.explain(fmt.Errorf("there are %d rows, but %s has %d labels", rows, o.Labels, len(labels.Y)))
		}
		if data.Y != nil {
			data.notef("the response comes from %s, not from the file's own labels", o.Labels)
		}
		data.Y, data.ClassNames = labels.Y, labels.ClassNames
	}

	var err error
	switch {
	case data.Y == nil && o.Response == RequireResponse:
		err = errors.New("the file holds a matrix and no response: give one with --labels FILE")
	case o.Model == nil || data.ClassNames == nil:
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
