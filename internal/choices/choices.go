// Package choices lists the solvers and the losses, for the command's flags and the tests that
// try them all. Package solvers exports no such list, and a test holds these to its own.
package choices

import "github.com/lariat-go/lariat/solvers"

// Solvers lists every solver, with the default first.
var Solvers = []solvers.Solver{
	solvers.Auto, solvers.APCGAdaptive, solvers.APCG, solvers.APCG0, solvers.APCGTwoStage,
	solvers.APCGTwoStagePlus, solvers.CD, solvers.SAGA, solvers.SVRG, solvers.Katyusha,
}

// Losses lists every loss, with the default first.
var Losses = []solvers.Loss{solvers.Squared, solvers.Logistic, solvers.Huber, solvers.Poisson, solvers.Multinomial, solvers.Cox}
