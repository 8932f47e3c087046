//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "simd_amd64.h"

// The entries of ·logConstants, whose address is in BX.
#define ONE       0(BX)
#define SWITCH    8(BX)
#define LN2       16(BX)
#define LIMIT     24(BX)
#define SERIES(k) (32+8*k)(BX)

// ROWS loads the slices of the LogisticRows at AX that both routines use.
#define ROWS \
	MOVQ LogisticRows_Signs(AX), DX     \
	MOVQ LogisticRows_Slopes(AX), DI    \
	MOVQ LogisticRows_Curvature(AX), R8 \
	LEAQ ·logConstants(SB), BX

// func margins(r *LogisticRows, intercept float64, n int)
TEXT ·margins(SB), NOSPLIT, $0-24
	MOVQ         r+0(FP), AX
	ROWS
	MOVQ         LogisticRows_Predictions(AX), SI
	VBROADCASTSD intercept+8(FP), Y1
	MOVQ         n+16(FP), CX
	VBROADCASTSD LIMIT, Y2
	SIGN_BITS(Y3)
	XORL         AX, AX

loop:
	VADDPD  (SI)(AX*8), Y1, Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	VORPD   Y3, Y0, Y0
	VMAXPD  Y0, Y2, Y0         // keeps a NaN
	VMOVUPD Y0, (R8)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// TERM is a step of Horner's rule in Y5.
#define TERM(k, sum) \
	VBROADCASTSD SERIES(k), Y8 \
	VFMADD213PD  Y8, Y5, sum

#define TOTAL(y, x, field) \
	FOLD(VADDPD, y, x, X0)     \
	VADDSD field(AX), x, x     \
	VMOVSD x, field(AX)

// func derivatives(r *LogisticRows, n int, sums *LogisticSums)
//
// It makes two passes, since one would be too long a chain for the processor to overlap.
TEXT ·derivatives(SB), NOSPLIT, $0-24
	MOVQ         r+0(FP), AX
	ROWS
	MOVQ         LogisticRows_Weights(AX), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD ONE, Y14
	VBROADCASTSD SWITCH, Y13
	VBROADCASTSD LN2, Y12
	VBROADCASTSD SERIES(0), Y11
	VXORPD       X10, X10, X10
	VXORPD       X9, X9, X9
	XORL         AX, AX

	PCALIGN $32
values:
	VMOVUPD      (R8)(AX*8), Y0    // e
	VCMPPD       $14, Y13, Y0, Y1  // e > √2 − 1
	VANDPD       Y14, Y1, Y2
	VSUBPD       Y2, Y0, Y3
	VADDPD       Y11, Y2, Y2
	VADDPD       Y0, Y2, Y2
	VDIVPD       Y2, Y3, Y3        // z
	VMULPD       Y3, Y3, Y4
	VMULPD       Y4, Y4, Y5
	VBROADCASTSD SERIES(8), Y6     // the even terms
	VBROADCASTSD SERIES(9), Y7     // and the odd ones
	TERM(6, Y6)
	TERM(7, Y7)
	TERM(4, Y6)
	TERM(5, Y7)
	TERM(2, Y6)
	TERM(3, Y7)
	TERM(0, Y6)
	TERM(1, Y7)
	VFMADD231PD  Y4, Y7, Y6
	VANDPD       Y12, Y1, Y1
	VMINPD       (DI)(AX*8), Y10, Y2
	VSUBPD       Y2, Y1, Y1
	VFMADD231PD  Y3, Y6, Y1
	VFMADD231PD  (SI)(AX*8), Y1, Y9
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          values

	VXORPD X11, X11, X11
	VXORPD X12, X12, X12
	VXORPD X13, X13, X13
	SIGN_BITS(Y8)
	XORL   AX, AX

	PCALIGN $32
slopes:
	VMOVUPD     (R8)(AX*8), Y0
	VMOVUPD     (DI)(AX*8), Y1
	VDIVPD      Y0, Y14, Y2
	VBLENDVPD   Y1, Y2, Y0, Y0     // the odds against
	VADDPD      Y14, Y0, Y2
	VDIVPD      Y2, Y14, Y2        // the chance of a hit
	VMOVUPD     (SI)(AX*8), Y3
	VFMADD231PD Y3, Y0, Y13
	VMULPD      Y2, Y0, Y0
	VMULPD      Y3, Y0, Y0         // the weighted chance of a miss
	VMULPD      Y2, Y0, Y2
	VMOVUPD     Y2, (R8)(AX*8)
	VADDPD      Y2, Y11, Y11
	VFMADD231PD Y0, Y0, Y12
	VXORPD      (DX)(AX*8), Y8, Y1
	VMULPD      Y1, Y0, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	VADDPD      Y0, Y10, Y10
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         slopes

	MOVQ sums+16(FP), AX
	TOTAL(Y9, X9, LogisticSums_Value)
	TOTAL(Y10, X10, LogisticSums_Slope)
	TOTAL(Y11, X11, LogisticSums_Curvature)
	TOTAL(Y12, X12, LogisticSums_SlopeSquares)
	TOTAL(Y13, X13, LogisticSums_Against)
	VZEROUPPER
	RET
