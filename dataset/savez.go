package dataset

import (
	"archive/zip"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/internal/npy"
)

// savedArray is one of the arrays that numpy.savez wrote.
type savedArray struct {
	name  string
	file  *zip.File
	shape []int64 // nil if it is a scalar, or cannot be read
}

func (a savedArray) isVector() bool {
	return len(a.shape) == 1 || len(a.shape) == 2 && a.shape[1] == 1
}

// savedArrays is the arrays that have not yet been given a role.
type savedArrays []savedArray

// take removes and returns the array that fits, if there is exactly one.
func (s *savedArrays) take(fits func(savedArray) bool) *savedArray {
	k := slices.IndexFunc(*s, fits)
	if k < 0 || slices.ContainsFunc((*s)[k+1:], fits) {
		return nil
	}
	taken := (*s)[k]
	*s = slices.Delete(*s, k, k+1)
	return &taken
}

// takeNamed prefers the exact name to one in another letter case, and earlier names to later ones.
func (s *savedArrays) takeNamed(names ...string) *savedArray {
	for _, name := range names {
		if a := s.take(func(a savedArray) bool { return a.name == name }); a != nil {
			return a
		}
		if a := s.take(func(a savedArray) bool { return fold(a.name) == fold(name) }); a != nil {
			return a
		}
	}
	return nil
}

func (s savedArrays) String() string {
	var names []string
	for _, a := range s {
		names = append(names, a.name)
	}
	return listNames(names)
}

// holdsNamedArrays reports whether --target and --ignore choose among the arrays of numpy.savez.
func (in *input) holdsNamedArrays() bool {
	return in.archive != nil && in.format == NPZ && !in.archive.holdsSparseMatrix()
}

// readSavez reads a matrix, and a response if there is one, from the arrays of numpy.savez.
func (in *input) readSavez() (*Data, error) {
	arrays := in.listArrays()
	if in.side != nil && len(arrays) > 1 {
		return nil, fmt.Errorf("the archive holds several arrays (%s): save the one that is meant with numpy.save", arrays)
	}
	data := &Data{IndexBase: 1}
	matrix, response, err := in.options.chooseArrays(&arrays, data)
	if err != nil {
		return nil, err
	}
	if len(arrays) > 0 {
		data.notef("the matrix is the array %q, and these are left out: %s", matrix.name, arrays)
	}
	if err := in.readArray(matrix, func(array *npy.Reader) error { return in.readArrayInto(data, array) }); err != nil {
		return nil, err
	}
	if response == nil || in.options.Response == SkipResponse || in.options.Labels != "" {
		return data, nil
	}
	rows, _ := data.X.Dims()
	data.Target = response.name
	return data, in.readArray(response, func(array *npy.Reader) error {
		if array.Len != int64(rows) || !slices.Contains(array.Shape, array.Len) {
			return fmt.Errorf("the response has the shape %v, but needs one value for each of the %d rows of %q", array.Shape, rows, matrix.name)
		}
		return in.readResponseArray(array, data)
	})
}

func (in *input) listArrays() (arrays savedArrays) {
	for _, f := range in.archive.files {
		a := savedArray{name: strings.TrimSuffix(f.Name, ".npy"), file: f}
		// A fault matters only in an array that is used, and shows again then.
		if content, err := f.Open(); err == nil {
			if array, err := npy.NewReader(content); err == nil {
				a.shape = array.Shape
			}
			content.Close()
		}
		arrays = append(arrays, a)
	}
	return arrays
}

func (in *input) readArray(a *savedArray, read func(*npy.Reader) error) error {
	array, err := in.openArray(a.file)
	if err == nil {
		err = read(array)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", a.file.Name, err)
	}
	return nil
}

// chooseArrays takes the matrix and the response, which may be nil, out of arrays.
func (o *Options) chooseArrays(arrays *savedArrays, data *Data) (matrix, response *savedArray, err error) {
	all := arrays.String()
	for _, name := range o.Ignore {
		if arrays.takeNamed(name) == nil {
			return nil, nil, fmt.Errorf("--ignore %.60q is not one of the arrays: %s", name, all)
		}
	}
	if rest := slices.Clone(*arrays); rest.takeNamed("data") != nil && rest.takeNamed("indptr", "row", "coords") != nil {
		return nil, nil, fmt.Errorf("the arrays (%s) seem to be the parts of a sparse matrix: save it with scipy.sparse.save_npz", all)
	}
	known := ""
	if o.Model != nil {
		known = o.Model.Target
	}
	switch {
	case o.Target != "":
		if response = arrays.takeNamed(o.Target); response == nil {
			return nil, nil, fmt.Errorf("--target %.60q is not one of the arrays: %s", o.Target, all)
		}
	case len(*arrays) > 1:
		response = arrays.takeNamed(known, "y", "target", "label", "labels")
	}

	matrix = arrays.takeNamed("X")
	if matrix == nil {
		matrix = arrays.take(func(a savedArray) bool { return len(a.shape) == 2 && !a.isVector() || len(*arrays) == 1 })
	}
	if matrix == nil {
		return nil, nil, fmt.Errorf("it is not clear which of the arrays (%s) is the matrix: name it X, or leave others out with --ignore", all)
	}
	if response != nil || o.Labels != "" || o.Response == SkipResponse || len(*arrays) == 0 {
		return matrix, response, nil
	}
	if len(*arrays) == 1 {
		response = arrays.take(savedArray.isVector)
	}
	switch {
	case response != nil:
		data.notef("the response is taken to be the array %q, since there is no other", response.name)
	case o.Response == RequireResponse:
		err = fmt.Errorf("no array is named y, target or label: choose the response with --target, or give --labels FILE; the arrays are %s", all)
	}
	return matrix, response, err
}

// readResponseArray reads numbers or class words.
func (in *input) readResponseArray(array *npy.Reader, data *Data) error {
	if array.Strings() {
		labels := &sideFile{kind: rowResponse, data: data, name: "the response"}
		err := labels.collectWords(in, array)
		if err == nil {
			_, err = labels.labels(in.options)
		}
		return err
	}
	data.Y = make([]float64, array.Len)
	for i := range data.Y {
		var err error
		if data.Y[i], err = nextFinite(array, i, 0); err != nil {
			return err
		}
	}
	return array.Finish()
}
