package design

import "github.com/lariat-go/lariat/kernels"

// With K outputs the design is the block-diagonal matrix of K copies, which is never stored.
// Column j of output k is the coordinate k·Cols + j, and row i of output k is at k·Rows + i.

// Coordinates returns the number of coefficients.
func (m *Matrix) Coordinates() int { return m.Outputs * m.Cols }

// Height returns the number of predictions.
func (m *Matrix) Height() int { return m.Outputs * m.Rows }

// Split returns a coordinate's output and column.
func (m *Matrix) Split(coordinate int) (output, j int) {
	if coordinate < m.Cols {
		return 0, coordinate
	}
	return coordinate / m.Cols, coordinate % m.Cols
}

// Output returns a column's.
func (m *Matrix) Output(c *Column) int {
	output, _ := m.Split(c.Index)
	return output
}

// Length returns how many entries a coordinate's column has.
func (m *Matrix) Length(coordinate int) int {
	_, j := m.Split(coordinate)
	return m.EntriesIn(j, j+1)
}

// Section returns one output's rows of a vector, which may be nil.
func (m *Matrix) Section(v []float64, output int) []float64 {
	if v == nil {
		return nil
	}
	return v[output*m.Rows:][:m.Rows]
}

// own returns a column as it is stored.
func (m *Matrix) own(c *Column) kernels.Vector {
	_, j := m.Split(c.Index)
	return m.Column(j)
}

// sharedColumn is loaded once for all the outputs that use it.
type sharedColumn struct {
	Column
	users int
}

func (l *Loader) loadShared(coordinate int) (Column, error) {
	output, j := l.matrix.Split(coordinate)
	shared := l.shared[j]
	if shared == nil {
		c, err := l.load(j)
		if err != nil {
			return c, err
		}
		if shared = (&sharedColumn{Column: c}); l.shared == nil {
			l.shared = map[int]*sharedColumn{}
		}
		l.shared[j] = shared
	}
	shared.users++
	c := shared.Column
	c.Index, c.First = coordinate, output*l.matrix.Rows
	return c, nil
}

// releaseShared reports whether that was the column's last user.
func (l *Loader) releaseShared(c *Column) bool {
	_, j := l.matrix.Split(c.Index)
	if l.shared[j].users--; l.shared[j].users > 0 {
		return false
	}
	delete(l.shared, j)
	return true
}

// WithIntercepts returns a column of ones for each output that has an intercept, and then the others.
func (m *Matrix) WithIntercepts(columns []Column) (all []Column) {
	for k := 0; k < m.Outputs && m.Intercept; k++ {
		all = append(all, Column{Vector: kernels.Dense(m.Ones), First: k * m.Rows})
	}
	return append(all, columns...)
}
