//go:build !purego

// The kernels for full vectors.

#include "textflag.h"
#include "simd_arm64.h"

#define VALUES  [V4.D2, V5.D2, V6.D2, V7.D2]
#define OPERAND [V16.D2, V17.D2, V18.D2, V19.D2]

// func dotDenseNEON(values *float64, n int, x *float64) float64
TEXT ·dotDenseNEON(SB), NOSPLIT, $0-32
	MOVD values+0(FP), R1
	MOVD n+8(FP), R2
	MOVD x+16(FP), R3
	ZERO4(V0, V1, V2, V3)
	UNLESS_LEFT(8, under8)

by8:
	VLD1.P 64(R1), VALUES
	VLD1.P 64(R3), OPERAND
	VFMLA  V4.D2, V16.D2, V0.D2
	VFMLA  V5.D2, V17.D2, V1.D2
	VFMLA  V6.D2, V18.D2, V2.D2
	VFMLA  V7.D2, V19.D2, V3.D2
	WHILE_LEFT(8, by8)
	SUM4
	VFADDP(0, 0, 0)

under8:
	CBZ R2, done

by1:
	FMOVD.P 8(R1), F4
	FMOVD.P 8(R3), F16
	FMADDD  F4, F0, F16, F0
	WHILE_LEFT(1, by1)

done:
	FMOVD F0, ret+24(FP)
	RET

// func axpyDenseNEON(alpha float64, values *float64, n int, y *float64)
TEXT ·axpyDenseNEON(SB), NOSPLIT, $0-32
	FMOVD alpha+0(FP), F0
	MOVD  values+8(FP), R1
	MOVD  n+16(FP), R2
	MOVD  y+24(FP), R3
	UNLESS_LEFT(8, under8)

by8:
	VLD1.P 64(R1), VALUES
	VLD1   (R3), OPERAND
	VFMLA_LANE(0, 0, 4, 16)
	VFMLA_LANE(0, 0, 5, 17)
	VFMLA_LANE(0, 0, 6, 18)
	VFMLA_LANE(0, 0, 7, 19)
	VST1.P OPERAND, 64(R3)
	WHILE_LEFT(8, by8)

under8:
	CBZ R2, done

by1:
	FMOVD.P 8(R1), F4
	FMOVD   (R3), F16
	FMADDD  F4, F16, F0, F16
	FMOVD.P F16, 8(R3)
	WHILE_LEFT(1, by1)

done:
	RET

// func dotPairDenseNEON(values *float64, n int, x *[2]float64) (first, second float64)
TEXT ·dotPairDenseNEON(SB), NOSPLIT, $0-40
	MOVD values+0(FP), R1
	MOVD n+8(FP), R2
	MOVD x+16(FP), R3
	ZERO4(V0, V1, V2, V3)
	UNLESS_LEFT(4, under4)

by4:
	VLD1.P 32(R1), [V4.D2, V5.D2]
	VLD1.P 64(R3), OPERAND
	DOT_PAIRS
	WHILE_LEFT(4, by4)
	SUM4

under4:
	CBZ R2, done

by1:
	FMOVD.P 8(R1), F4
	VLD1.P  16(R3), [V16.D2]
	VFMLA_LANE(4, 0, 16, 0)
	WHILE_LEFT(1, by1)

done:
	VMOV  V0.D[1], R4
	FMOVD F0, first+24(FP)
	MOVD  R4, second+32(FP)
	RET

// func axpyPairDenseNEON(alpha, beta float64, values *float64, n int, y *[2]float64)
TEXT ·axpyPairDenseNEON(SB), NOSPLIT, $0-40
	FMOVD alpha+0(FP), F0
	FMOVD beta+8(FP), F1
	MOVD  values+16(FP), R1
	MOVD  n+24(FP), R2
	MOVD  y+32(FP), R3
	VZIP1 V1.D2, V0.D2, V0.D2
	UNLESS_LEFT(4, under4)

by4:
	VLD1.P 32(R1), [V4.D2, V5.D2]
	VLD1   (R3), OPERAND
	AXPY_PAIRS
	VST1.P OPERAND, 64(R3)
	WHILE_LEFT(4, by4)

under4:
	CBZ R2, done

by1:
	FMOVD.P 8(R1), F4
	VLD1    (R3), [V16.D2]
	VFMLA_LANE(4, 0, 0, 16)
	VST1.P  [V16.D2], 16(R3)
	WHILE_LEFT(1, by1)

done:
	RET
