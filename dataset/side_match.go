package dataset

import (
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// rowKeys is a column that is not read, and by which a side file may name the rows.
type rowKeys struct {
	column  int
	name    string
	isIndex bool
	// hashes stand in for the cells, which may be long.
	hashes []uint64
}

// mostKeys bounds the cost of ignoring many columns. Identifiers come early.
const mostKeys = 8

var keySeed = maphash.MakeSeed()

func hashKey(key string) uint64 { return maphash.String(keySeed, key) }

func (d *Data) addKeys(column int, name string, isIndex bool) {
	if len(d.keys) < mostKeys || isIndex && d.indexKeys() == nil {
		d.keys = append(d.keys, rowKeys{column: column, name: name, isIndex: isIndex})
	}
}

// recordKeys adds a row's keys, and returns the memory that all of them take.
func (d *Data) recordKeys(row []cells.Cell) (bytes int64) {
	for k := range d.keys {
		keys := &d.keys[k]
		keys.hashes = append(keys.hashes, hashKey(cells.Clean(row[keys.column].String())))
		bytes += 2 * 8 * int64(len(keys.hashes))
	}
	return bytes
}

func (d *Data) findKeys(wanted func(rowKeys) bool) *rowKeys {
	if k := slices.IndexFunc(d.keys, wanted); k >= 0 {
		return &d.keys[k]
	}
	return nil
}

func (d *Data) indexKeys() *rowKeys { return d.findKeys(func(k rowKeys) bool { return k.isIndex }) }

func (d *Data) keysNamed(name string) *rowKeys {
	return d.findKeys(func(k rowKeys) bool { return !k.isIndex && name != "" && fold(k.name) == fold(name) })
}

// arrange puts the values in the order of the data's rows or columns.
func (f *sideFile) arrange(columns []Column) error {
	match := f.matchRows
	if f.kind.perColumn() {
		match = f.matchColumns
	}
	order, err := match()
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	for j := range columns {
		if columns[j].Values = pick(columns[j].Values, order); !f.kind.perColumn() {
			columns[j].Values = pick(columns[j].Values, f.data.Kept)
		}
	}
	return nil
}

// pick returns all the values if the order is nil.
func pick(values []float64, order []int) []float64 {
	if order == nil {
		return values
	}
	picked := make([]float64, len(order))
	for k, place := range order {
		picked[k] = values[place]
	}
	return picked
}

func (f *sideFile) keysCount() bool { return counts(f.keys, 0) || counts(f.keys, 1) }

// matchRows returns the file's row for each of the data's, or nil if they are in order.
func (f *sideFile) matchRows() (order []int, err error) {
	if f.keys == nil {
		return nil, nil
	}
	d := f.data
	named := d.keysNamed(f.keyName)
	if _, isFeature := newNameIndex(d.ColumnNames).find(f.keyName); isFeature && named == nil {
		return nil, fmt.Errorf("its rows go by %.60q, which is a feature of the data; to match them, pass --ignore for that column", f.keyName)
	}
	own := d.indexKeys()
	if named != nil {
		own = named
	}
	if own != nil {
		order, lacking := matchKeys(own.hashes, f.keys)
		switch {
		case lacking < 0 && order != nil:
			f.notef("its rows are in another order than the data's, and are matched by their index")
			return order, nil
		case lacking < 0:
			return nil, nil
		case named != nil || !f.keysCount():
			return nil, fmt.Errorf("its index does not match the data's: it has no row, or several, for the data's row %d", lacking+1)
		}
		f.notef("its index only counts the rows, and is not the data's, so they are taken in order")
	}
	if !f.keysCount() {
		return nil, fmt.Errorf("it has two columns, and the first (%s) neither counts the rows nor matches an index of the data; "+
			"save the values alone, or the data with the same index", listNames(f.keys[:min(len(f.keys), fewestToCount)]))
	}
	return nil, nil
}

// matchKeys returns the place among keys of each hash, or nil if they are in order, or else the first that has no place.
func matchKeys(hashes []uint64, keys []string) (order []int, lacking int) {
	if slices.EqualFunc(hashes, keys, func(hash uint64, key string) bool { return hash == hashKey(key) }) {
		return nil, -1
	}
	places := make(map[uint64]int, len(keys))
	for k, key := range keys {
		places[hashKey(key)] = k
	}
	for i, hash := range hashes {
		place, found := places[hash]
		if !found {
			return nil, i
		}
		delete(places, hash)
		order = append(order, place)
	}
	return order, -1
}

// columnNames returns each feature's name, and that of the table's column that it came from.
func (d *Data) columnNames() (features, sources []string) {
	if d.Reading == nil {
		return d.ColumnNames, d.ColumnNames
	}
	for _, origin := range d.Reading.Origins() {
		sources = append(sources, d.Reading.Columns[origin].Label())
	}
	return d.Reading.FeatureNames(), sources
}

// noteFeatures points out a column that the data has too, since a response among the features predicts itself.
func (f *sideFile) noteFeatures(columns []Column) {
	if f.header == nil {
		return
	}
	_, sources := f.data.columnNames()
	index := newNameIndex(sources)
	for _, column := range columns {
		noted := f.kind == rowResponse && slices.Contains(defaultTargets, fold(column.Name)) // with the table
		if _, found := index.find(column.Name); found && !noted && cells.IsWord(column.Name) {
			f.notef("its column %.60q is also a feature of the data; leave that out with --ignore", column.Name)
		}
	}
}

func (f *sideFile) areColumnNames(names []string) bool {
	features, sources := f.data.columnNames()
	index := newNameIndex(slices.Concat(features, sources)).folded
	return !slices.ContainsFunc(names, func(name string) bool {
		_, found := index[fold(name)]
		return !found || !cells.IsWord(name)
	})
}

// matchColumns returns the file's row for each feature, or nil if they are in order. A category's value serves for all its levels.
func (f *sideFile) matchColumns() (order []int, err error) {
	if f.keys != nil {
		order, err = f.matchNames()
		if err == nil || !f.keysCount() || !f.fits(len(f.keys)) {
			return order, err
		}
	}
	if len(f.rows) != f.count {
		return f.data.Reading.Origins(), nil
	}
	return nil, nil
}

func (f *sideFile) matchNames() (order []int, err error) {
	features, sources := f.data.columnNames()
	if features == nil {
		return nil, fmt.Errorf("it names the columns (%s), but the data's have no names; save the values alone", listNames(f.keys))
	}
	index, used := newNameIndex(f.keys), make([]bool, len(f.keys))
	for k, name := range features {
		place, found := index.find(name)
		if !found {
			if place, found = index.find(sources[k]); !found {
				return nil, fmt.Errorf("it has no value for the column %.60q; it names %s", name, listNames(f.keys))
			}
		}
		order, used[place] = append(order, place), true
	}
	if k := slices.Index(used, false); k >= 0 {
		return nil, fmt.Errorf("it names %.60q twice, or that is not a feature", f.keys[k])
	}
	return order, nil
}
