//go:build !purego

// The exponential: see exp.go. Here k is an integer, |r| ≤ ½·ln 2, and the
// polynomial has degree 13. Each value takes two registers:
//
//	V0, V1 x    V2, V3 k    V4, V5 r    V6, V7 the result    V8, V9 scratch

#include "textflag.h"
#include "simd_arm64.h"

// expConstants fills V12 to V31. From V19 on it is 1/n!, for n from 1. The
// constants that only encoded instructions read go by number.
#define LOG2E    V12
#define ROUNDER  V13 // also adds the exponent's bias
#define LN2_HIGH V14
#define LN2_LOW  V15
#define LOWEST   16
#define HIGHEST  17
#define INFINITY V18

// REDUCE sets r to x − k·ln 2.
#define REDUCE(x, k, r) \
	VMOV  x.B16, r.B16            \
	VFMLS LN2_HIGH.D2, k.D2, r.D2 \
	VFMLS LN2_LOW.D2, k.D2, r.D2

// HORNER takes two steps of Horner's rule, with the coefficients a and then b.
#define HORNER(a, b) \
	MUL_ADD(V4, V6, a, V8) \
	MUL_ADD(V5, V7, a, V9) \
	MUL_ADD(V4, V8, b, V6) \
	MUL_ADD(V5, V9, b, V7)

// LIMIT sets result to 0 or +Inf where register number x is out of range. A NaN is neither.
#define LIMIT(x, result) \
	VFCMGT(x, LOWEST, 8)                  \
	VFCMGT(HIGHEST, x, 9)                 \
	VBIT V8.B16, V10.B16, result.B16      \
	VBIT V9.B16, INFINITY.B16, result.B16

// func expNEON(x []float64, constants *[20]float64)
//
// len(x) is a multiple of 4.
TEXT ·expNEON(SB), NOSPLIT, $0-32
	MOVD    x_base+0(FP), R1
	MOVD    x_len+8(FP), R2
	MOVD    constants+24(FP), R4
	UNLESS_LEFT(4, done)
	VLD4R.P 32(R4), [V12.D2, V13.D2, V14.D2, V15.D2]
	VLD4R.P 32(R4), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD4R.P 32(R4), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD4R.P 32(R4), [V24.D2, V25.D2, V26.D2, V27.D2]
	VLD4R   (R4), [V28.D2, V29.D2, V30.D2, V31.D2]
	VEOR    V10.B16, V10.B16, V10.B16

by4:
	VLD1   (R1), [V0.D2, V1.D2]
	MUL_ADD(V0, LOG2E, ROUNDER, V2)
	MUL_ADD(V1, LOG2E, ROUNDER, V3)
	VFSUB(13, 2, 8)                 // k, without ROUNDER
	VFSUB(13, 3, 9)
	REDUCE(V0, V8, V4)
	REDUCE(V1, V9, V5)
	MUL_ADD(V4, V31, V30, V6)
	MUL_ADD(V5, V31, V30, V7)
	HORNER(V29, V28)
	HORNER(V27, V26)
	HORNER(V25, V24)
	HORNER(V23, V22)
	HORNER(V21, V20)
	HORNER(V19, V19)                // 1/1! and 1/0!
	VSHL   $52, V2.D2, V2.D2        // 2ᵏ
	VSHL   $52, V3.D2, V3.D2
	VFMUL(2, 6, 6)
	VFMUL(3, 7, 7)
	LIMIT(0, V6)
	LIMIT(1, V7)
	VST1.P [V6.D2, V7.D2], 32(R1)
	WHILE_LEFT(4, by4)

done:
	RET
