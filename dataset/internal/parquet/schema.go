package parquet

import (
	"encoding/json"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// columnsOf returns the top-level columns, with any pandas index first, where its CSV would have it.
func columnsOf(meta *format.FileMetaData) ([]*column, error) {
	if len(meta.Schema) == 0 {
		return nil, damaged("it has no schema")
	}
	var columns []*column
	leaves := 0
	for rest := meta.Schema[1:]; len(rest) > 0; {
		element := &rest[0]
		c := &column{name: element.Name, leaf: leaves, element: element}
		if element.NumChildren.V == 0 && element.Type.Valid && element.RepetitionType.V != format.Repeated {
			c.cell = converterOf(element)
		}
		columns = append(columns, c)
		for pending := int64(1); pending > 0; rest = rest[1:] {
			if len(rest) == 0 || rest[0].NumChildren.V < 0 {
				return nil, damaged("the schema of column %.60q is incomplete", c.name)
			}
			pending += int64(rest[0].NumChildren.V) - 1
			if rest[0].NumChildren.V == 0 && rest[0].Type.Valid {
				leaves++
			}
		}
	}
	if declared := int(meta.Schema[0].NumChildren.V); declared != len(columns) {
		return nil, damaged("its schema declares %d columns, and has %d", declared, len(columns))
	}

	index := pandasIndex(meta)
	var front, back []*column
	for _, c := range columns {
		if index[c.name] {
			front = append(front, c)
		} else {
			back = append(back, c)
		}
		// These are Dask's and fastparquet's names for an index that has none.
		if c.name == "__null_dask_index__" || c.name == "index" && index[c.name] {
			c.name = "__index_level_0__"
		}
	}
	return slices.Concat(front, back), nil
}

// pandasIndex returns the names of the columns that hold a data frame's index.
func pandasIndex(meta *format.FileMetaData) map[string]bool {
	var frame struct {
		Index []any `json:"index_columns"`
	}
	names := map[string]bool{}
	for _, entry := range meta.KeyValueMetadata {
		if entry.Key != "pandas" || json.Unmarshal([]byte(entry.Value), &frame) != nil {
			continue
		}
		for _, level := range frame.Index {
			if name, stored := level.(string); stored { // a range is only described
				names[name] = true
			}
		}
	}
	return names
}
