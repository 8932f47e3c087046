package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lariat-go/lariat/internal/cscfile"
	"github.com/lariat-go/lariat/internal/npy"
)

var formatsByExtension = map[string]Format{
	".svm": LIBSVM, ".libsvm": LIBSVM, ".svmlight": LIBSVM,
	".csv": CSV, ".tsv": CSV,
	".mtx": MatrixMarket, ".npy": NPY, ".npz": NPZ, ".csc": CSC,
}

// splitExtensions returns the extension that names path's format, and the
// compression that a further one names.
func splitExtensions(path string) (string, *compression) {
	path = strings.ToLower(path)
	for k, c := range compressions {
		if stem, found := strings.CutSuffix(path, c.extension); found {
			return filepath.Ext(stem), &compressions[k]
		}
	}
	return filepath.Ext(path), nil
}

// signatures lists how binary files start, including some that are mistaken for data.
var signatures = []struct {
	start  string
	format Format
	advice string
}{
	{start: cscfile.Magic, format: CSC},
	{start: npy.Magic, format: NPY},
	{start: "PK\x03\x04", format: NPZ},
	{start: "PK\x05\x06", format: NPZ},
	{start: "\xd0\xcf\x11\xe0", advice: "this is an Excel workbook or another Office file: save it as CSV"},
	{start: "PAR1\x15", advice: "this is a Parquet file: save it as CSV"},
	{start: "\x89HDF", advice: "this is an HDF5 file: save the matrix as .npy or .npz"},
	{start: "version https://git-lfs", advice: "this is a Git LFS pointer: fetch the data with git lfs pull"},
}

// recognise sets in.format, and decodes the content if it is text.
func (in *input) recognise() error {
	head, err := in.head()
	if err != nil {
		return err
	}
	if len(head) == 0 {
		return errors.New("the file is empty")
	}
	in.format = in.options.Format
	for _, s := range signatures {
		if in.format == "" && bytes.HasPrefix(head, []byte(s.start)) {
			if s.advice != "" {
				return errors.New(s.advice)
			}
			in.format = s.format
		}
	}
	if in.format == CSC || in.format == NPY || in.format == NPZ {
		return nil
	}

	extension, _ := splitExtensions(in.name)
	named := formatsByExtension[extension]
	if err := in.decodeText(); err != nil {
		if named == CSC || named == NPY || named == NPZ {
			return fmt.Errorf("the file is damaged, or is not %s: it does not start as one does", extension)
		}
		return err
	}
	if in.format == "" && (in.options.Delimiter != 0 || in.options.remembered().Delimiter == ":") {
		in.format = CSV
	}
	if in.format == "" {
		head, err = in.head()
		in.format = recogniseText(head, named, in.options.columnFlag() != "")
	}
	return err
}

// parse reads the content in its format.
func (in *input) parse() (data *Data, err error) {
	if err := in.checkOptionsApply(); err != nil {
		return nil, err
	}
	switch in.format {
	case LIBSVM:
		data, err = in.readLIBSVM()
	case CSV:
		data, err = in.readTable()
	case MatrixMarket:
		data, err = in.readMatrixMarket()
	case NPY:
		data, err = in.readNPY()
	case NPZ:
		data, err = in.readNPZ()
	case CSC:
		data, err = in.readCSC()
	}
	if err != nil {
		return nil, err
	}
	data.Format = in.format
	return data, nil
}

// checkOptionsApply refuses options that the format would silently disregard.
func (in *input) checkOptionsApply() error {
	if o := in.options; !in.format.isTable() && (o.Target != "" && in.format != CSC || len(o.Ignore) > 0) {
		return fmt.Errorf("--target and --ignore choose columns of a table, but the format is %s", in.format)
	}
	if flag := in.options.columnFlag(); !in.format.isTable() && flag != "" && flag != "--target" {
		return fmt.Errorf("%s chooses columns of a table, but the format is %s", flag, in.format)
	}
	return nil
}
