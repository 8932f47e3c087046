//go:build (amd64 || arm64) && !purego

package kernels

// Assembly cannot be preempted, so the functions here cut a vector of more
// than maxRun entries into runs, and hand each back to its kernel.

// run returns the run of v that starts at entry lo, and the row from which its
// positions count.
func (v Vector) run(lo int) (run Vector, row int) {
	run = Dense(v.Values()[lo : lo+min(maxRun, v.n-lo)])
	if v.full() {
		return run, lo
	}
	run.indices, run.dim = &v.Indices()[lo], v.dim
	return run, 0
}

func dotLong(v Vector, x []float64) (sum float64) {
	for lo := 0; lo < v.n; lo += maxRun {
		run, row := v.run(lo)
		sum += dot(run, x[row:])
	}
	return sum
}

func axpyLong(alpha float64, v Vector, y []float64) {
	for lo := 0; lo < v.n; lo += maxRun {
		run, row := v.run(lo)
		axpy(alpha, run, y[row:])
	}
}

func dotPairLong(v Vector, x [][2]float64) (first, second float64) {
	for lo := 0; lo < v.n; lo += maxRun {
		run, row := v.run(lo)
		a, b := dotPair(run, x[row:])
		first, second = first+a, second+b
	}
	return first, second
}

func axpyPairLong(alpha, beta float64, v Vector, y [][2]float64) {
	for lo := 0; lo < v.n; lo += maxRun {
		run, row := v.run(lo)
		axpyPair(alpha, beta, run, y[row:])
	}
}

func dotPanelLong(v Vector, panel [][8]float64, out *[8]float64) {
	var sum, part [8]float64
	for lo := 0; lo < v.n; lo += maxRun {
		run, row := v.run(lo)
		dotPanel(run, panel[row:], &part)
		axpy(1, Dense(part[:]), sum[:])
	}
	*out = sum
}

func dotBlockLong(a, b *[4][]float64, out *[4][4]float64) {
	var sum, part [4][4]float64
	var runA, runB [4][]float64
	for lo, n := 0, len(a[0]); lo < n; lo += maxRun {
		for i := range a {
			hi := min(lo+maxRun, n)
			runA[i], runB[i] = a[i][lo:hi], b[i][lo:hi]
		}
		dotBlock(&runA, &runB, &part)
		for i := range sum {
			axpy(1, Dense(part[i][:]), sum[i][:])
		}
	}
	*out = sum
}
