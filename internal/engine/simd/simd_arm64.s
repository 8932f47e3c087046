//go:build !purego

#include "textflag.h"
#include "simd_arm64.h"

#define SIZES(v, peak, sum) \
	VFABS(v, v)          \
	VFMAX(v, peak, peak) \
	VFADD(v, sum, sum)

// func sizes(v *float64, n int) (peak, sum float64)
TEXT ·sizes(SB), NOSPLIT, $0-32
	MOVD v+0(FP), R1
	MOVD n+8(FP), R2
	ZERO4(V0, V1, V2, V3)

by4:
	VLD1.P 32(R1), [V4.D2, V5.D2]
	SIZES(4, 0, 2)
	SIZES(5, 1, 3)
	WHILE_LEFT(4, by4)

	VFMAX(1, 0, 0)
	VFMAXP(0, 0, 0)
	VFADD(3, 2, 2)
	VFADDP(2, 2, 2)
	FMOVD F0, peak+16(FP)
	FMOVD F2, sum+24(FP)
	RET

// func multiply(a, b, out *float64, n int)
TEXT ·multiply(SB), NOSPLIT, $0-32
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD out+16(FP), R3
	MOVD n+24(FP), R2

by4:
	VLD1.P 32(R0), [V0.D2, V1.D2]
	VLD1.P 32(R1), [V2.D2, V3.D2]
	VFMUL(2, 0, 0)
	VFMUL(3, 1, 1)
	VST1.P [V0.D2, V1.D2], 32(R3)
	WHILE_LEFT(4, by4)
	RET

// func raise(a, b *float64, n int)
TEXT ·raise(SB), NOSPLIT, $0-24
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R2

by4:
	VLD1   (R0), [V0.D2, V1.D2]
	VLD1.P 32(R1), [V2.D2, V3.D2]
	VFMAX(2, 0, 0)
	VFMAX(3, 1, 1)
	VST1.P [V0.D2, V1.D2], 32(R0)
	WHILE_LEFT(4, by4)
	RET

// WORD_COUNTS turns the bit counts of v's bytes into those of its two words, as float64.
#define WORD_COUNTS(v) \
	VUADDLP(0, v, v) \
	VUADDLP(1, v, v) \
	VUADDLP(2, v, v) \
	VUCVTF(v, v)

// func overlaps(set, others *uint64, weights *float64, n int, out *float64, count int)
TEXT ·overlaps(SB), NOSPLIT, $0-48
	MOVD others+8(FP), R3
	MOVD out+32(FP), R4
	MOVD count+40(FP), R5

next:
	MOVD set+0(FP), R0
	MOVD weights+16(FP), R1
	MOVD n+24(FP), R2
	ZERO2(V0, V1)

by4:
	VLD1.P 32(R0), [V2.D2, V3.D2]
	VLD1.P 32(R3), [V4.D2, V5.D2]
	VLD1.P 32(R1), [V6.D2, V7.D2]
	VAND   V4.B16, V2.B16, V2.B16
	VAND   V5.B16, V3.B16, V3.B16
	VCNT   V2.B16, V2.B16
	VCNT   V3.B16, V3.B16
	WORD_COUNTS(2)
	WORD_COUNTS(3)
	VFMLA  V6.D2, V2.D2, V0.D2
	VFMLA  V7.D2, V3.D2, V1.D2
	WHILE_LEFT(4, by4)

	VFADD(1, 0, 0)
	VFADDP(0, 0, 0)
	FMOVD.P F0, 8(R4)
	SUB     $1, R5
	CBNZ    R5, next
	RET
