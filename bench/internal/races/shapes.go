package races

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/csc"
)

// shapesRace holds generated problems whose structure is unlike that of any other race's.
func shapesRace() Race {
	return Race{Name: Shapes, Title: "Other shapes", cases: []Case{
		lasso.on(genotypes(), 0.1), lasso.on(ratings(), 0.01), lasso.on(blur(), 0.02),
		logistic.on(clicks(), 0.01), lassoPath.on(spectra(), 0.001), lassoCV.on(products(), 0.001),
	}}
}

// shape is a set whose columns each have an effect with some probability. The noise has half the
// signal's deviation.
func shape(name string, rows, cols int, share float64, fill func(r *rand.Rand, add func(i, j int, v float64))) *Set {
	return &Set{Name: name, build: func() (*csc.Matrix, []float64, error) {
		random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
		effects, y, builder := make([]float64, cols), make([]float64, rows), csc.NewBuilder(rows, cols)
		for j := range effects {
			if random.Float64() < share {
				effects[j] = random.NormFloat64()
			}
		}
		fill(random, func(i, j int, v float64) {
			if y[i] += effects[j] * v; v != 0 {
				builder.Add(i, j, v)
			}
		})
		noise := stat.StdDev(y, nil) / 2
		for i := range y {
			y[i] += noise * random.NormFloat64()
		}
		x, err := builder.Build()
		return x, y, err
	}}
}

// popular draws one of some levels by Zipf's law.
func popular(r *rand.Rand, levels int) int { return int(math.Pow(float64(levels+1), r.Float64())) - 1 }

// genotypes counts minor alleles, which neighbouring markers mostly inherit together.
func genotypes() *Set {
	const people, markers, recombination = 1500, 12_000, 0.1
	return shape("genotypes", people, markers, 0.005, func(r *rand.Rand, add func(i, j int, v float64)) {
		strands := make([][2]float64, people)
		for j := range markers {
			frequency := 0.02 + 0.3*r.Float64()
			for i := range strands {
				count := 0.0
				for k := range strands[i] {
					if j == 0 || r.Float64() < recombination {
						strands[i][k] = r.Float64()
					}
					if strands[i][k] < frequency {
						count++
					}
				}
				add(i, j, count)
			}
		}
	})
}

// ratings has two entries in a row: one for a user and one for an item.
func ratings() *Set {
	const rows, users, items = 300_000, 20_000, 5000
	return shape("ratings", rows, users+items, 0.5, func(r *rand.Rand, add func(i, j int, v float64)) {
		for i := range rows {
			add(i, r.IntN(users), 1)
			add(i, users+popular(r, items), 1)
		}
	})
}

// blur is a banded convolution of a train of spikes.
func blur() *Set {
	const length, reach, width = 30_000, 15, 4.0
	return shape("blur", length, length, 0.02, func(_ *rand.Rand, add func(i, j int, v float64)) {
		for j := range length {
			for i := max(j-reach, 0); i <= min(j+reach, length-1); i++ {
				add(i, j, math.Exp(-float64((i-j)*(i-j))/(2*width*width)))
			}
		}
	})
}

// clicks has fields of few to many levels, and a rare class.
func clicks() *Set {
	const rows, fields, fewest, rare = 200_000, 14, 4, 0.04
	s := shape("clicks", rows, fewest<<fields, 0.1, func(r *rand.Rand, add func(i, j int, v float64)) {
		for i := range rows {
			for field := range fields {
				add(i, fewest<<field+popular(r, fewest<<field), 1)
			}
		}
	})
	return s.ranked("rare", func(rank, _ int) int { return int(math.Copysign(1, float64(rank)-(1-rare)*rows)) })
}

// spectra mixes a few smooth peaks, so that its columns are nearly dependent.
func spectra() *Set {
	const samples, channels, peaks, noise = 400, 2000, 40, 0.01
	return shape("spectra", samples, channels, 0.005, func(r *rand.Rand, add func(i, j int, v float64)) {
		var places, widths, heights [peaks]float64
		for k := range peaks {
			places[k], widths[k] = channels*r.Float64(), 10+60*r.Float64()
		}
		for i := range samples {
			for k := range heights {
				heights[k] = r.ExpFloat64()
			}
			for j := range channels {
				v := noise * r.NormFloat64()
				for k, height := range heights {
					distance := (float64(j) - places[k]) / widths[k]
					v += height * math.Exp(-distance*distance/2)
				}
				add(i, j, v)
			}
		}
	})
}

// products has every product of two skewed measurements.
func products() *Set {
	const rows, measurements = 6000, 24
	return shape("products", rows, measurements*(measurements+1)/2, 0.1, func(r *rand.Rand, add func(i, j int, v float64)) {
		var values [measurements]float64
		for i := range rows {
			j, size := 0, r.NormFloat64()
			for a := range values {
				values[a] = math.Exp((size + r.NormFloat64()) / 3)
				for _, other := range values[:a+1] {
					add(i, j, values[a]*other)
					j++
				}
			}
		}
	})
}
