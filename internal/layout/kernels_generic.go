package layout

// The pure-Go twins. They are always compiled: they define what the assembly computes, and
// run wherever there is none.

// addRowsGeneric adds v[i] times row i to out, for each i in turn. Row i starts at values[i·stride].
func addRowsGeneric[V Value](values []V, stride int, v, out []float64) {
	for i, weight := range v {
		for j, a := range values[i*stride:][:len(out)] {
			out[j] += weight * float64(a)
		}
	}
}

// addMomentsGeneric adds each row to sums, and its squares to squares.
func addMomentsGeneric[V Value](values []V, rows, stride int, sums, squares []float64) {
	squares = squares[:len(sums)]
	for i := range rows {
		for j, a := range values[i*stride:][:len(sums)] {
			sums[j] += float64(a)
			squares[j] += float64(a) * float64(a)
		}
	}
}

func momentsGeneric(values []float32) (sum, squares float64) {
	for _, a := range values {
		sum += float64(a)
		squares += float64(a) * float64(a)
	}
	return sum, squares
}

func dotGeneric(values []float32, v []float64) (sum float64) {
	v = v[:len(values)]
	for i, a := range values {
		sum += float64(a) * v[i]
	}
	return sum
}

// addSummariesGeneric counts each entry, and adds its square, in its column's summary.
func addSummariesGeneric[V Value](indices []int32, values []V, all []summary) {
	for k, j := range indices {
		a := float64(values[k])
		all[j].squares += a * a
		all[j].count++
	}
}

// addSparseGeneric adds weight times each value to out, at its index.
func addSparseGeneric[V Value](weight float64, indices []int32, values []V, out []float64) {
	for k, j := range indices[:len(values)] {
		out[j] += weight * float64(values[k])
	}
}

// markGeneric sets bit k of marks to bit indices[k] of set.
func markGeneric(indices []int32, set []uint32, marks []uint64) {
	for w := range marks {
		var word uint64
		for k, j := range indices[w*markGroup : min((w+1)*markGroup, len(indices))] {
			word |= uint64(set[j>>5]>>(j&31)&1) << (k % markGroup)
		}
		marks[w] = word
	}
}

// dotSparse keeps two sums, so that a long column does not wait on each addition.
func dotSparse(indices []int32, values []float32, v []float64) float64 {
	var even, odd float64
	values = values[:len(indices)]
	k := 1
	for ; k < len(indices); k += 2 {
		even += float64(values[k-1]) * v[indices[k-1]]
		odd += float64(values[k]) * v[indices[k]]
	}
	if k == len(indices) {
		even += float64(values[k-1]) * v[indices[k-1]]
	}
	return even + odd
}
