package malformed

// CheckUnordered is Check for storage whose indices may come in any order, but only once.
func (c *Storage[V]) CheckUnordered() *Error {
	if err := c.Check(); err == nil || err.Cause != OutOfOrder {
		return err
	}
	seen := make([]uint64, (c.Rows+63)/64)
	for j, hi := range c.Offsets[1:] {
		indices, values := c.Indices[c.Offsets[j]:hi], c.Values[c.Offsets[j]:hi]
		for _, row := range indices {
			if uint32(row) >= uint32(c.Rows) {
				return c.outOfRange(j, int(row))
			}
			word, bit := &seen[row>>6], uint64(1)<<(row&63)
			if *word&bit != 0 {
				return repeated(j, int(row))
			}
			*word |= bit
		}
		for _, row := range indices {
			seen[row>>6] = 0
		}
		if allFinite(values) {
			continue
		}
		for k := range values {
			if !allFinite(values[k : k+1]) {
				return notFinite(j, int(indices[k]), values[k])
			}
		}
	}
	return nil
}
