package solvers

import "time"

// Solver names an algorithm.
type Solver string

// The solvers. The empty Solver means Auto. Numbers are those of Tang, Bach,
// Golbabaee and Davies.
const (
	Auto             Solver = "auto"                // a working set, with the quickest route inside
	APCGAdaptive     Solver = "apcg-adaptive"       // Algorithm 7
	APCG             Solver = "apcg"                // Algorithm 4
	APCG0            Solver = "apcg0"               // Algorithm 5
	APCGTwoStage     Solver = "apcg-two-stage"      // Algorithm 3
	APCGTwoStagePlus Solver = "apcg-two-stage-plus" // Algorithm 6
	CD               Solver = "cd"                  // cyclic coordinate descent
	SAGA             Solver = "saga"                // Algorithms 1 and 2, or proximal SAGA
	SVRG             Solver = "svrg"                // Prox-SVRG
	Katyusha         Solver = "katyusha"            // its non-strongly convex form
)

// Tuning holds the parameters of particular solvers. Zero means the default, and a
// solver refuses a parameter that it has no use for.
type Tuning struct {
	// Mu is the ratio μ/L, in (0, 1]. For APCGAdaptive it is the first guess.
	Mu float64
	// Mu0 is Algorithm 6's μ₀, in (0, 1], which sets how often its first stage restarts.
	Mu0 float64
	// FirstStage is the length in epochs of the first stage of a two-stage solver.
	FirstStage int
	// Restart selects the restarted, "analyzed" form of Algorithms 3 and 6.
	Restart bool
	// RestartEvery is the number of epochs between those restarts.
	RestartEvery int
	// Batch is SAGA's minibatch size. One above the number of rows means all rows.
	Batch int
	// StepScale multiplies the step that theory gives SAGA, SVRG and Katyusha.
	StepScale float64
}

// Settings says how to solve a Problem. The zero value is ready to use.
type Settings struct {
	Solver Solver
	Tuning Tuning
	// Tol stops a fit at gap ≤ Tol·F. Zero means 1e-6.
	Tol float64
	// MaxEpochs limits the work for each λ. An epoch is one pass's worth of steps.
	// Zero means 100,000.
	MaxEpochs int
	// Timeout limits the whole call. Zero means no limit.
	Timeout time.Duration
	Seed    uint64
	// Threads limits the goroutines that work at once, and changes no result.
	// Zero means GOMAXPROCS.
	Threads int
	// Start is the point to start from. Empty means zero.
	Start Coefficients
	// Starts takes its place if there are several outputs, and has one for each.
	Starts []Coefficients
	// Progress, if not nil, is called with each certificate, on the caller's goroutine.
	// Calls come in the order of the λ, so those of one that is solved ahead of its turn wait for it.
	Progress func(Progress)
}

// Status says why a fit stopped.
type Status string

// The statuses. With any of them a result is the best point found, with its real gap.
const (
	Converged   Status = "converged"
	MaxEpochs   Status = "max_epochs"
	Timeout     Status = "timeout"
	Interrupted Status = "interrupted"
	Stalled     Status = "stalled" // rounding or divergence prevents progress
)

// Progress is the state of a fit at one certificate.
type Progress struct {
	Lambda    float64
	Epochs    float64
	Seconds   float64
	Objective float64
	// Gap bounds Objective − F*. It is nil where the problem has no duality gap.
	Gap      *float64
	NonZeros int
	// Mu is the ratio μ/L in use, or 0 if the solver has none.
	Mu float64
}

// Report says how a fit ended.
type Report struct {
	Solver    Solver  `json:"solver"`
	Status    Status  `json:"status"`
	Objective float64 `json:"objective"`
	// Gap bounds Objective − F*. It is nil where the problem has no duality gap.
	Gap *float64 `json:"gap"`
	// LambdaMax is the smallest λ at which every penalised coefficient is zero.
	LambdaMax float64 `json:"lambda_max"`
	Epochs    float64 `json:"epochs"`
	Seconds   float64 `json:"seconds"`
	Kernels   string  `json:"kernels"`
}

// Result is the answer for one λ.
type Result struct {
	Lambda       float64
	Intercept    float64
	Coefficients Coefficients
	Report       Report
	// Outputs takes the place of Intercept and Coefficients if there are several. Multinomial
	// intercepts sum to zero.
	Outputs []Output
}
