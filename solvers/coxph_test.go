package solvers_test

import (
	"math"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// The numbers are coef(f) and f$loglik[2] from R's survival package, for each w, o and ties:
//
//	i <- 0:29
//	x1 <- (i*7) %% 11 / 5 - 1; x2 <- (i*i) %% 7 - 3; x3 <- as.numeric(i %% 3 == 0)
//	time <- (i*5) %% 9 + 2*(x1 < 0); event <- as.numeric(i %% 4 != 1)
//	w <- least + i %% 5 * step; o <- i %% 6 * offset
//	f <- coxph(Surv(time, event) ~ x1 + x2 + x3 + offset(o), weights=w, ties=ties,
//	           control=coxph.control(eps=1e-13, toler.chol=1e-14))
func TestCoxAgreesWithCoxph(t *testing.T) {
	const rows, tinyLambda = 30, 1e-11
	for _, test := range []struct {
		ties                solvers.Ties
		least, step, offset float64
		want                [4]float64
	}{
		{solvers.Efron, 1, 0, 0, [4]float64{-0.201122944932, -0.0604905372009, 0.724848050989, -55.1746434794}},
		{solvers.Efron, 1, 0, 0.25, [4]float64{-0.130988996048, -0.0990477139711, 0.901700328654, -57.8779364422}},
		{solvers.Efron, 1, 0.5, 0, [4]float64{-0.160384689194, -0.0298598870171, 0.689182483923, -138.878070906}},
		{solvers.Efron, 1, 0.5, 0.25, [4]float64{-0.2039352486, -0.069066654661, 0.874982704025, -143.275035028}},
		{solvers.Efron, 0.1, 0.25, 0.25, [4]float64{-0.274051115989, -0.0471529342481, 0.851110226177, -25.856978203}},
		{solvers.Breslow, 1, 0, 0, [4]float64{-0.208428124698, -0.0697660700815, 0.693103830884, -56.8082041525}},
		{solvers.Breslow, 1, 0.5, 0.25, [4]float64{-0.241739520142, -0.0804187757681, 0.878399555357, -147.211018729}},
	} {
		c := oracle.Case{Problem: oracle.Lasso([][]float64{nil, nil, nil}, make([]float64, rows))}
		var events, offsets []float64
		total := 0.0
		for i := range rows {
			for j, a := range []float64{float64(i*7%11)/5 - 1, float64(i*i%7 - 3), float64(1 - min(i%3, 1))} {
				c.Columns[j] = append(c.Columns[j], a)
			}
			if c.Y[i] = float64(i * 5 % 9); c.Columns[0][i] < 0 {
				c.Y[i] += 2
			}
			c.Weights[i] = test.least + float64(i%5)*test.step
			events, offsets = append(events, float64(min((i+3)%4, 1))), append(offsets, float64(i%6)*test.offset)
			total += c.Weights[i]
		}
		p := converted(t, c)
		p.Loss, p.Ties, p.Events, p.Offsets = solvers.Cox, test.ties, events, offsets
		report, points := tightFit(t, p, tinyLambda)
		for j, x := range points[0].X {
			if math.Abs(x-test.want[j]) > 1e-5 {
				t.Errorf("%+v: the coefficients are %v", test, points[0].X)
			}
		}
		if test.least >= 1 { // lighter deaths add a constant to F
			requireNear(t, "the log likelihood", -total*report.Objective, test.want[3])
		}
	}
}
