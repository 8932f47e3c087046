//go:build !purego

// NEON. In the kernels for rows:
//
//	R0 the group's first row    R1 the stride, in bytes    R2 rows left    R3 the width
//	R4, R5 the two float64 operands, and R6, R7 their present places    R8 columns left
//	R9 to R12 the present place in each row

#include "textflag.h"

// Go's assembler lacks these instructions on two float64 lanes. The macros take
// register numbers, in Go's order: the destination is last.
#define VFADD(m, n, d)  WORD $(0x4e60d400 | (m)<<16 | (n)<<5 | (d))
#define VFADDP(m, n, d) WORD $(0x6e60d400 | (m)<<16 | (n)<<5 | (d)) // d = n₀+n₁, m₀+m₁
#define VFCVTL(n, d)    WORD $(0x0e617800 | (n)<<5 | (d))           // widens n's low half
#define VFCVTL2(n, d)   WORD $(0x4e617800 | (n)<<5 | (d))           // and its high half

// These take the next four entries at r into V16 and V17.
#define LOAD_64(r) VLD1.P 32(r), [V16.D2, V17.D2]

#define LOAD_32(r) \
	VLD1.P 16(r), [V16.S4] \
	VFCVTL2(16, 17)        \
	VFCVTL(16, 16)

// FOR_GROUPS and FOR_COLUMNS start the loops over four rows and four columns, and NEXT ends both.
#define FOR_GROUPS(shift) \
	LSL $shift, R1 \
group:

#define FOR_COLUMNS \
	MOVD R0, R9       \
	ADD  R1, R9, R10  \
	ADD  R1, R10, R11 \
	ADD  R1, R11, R12 \
	ADD  R1, R12, R0  \
	MOVD R4, R6       \
	MOVD R5, R7       \
	MOVD R3, R8       \
columns:

#define NEXT \
	SUBS $4, R8  \
	BGT  columns \
	SUBS $4, R2  \
	BGT  group

// ADD_TIMES adds V16 and V17, times weight, to V4 and V5.
#define ADD_TIMES(weight) \
	VFMLA weight.D2, V16.D2, V4.D2 \
	VFMLA weight.D2, V17.D2, V5.D2

#define ADD_ROWS(LOAD, shift) \
	FOR_GROUPS(shift)                             \
	VLD4R  (R4), [V0.D2, V1.D2, V2.D2, V3.D2]     \
	ADD    $32, R4                                \
	FOR_COLUMNS                                   \
	VLD1   (R7), [V4.D2, V5.D2]                   \
	LOAD(R9); ADD_TIMES(V0)                       \
	LOAD(R10); ADD_TIMES(V1)                      \
	LOAD(R11); ADD_TIMES(V2)                      \
	LOAD(R12); ADD_TIMES(V3)                      \
	VST1.P [V4.D2, V5.D2], 32(R7)                 \
	NEXT

// ADD_POWERS adds V16 and V17 to V0 and V1, and their squares to V2 and V3.
#define ADD_POWERS \
	VFADD(16, 0, 0)             \
	VFADD(17, 1, 1)             \
	VFMLA V16.D2, V16.D2, V2.D2 \
	VFMLA V17.D2, V17.D2, V3.D2

#define ADD_MOMENTS(LOAD, shift) \
	FOR_GROUPS(shift)             \
	FOR_COLUMNS                   \
	VLD1   (R6), [V0.D2, V1.D2]   \
	VLD1   (R7), [V2.D2, V3.D2]   \
	LOAD(R9); ADD_POWERS          \
	LOAD(R10); ADD_POWERS         \
	LOAD(R11); ADD_POWERS         \
	LOAD(R12); ADD_POWERS         \
	VST1.P [V0.D2, V1.D2], 32(R6) \
	VST1.P [V2.D2, V3.D2], 32(R7) \
	NEXT

#define ZERO_SUMS \
	VEOR V0.B16, V0.B16, V0.B16 \
	VEOR V1.B16, V1.B16, V1.B16 \
	VEOR V2.B16, V2.B16, V2.B16 \
	VEOR V3.B16, V3.B16, V3.B16

// ADD_PRODUCTS adds the next four entries at R0, times those at R1, to a and b.
#define ADD_PRODUCTS(a, b) \
	LOAD_32(R0)                   \
	VLD1.P 32(R1), [V4.D2, V5.D2] \
	VFMLA  V4.D2, V16.D2, a.D2    \
	VFMLA  V5.D2, V17.D2, b.D2

// func addRows32(values *float32, stride, rows, width int, v, out *float64)
TEXT ·addRows32(SB), NOSPLIT, $0-48
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD width+24(FP), R3
	MOVD v+32(FP), R4
	MOVD out+40(FP), R5
	ADD_ROWS(LOAD_32, 2)
	RET

// func addRows64(values *float64, stride, rows, width int, v, out *float64)
TEXT ·addRows64(SB), NOSPLIT, $0-48
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD width+24(FP), R3
	MOVD v+32(FP), R4
	MOVD out+40(FP), R5
	ADD_ROWS(LOAD_64, 3)
	RET

// func addMoments32(values *float32, stride, rows, width int, sums, squares *float64)
TEXT ·addMoments32(SB), NOSPLIT, $0-48
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD width+24(FP), R3
	MOVD sums+32(FP), R4
	MOVD squares+40(FP), R5
	ADD_MOMENTS(LOAD_32, 2)
	RET

// func addMoments64(values *float64, stride, rows, width int, sums, squares *float64)
TEXT ·addMoments64(SB), NOSPLIT, $0-48
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD width+24(FP), R3
	MOVD sums+32(FP), R4
	MOVD squares+40(FP), R5
	ADD_MOMENTS(LOAD_64, 3)
	RET

// func moments32(values *float32, n int) (sum, squares float64)
TEXT ·moments32(SB), NOSPLIT, $0-32
	MOVD values+0(FP), R0
	MOVD n+8(FP), R2
	ZERO_SUMS

by4:
	LOAD_32(R0)
	ADD_POWERS
	SUBS  $4, R2
	BGT   by4
	VFADD(1, 0, 0)
	VFADD(3, 2, 2)
	VFADDP(0, 0, 0)
	VFADDP(2, 2, 2)
	FMOVD F0, sum+16(FP)
	FMOVD F2, squares+24(FP)
	RET

// func dot32(values *float32, n int, v *float64) float64
TEXT ·dot32(SB), NOSPLIT, $0-32
	MOVD values+0(FP), R0
	MOVD n+8(FP), R2
	MOVD v+16(FP), R1
	ZERO_SUMS

by8:
	ADD_PRODUCTS(V0, V1)
	ADD_PRODUCTS(V2, V3)
	SUBS  $8, R2
	BGT   by8
	VFADD(1, 0, 0)
	VFADD(3, 2, 2)
	VFADD(2, 0, 0)
	VFADDP(0, 0, 0)
	FMOVD F0, ret+24(FP)
	RET
