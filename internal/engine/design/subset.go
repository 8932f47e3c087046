package design

// Subset is a set of columns, at one bit for each column of the matrix.
type Subset struct {
	bits []uint64
	size int
}

// NewSubset returns the empty set.
func (m *Matrix) NewSubset() *Subset { return &Subset{bits: make([]uint64, (m.Cols+63)/64)} }

// Len returns the number of columns in the set.
func (s *Subset) Len() int { return s.size }

// Has reports whether column j is in the set.
func (s *Subset) Has(j int) bool { return s.bits[j>>6]>>(j&63)&1 != 0 }

// Add puts in a column that is not there.
func (s *Subset) Add(j int) {
	s.bits[j>>6] |= 1 << (j & 63)
	s.size++
}

// Remove takes out a column that is there.
func (s *Subset) Remove(j int) {
	s.bits[j>>6] &^= 1 << (j & 63)
	s.size--
}
