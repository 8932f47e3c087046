//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "simd_arm64.h"

// CONSTANTS loads 1, √2 − 1, log 2 and −MarginLimit into V16 to V19, and leaves R4 at the
// series in ·logConstants.
#define CONSTANTS \
	MOVD    $·logConstants(SB), R4 \
	VLD4R.P 32(R4), [V16.D2, V17.D2, V18.D2, V19.D2]

// Register numbers, for the encoded instructions.
#define ONE    16
#define SWITCH 17
#define LIMIT  19
#define TWO    20 // the series' first coefficient; the rest are in V21 to V29
#define ZERO   30

// ROWS points R1, R5 and R6 at the start of a field of the LogisticRows at R0, of its
// Slopes and of its Curvature.
#define ROWS(field) \
	MOVD field(R0), R1               \
	MOVD LogisticRows_Slopes(R0), R5 \
	MOVD LogisticRows_Curvature(R0), R6

// func margins(r *LogisticRows, intercept float64, n int)
TEXT ·margins(SB), NOSPLIT, $0-24
	MOVD  r+0(FP), R0
	FMOVD intercept+8(FP), F2
	MOVD  n+16(FP), R2
	MOVD  LogisticRows_Signs(R0), R3
	ROWS(LogisticRows_Predictions)
	CONSTANTS
	VDUP  V2.D[0], V2.D2

by2:
	VLD1.P 16(R1), [V0.D2]
	VLD1.P 16(R3), [V1.D2]
	VFADD(2, 0, 0)
	VFMUL(1, 0, 0)
	VST1.P [V0.D2], 16(R5)
	VFABS(0, 0)
	VFNEG(0, 0)
	VFMAX(LIMIT, 0, 0)
	VST1.P [V0.D2], 16(R6)
	WHILE_LEFT(2, by2)
	RET

// SERIES sets V6 to Σ cₖ·z²ᵏ from z² in V4 and z⁴ in V5, by Horner's rule on the even
// terms and the odd ones side by side.
#define SERIES \
	MUL_ADD(V5, V28, V26, V8) \
	MUL_ADD(V5, V29, V27, V9) \
	MUL_ADD(V5, V8, V24, V6)  \
	MUL_ADD(V5, V9, V25, V7)  \
	MUL_ADD(V5, V6, V22, V8)  \
	MUL_ADD(V5, V7, V23, V9)  \
	MUL_ADD(V5, V8, V20, V6)  \
	MUL_ADD(V5, V9, V21, V7)  \
	VFMLA V4.D2, V7.D2, V6.D2

// TOTAL adds both lanes of register number v to a field of the LogisticSums at R0.
#define TOTAL(v, field) \
	VFADDP(v, v, 0)     \
	FMOVD field(R0), F1 \
	FADDD F1, F0        \
	FMOVD F0, field(R0)

// func derivatives(r *LogisticRows, n int, sums *LogisticSums)
//
// It makes two passes, as the AVX2 form does. V10 to V14 hold the sums.
TEXT ·derivatives(SB), NOSPLIT, $0-24
	MOVD    r+0(FP), R0
	MOVD    n+8(FP), R2
	ROWS(LogisticRows_Weights)
	CONSTANTS
	VLD4R.P 32(R4), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD4R.P 32(R4), [V24.D2, V25.D2, V26.D2, V27.D2]
	VLD2R   (R4), [V28.D2, V29.D2]
	ZERO4(V10, V11, V12, V13)
	ZERO2(V14, V30)

values:
	VLD1.P 16(R6), [V0.D2]         // e
	VFCMGT(SWITCH, 0, 1)           // e > √2 − 1
	VAND   V16.B16, V1.B16, V2.B16 // there 1, and elsewhere 0
	VAND   V18.B16, V1.B16, V1.B16 // there log 2
	VFSUB(2, 0, 3)
	VFADD(TWO, 2, 2)
	VFADD(0, 2, 2)
	VFDIV(2, 3, 3)                 // z
	VFMUL(3, 3, 4)
	VFMUL(4, 4, 5)
	SERIES
	VLD1.P 16(R5), [V2.D2]         // m
	VLD1.P 16(R1), [V4.D2]         // w
	VFMIN(ZERO, 2, 2)
	VFSUB(2, 1, 1)
	VFMLA  V3.D2, V6.D2, V1.D2     // the loss
	VFMLA  V4.D2, V1.D2, V10.D2
	WHILE_LEFT(2, values)

	MOVD n+8(FP), R2
	MOVD LogisticRows_Signs(R0), R3
	ROWS(LogisticRows_Weights)

slopes:
	VLD1   (R6), [V0.D2]          // e
	VLD1   (R5), [V1.D2]          // m
	VLD1.P 16(R1), [V3.D2]        // w
	VLD1.P 16(R3), [V4.D2]        // the sign
	VFDIV(0, ONE, 2)
	VFCMGT(1, ZERO, 1)
	VBIT   V1.B16, V2.B16, V0.B16 // the odds against: 1/e where m < 0
	VFMLA  V3.D2, V0.D2, V14.D2
	VFADD(ONE, 0, 2)
	VFDIV(2, ONE, 2)              // the chance of a hit
	VFMUL(2, 0, 0)
	VFMUL(3, 0, 0)                // the weighted chance of a miss
	VFMUL(2, 0, 2)                // the curvature
	VFNEG(4, 4)
	VFMUL(4, 0, 0)                // the slope
	VST1.P [V0.D2], 16(R5)
	VST1.P [V2.D2], 16(R6)
	VFADD(0, 11, 11)
	VFADD(2, 12, 12)
	VFMLA  V0.D2, V0.D2, V13.D2
	WHILE_LEFT(2, slopes)

	MOVD sums+16(FP), R0
	TOTAL(10, LogisticSums_Value)
	TOTAL(11, LogisticSums_Slope)
	TOTAL(12, LogisticSums_Curvature)
	TOTAL(13, LogisticSums_SlopeSquares)
	TOTAL(14, LogisticSums_Against)
	RET
