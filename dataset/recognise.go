package dataset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/parquet"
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

// signatures lists how the binary formats start, apart from zip archives.
var signatures = map[Format]string{CSC: cscfile.Magic, NPY: npy.Magic, Parquet: parquet.Magic + "\x15"}

func (f Format) isBinary() bool { return signatures[f] != "" || f == NPZ || f == XLSX }

var errEmpty = errors.New("the file is empty")

// recognise sets in.format, and decodes the content if it is text.
func (in *input) recognise() error {
	head, err := in.head()
	if err != nil {
		return err
	}
	if len(head) == 0 {
		return errEmpty
	}
	in.format = in.options.Format
	for format, start := range signatures {
		if in.format == "" && bytes.HasPrefix(head, []byte(start)) {
			in.format = format
		}
	}
	switch {
	case in.format == NPZ || in.format == XLSX:
		in.archive, err = in.openZip()
		return err
	case in.format.isBinary():
		return nil
	case in.format == "":
		if err := refuseForeignFile(head); err != nil {
			return err
		}
	}

	extension, _ := splitExtensions(in.name)
	named := formatsByExtension[extension]
	if err := in.decodeText(); err != nil {
		if named.isBinary() || extension == ".parquet" || extension == ".xlsx" {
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
		err = cmp.Or(err, refuseForeignText(head))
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
	case Parquet:
		data, err = in.readParquet()
	case XLSX:
		data, err = in.readWorkbook()
	}
	if err != nil {
		return nil, err
	}
	in.folder.note(data)
	if in.archive != nil || in.format == Parquet {
		in.advance(max(in.size-in.stored, 0)) // some parts are never read
	}
	data.Format = in.format
	return data, nil
}

// checkOptionsApply refuses options that the format would silently disregard.
func (in *input) checkOptionsApply() error {
	if in.options.Sheet != "" && in.format != XLSX {
		return fmt.Errorf("--sheet chooses a sheet of a workbook, but the format is %s", in.format)
	}
	if o := in.options; !in.format.isTable() && !in.holdsNamedArrays() && (o.Target != "" && in.format != CSC || len(o.Ignore) > 0) {
		return fmt.Errorf("--target and --ignore choose columns of a table, but the format is %s", in.format)
	}
	if flag := in.options.columnFlag(); !in.format.isTable() && flag != "" && flag != "--target" && flag != "--ignore" {
		return fmt.Errorf("%s chooses columns of a table, but the format is %s", flag, in.format)
	}
	return nil
}
