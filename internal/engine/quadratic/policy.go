package quadratic

// The constants by which a route is steered. They were chosen by measurement, and bear on
// speed alone.
const (
	// Plain sweeps go on while each leaves less than this share of the energy.
	quickSweep = 0.35

	// σ is reviewed after a stretch of so many epochs. A set that is growing gets short ones.
	shortStretch, longStretch = 3, 5
	largestSigma              = 0.3
	// A route ends after so many stretches or Newton steps without progress. APCG also ends
	// after so many stretches, so that the driver can report and the residual be computed afresh.
	patience, mostStretches = 8, 100

	// Sweeps are mixed from this σ up, on a set whose history takes at most 40 MiB, and until
	// they leave more than this share of the energy.
	leastMixedSigma, mostMixed, slowestMixing = 0.02, 1 << 17, 0.85

	// The outliers are solved when the worst violation is so many times the mean. A batch of
	// those that are over the next multiple then join the block, which takes so many Newton steps.
	standsOut, joinsBlock, blockBatch, blockSteps = 15, 4, 48, 2
	// It starts again past this size, or this share of the coordinates.
	largestBlock, blockShare = 256, 6
	// It shrinks the gap by up to about this factor.
	blockGain = 100

	// A Gram matrix is built before sweeps are tried if it costs fewer epochs than this.
	cheapGram = 7
	// Its horizon assumes no better σ than this, and that so many later λ share it: few if
	// the curvature will change. One for a growing set must repay itself in so many rounds.
	plannedSigma                  = 0.2
	sharingLambdas, sharingCurved = 8, 2
	growingRounds                 = 5
	// One for an approximate model serves about so many steps.
	sharingSteps = 10
	// Under a new curvature, steps on the rows first need scaled copies, which cost so many epochs.
	scalingEpochs = 4

	// The active-set method is charged so much of its estimated set-up, and gives up after
	// so many times its estimated steps.
	newtonMarkUp, newtonOverrun = 1.3, 5
	// Each success keeps this much of the regret, so that steps are tried again in the end.
	keptRegret = 0.95
	// A flat problem gets so many attempts, whatever they cost.
	flatAttempts = 8
	// Each setback counts as several failed attempts, and each of those doubles its price.
	attemptsPerSetback, mostSetbacks, mostAttempts = 4, 5, 40
)

// The route for blocks.
const (
	// It extrapolates and measures after so many sweeps.
	blockStretch = 4
	// It starts on a Gram matrix if that repays itself in so many, and with a Newton step if that
	// costs under so many.
	blockHorizon, blockNewtonCredit = 15, 4
	// A step gains if it meets less than twice the curvature that it allowed for, and stands at this.
	safeExcess = 1.5
)

// The choice of a whole Hessian.
const (
	// A step costs so much for each prediction, and the Hessian so much for each row of each pair, twice.
	evaluationCost, pairRowCost = 10, 2
	// It is built when the steps at one λ have cost this share of its estimate.
	wholeShare = 0.5
	// Where it is not, so many members take a partial step after so many steps at one λ, and then
	// after every few more, or after one for every so many outputs.
	partialSize, partialAfter, partialEvery, outputsPerStep = 400, 12, 4, 5
)
