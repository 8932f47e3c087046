package dataset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// folder is a data set in several files, as Spark, Dask and Arrow write one.
type folder struct {
	in    *input
	path  string
	names []string // of the parts, within the folder and with slashes, in order
	// current is the part being read, which is names[len(linesBefore)-1].
	current *input
	// linesBefore has, for each part so far, the lines in those before it.
	linesBefore []int
	notes       []string
}

// openFolder finds the format of a folder from its first part.
func (in *input) openFolder(path string) error {
	f := &folder{in: in, path: path}
	in.folder, in.size = f, 0
	in.cleanup = append(in.cleanup, f.closePart)
	if err := f.list(); err != nil {
		return err
	}
	if found, err := f.next(0); err != nil {
		return err
	} else if !found {
		return errors.New("this is a directory with no part files of data")
	}
	switch in.format = f.current.format; {
	case in.format != CSV && in.format != Parquet && in.format != LIBSVM:
		return fmt.Errorf("only delimited text, Parquet and LIBSVM are read in parts, but %s is %s: pass one file", f.current.name, in.format)
	case in.format != Parquet && slices.ContainsFunc(f.names, func(name string) bool { return strings.Contains(name, "/") }):
		return errors.New("only Parquet is read from column=value folders: save it as that, or without partitions")
	case in.format == LIBSVM:
		in.filter(f.joinedText())
	}
	return nil
}

func (f *folder) list() error {
	err := fs.WalkDir(os.DirFS(f.path), ".", func(name string, entry fs.DirEntry, err error) error {
		base := path.Base(name)
		hidden := (base[0] == '.' || base[0] == '_') && !strings.Contains(base, "=") || isClutter(name)
		switch {
		case err != nil || name == ".":
			return cmp.Or(err, f.in.ctx.Err())
		case base == "_delta_log" || base == ".hoodie":
			return errors.New("this is a Delta or Hudi table, whose files may hold deleted rows: save it as plain Parquet")
		case base == "_temporary":
			return errors.New("the folder has a _temporary folder in it, so the job that writes it has not finished")
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir() && strings.Contains(base, "="):
			return nil
		}
		info, err := os.Stat(filepath.Join(f.path, name))
		if err == nil && !info.Mode().IsRegular() {
			err = fmt.Errorf("this is a directory, and %.60q in it is not a part file: pass one file", name)
		}
		if err == nil {
			f.names, f.in.size = append(f.names, name), f.in.size+info.Size()
		}
		return err
	})
	if err != nil {
		return err
	}
	slices.SortFunc(f.names, func(a, b string) int { return cmp.Or(cmp.Compare(sortKey(a), sortKey(b)), cmp.Compare(a, b)) })
	// To pool train.csv with test.csv would go unnoticed.
	kind := func(name string) string { return digits.ReplaceAllString(path.Ext(name), "") }
	if len(f.names) > 1 && slices.ContainsFunc(f.names, func(name string) bool {
		return !digits.MatchString(name) && !strings.Contains(name, "/") || kind(name) != kind(f.names[0])
	}) {
		return fmt.Errorf("this is a directory whose files are not numbered parts of one kind: pass one of them (%s)", listNames(f.names))
	}
	return nil
}

var digits = regexp.MustCompile(`\d+`)

// sortKey puts part.2 before part.10, by giving each number its length first.
func sortKey(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string {
		number = strings.TrimLeft(number, "0")
		return fmt.Sprintf("%03d%s", len(number), number)
	})
}

// next opens the next part that is not empty, given the lines in all the parts so far.
func (f *folder) next(lines int) (found bool, err error) {
	for len(f.linesBefore) < len(f.names) {
		f.closePart()
		name, o := f.names[len(f.linesBefore)], *f.in.options
		f.linesBefore = append(f.linesBefore, lines)
		before := f.in.stored
		o.Format = cmp.Or(f.in.format, o.Format)
		o.Progress = func(read, _ int64) { f.in.advance(before + read - f.in.stored) }
		f.current = &input{ctx: f.in.ctx, options: &o, name: name, size: -1}
		if err := f.current.open(filepath.Join(f.path, name)); err == nil {
			return true, nil
		} else if !errors.Is(err, errEmpty) {
			return false, f.current.explain(err)
		}
	}
	return false, nil
}

func (f *folder) closePart() {
	if f.current != nil {
		f.current.close()
		f.current = nil
	}
}

// locate turns a line of the whole into a part and its own line.
func (f *folder) locate(line int) (name string, own int) {
	k, _ := slices.BinarySearch(f.linesBefore, line)
	k = max(k-1, 0)
	return f.names[k], line - f.linesBefore[k]
}

// joinedText is the text of all the parts, each ending with a line end.
func (f *folder) joinedText() readerFunc {
	lines, midLine := 0, false
	return func(p []byte) (int, error) {
		for f.current != nil {
			n, err := f.current.r.Read(p)
			if n == 0 && err == io.EOF && midLine {
				n = copy(p, "\n")
			}
			if n > 0 {
				lines, midLine = lines+bytes.Count(p[:n], []byte{'\n'}), p[n-1] != '\n'
				return n, nil
			}
			if err == nil {
				continue
			} else if err != io.EOF {
				return 0, f.current.explain(err)
			}
			if found, err := f.next(lines); !found {
				f.closePart()
				return 0, cmp.Or(err, io.EOF)
			}
		}
		return 0, io.EOF
	}
}

// note tells which files were read.
func (f *folder) note(data *Data) {
	if f == nil {
		return
	}
	if data.Notes = append(data.Notes, f.notes...); len(f.names) > 1 {
		data.notef("read %d part files, in order from %.60q to %.60q", len(f.names), f.names[0], f.names[len(f.names)-1])
	}
}

// partitionOf returns the columns and values that a part's column=value folders stand for.
func partitionOf(name string) (columns, values []string) {
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text
	}
	folders := strings.Split(name, "/")
	for _, pair := range folders[:len(folders)-1] {
		column, value, _ := strings.Cut(pair, "=")
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		}
		columns, values = append(columns, unescape(column)), append(values, unescape(value))
	}
	return columns, values
}
