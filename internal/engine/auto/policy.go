package auto

// The working set's policy. These were chosen by measurement, and bear on speed alone.
// The violator share is the number of coefficients at zero that would move, over the size
// of the support: it says how fast the support is still changing.
const (
	// A certificate comes at least this often, for the driver to report.
	roundsPerCertificate = 8

	// The support is stable under this violator share, or under this relative gap.
	stableShare, stableGap = 0.05, 0.02
	// Past this relative gap several Newton steps are still to come.
	unsettledGap = 1e-3
	// From this share the working set will change even if a round meets its goal, and past
	// the next it is growing fast.
	provisionalShare, growingShare = 0.1, 1

	// A round aims at this much of the tolerance, on the gap or on the stationarity.
	gapAim, stationarityAim = 0.7, 0.01
	// If that was met and the certificate was not, it aims at this much of the present gap.
	furtherAim = 0.2
	// Sweeps over blocks must start again if one is missing, so past this relative gap a round aims
	// only at this much of it.
	farGap, farAim = 0.01, 0.02
	// While the support changes, it stops at this much of the energy times the share squared.
	unstableEnergy = 0.2
	// While the curvature changes, it stops at this much of it times the relative gap.
	curvedEnergy = 0.003
	// If the model is only approximate, it stops at this much of it.
	approximateEnergy = 0.01
	// A Gram matrix may be in float32 until so many certificates have failed at one λ.
	roughCertificates = 5
	// A Newton step shrinks the gap by about this factor.
	newtonGain = 100

	// Newton steps follow each other on one set if each costs less than a scan: about so many
	// epochs, and so much for each row. They go on while each gains this much of what the
	// first did, and of the objective.
	stepEpochs, stepRowCost    = 6, 15
	leastOfFirst, leastOfValue = 0.1, 1e-3

	// Steps on an approximate model end after so many without progress, or so many in all.
	stepPatience, mostSteps = 5, 200
	// Only so many follow the first while the support is changing.
	unstableSteps = 2
	// Exact steps take over after so many epochs, and so many more for each member, or after
	// so many certificates. They aim at this much of the tolerance.
	exactAfterEpochs, exactEpochsPerMember, exactAfterCertificates = 300, 4, 20
	// Their first turn may take so many multiplications, and each later one twice the last's.
	firstExactWork = 1e8
	// The fit has stalled when so many of them have not been enough.
	mostInVain              = 3
	exactAim, mostDoublings = 1e-3, 40

	// A round may admit this many columns, or this multiple of the support.
	leastRoom, growth = 100, 2.5
	// With blocks, this many for each output.
	leastBlockRoom = 30
	// It admits this multiple of the violators, since columns near their threshold are a
	// guess at who is next, and at least so many.
	nearlyViolating, leastAdmitted = 1.5, 10
	// Long columns are held back past this share of the matrix's entries, this multiple of
	// the set's, and this number. A full column counts as so many times shorter.
	matrixShare, setGrowth, leastEntries, denseDiscount = 16, 1.5, 200_000, 8
)

// The search for a ball's multiplier.
const (
	multipliersPerCertificate, multiplierPatience = 8, 4

	// The first is λmax over this. Until the root is bracketed, each is at most a stride from
	// the last: the long one if the size has changed by less than this share.
	firstStep, shortStride, longStride, settledSize = 5, 5, 100, 0.1
	// A start is extrapolated by at most this multiple of the last move.
	longestPrediction = 1.5
	// A solution of this many times the size allowed need not be finished to show its side.
	farOutside = 2
	// The far end is solved again after so many steps that left more than this of the miss.
	missesPerCheck, closing = 3, 0.7

	// Of the tolerance, a penalised solution takes this much, and the least multiplier this much.
	ballAim, leastShare = 0.45, 0.1
	// The first halves with each certificate that fails, and at this the fit has stalled.
	leastFinalShare = 1e-3
	// Far from the root a solution needs this share of the gap that would put its side in
	// doubt, and at most this relative gap. Each should miss by this much of the last one's miss.
	sideShare, loosestGap, expectedMiss = 0.3, 0.1, 0.3
)
