//go:build !purego

// The sparse kernels, and the column norms. NEON has no gather, so entries are
// taken four at a time with scalar loads.

#include "textflag.h"
#include "go_asm.h"
#include "simd_arm64.h"

// keepLast<> is 4 zero lanes and then 4 of all ones. Four lanes loaded from
// lane r mask all but the last r.
DATA keepLast<>+32(SB)/8, $-1
DATA keepLast<>+40(SB)/8, $-1
DATA keepLast<>+48(SB)/8, $-1
DATA keepLast<>+56(SB)/8, $-1
GLOBL keepLast<>(SB), RODATA|NOPTR, $64

// LAST_GROUP prepares to take a column's last R2 entries, 0 to 4, as a whole
// group: it moves R1 back, and loads masks into V16 and V17 from R15.
#define LAST_GROUP \
	ADD  R2<<3, R1, R1  \
	SUB  $32, R1        \
	ADD  R2<<3, R15, R4 \
	VLD1 (R4), [V16.D2, V17.D2]

#define MASK(a, b) \
	VAND V16.B16, a.B16, a.B16 \
	VAND V17.B16, b.B16, b.B16

// GROUP loads the next four indices into R4 to R7, and their values into V4 and V5.
#define GROUP \
	LDPW   8(R0), (R6, R7)  \
	LDPW.P 16(R0), (R4, R5) \
	VLD1.P 32(R1), [V4.D2, V5.D2]

// ENTRY loads the next index into R4, and its value into F4.
#define ENTRY \
	MOVWU.P 4(R0), R4 \
	FMOVD.P 8(R1), F4

// GATHER loads the group's rows into V6 and V7.
#define GATHER \
	FMOVD (R3)(R4<<3), F6     \
	FMOVD (R3)(R5<<3), F18    \
	FMOVD (R3)(R6<<3), F7     \
	FMOVD (R3)(R7<<3), F19    \
	VZIP1 V18.D2, V6.D2, V6.D2 \
	VZIP1 V19.D2, V7.D2, V7.D2

#define ADD_PRODUCTS \
	VFMLA V4.D2, V6.D2, V0.D2 \
	VFMLA V5.D2, V7.D2, V1.D2

// GATHER_PAIRS turns R4 to R7 into addresses, and loads their pairs into V16 to V19.
#define GATHER_PAIRS \
	ADD   R4<<4, R3, R4 \
	ADD   R5<<4, R3, R5 \
	ADD   R6<<4, R3, R6 \
	ADD   R7<<4, R3, R7 \
	FMOVQ (R4), F16     \
	FMOVQ (R5), F17     \
	FMOVQ (R6), F18     \
	FMOVQ (R7), F19

// func dotSparseNEON(indices *int32, values *float64, n int, x *float64) float64
TEXT ·dotSparseNEON(SB), NOSPLIT, $0-40
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	MOVD n+16(FP), R2
	MOVD x+24(FP), R3
	ZERO2(V0, V1)
	UNLESS_LEFT(4, under4)

by4:
	GROUP
	GATHER
	ADD_PRODUCTS
	WHILE_LEFT(4, by4)
	VFADD(1, 0, 0)
	VFADDP(0, 0, 0)

under4:
	CBZ R2, done

by1:
	ENTRY
	FMOVD  (R3)(R4<<3), F6
	FMADDD F4, F0, F6, F0
	WHILE_LEFT(1, by1)

done:
	FMOVD F0, ret+32(FP)
	RET

// func axpySparseNEON(alpha float64, indices *int32, values *float64, n int, y *float64)
TEXT ·axpySparseNEON(SB), NOSPLIT, $0-40
	FMOVD alpha+0(FP), F0
	MOVD  indices+8(FP), R0
	MOVD  values+16(FP), R1
	MOVD  n+24(FP), R2
	MOVD  y+32(FP), R3
	UNLESS_LEFT(4, under4)

by4:
	GROUP
	GATHER
	VFMLA_LANE(0, 0, 4, 6)
	VFMLA_LANE(0, 0, 5, 7)
	ADD   R5<<3, R3, R5
	ADD   R7<<3, R3, R7
	FMOVD F6, (R3)(R4<<3)
	VST1  V6.D[1], (R5)
	FMOVD F7, (R3)(R6<<3)
	VST1  V7.D[1], (R7)
	WHILE_LEFT(4, by4)

under4:
	CBZ R2, done

by1:
	ENTRY
	FMOVD  (R3)(R4<<3), F6
	FMADDD F4, F6, F0, F6
	FMOVD  F6, (R3)(R4<<3)
	WHILE_LEFT(1, by1)

done:
	RET

// func dotPairSparseNEON(indices *int32, values *float64, n int, x *[2]float64) (first, second float64)
TEXT ·dotPairSparseNEON(SB), NOSPLIT, $0-48
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	MOVD n+16(FP), R2
	MOVD x+24(FP), R3
	ZERO4(V0, V1, V2, V3)
	UNLESS_LEFT(4, under4)

by4:
	GROUP
	GATHER_PAIRS
	DOT_PAIRS
	WHILE_LEFT(4, by4)
	SUM4

under4:
	CBZ R2, done

by1:
	ENTRY
	ADD   R4<<4, R3, R4
	FMOVQ (R4), F16
	VFMLA_LANE(4, 0, 16, 0)
	WHILE_LEFT(1, by1)

done:
	VMOV  V0.D[1], R4
	FMOVD F0, first+32(FP)
	MOVD  R4, second+40(FP)
	RET

// func axpyPairSparseNEON(alpha, beta float64, indices *int32, values *float64, n int, y *[2]float64)
TEXT ·axpyPairSparseNEON(SB), NOSPLIT, $0-48
	FMOVD alpha+0(FP), F0
	FMOVD beta+8(FP), F1
	MOVD  indices+16(FP), R0
	MOVD  values+24(FP), R1
	MOVD  n+32(FP), R2
	MOVD  y+40(FP), R3
	VZIP1 V1.D2, V0.D2, V0.D2
	UNLESS_LEFT(4, under4)

by4:
	GROUP
	GATHER_PAIRS
	AXPY_PAIRS
	FMOVQ F16, (R4)
	FMOVQ F17, (R5)
	FMOVQ F18, (R6)
	FMOVQ F19, (R7)
	WHILE_LEFT(4, by4)

under4:
	CBZ R2, done

by1:
	ENTRY
	ADD   R4<<4, R3, R4
	FMOVQ (R4), F16
	VFMLA_LANE(4, 0, 0, 16)
	FMOVQ F16, (R4)
	WHILE_LEFT(1, by1)

done:
	RET

// func scanNEON(bounds *int64, stride, limit int, indices *int32, values, x *float64, out []float64) (done int)
//
// R8 walks the bounds in steps of R9, and R19 counts columns.
TEXT ·scanNEON(SB), NOSPLIT, $0-80
	MOVD bounds+0(FP), R8
	MOVD stride+8(FP), R9
	MOVD limit+16(FP), R10
	MOVD indices+24(FP), R11
	MOVD values+32(FP), R12
	MOVD x+40(FP), R3
	MOVD out_base+48(FP), R13
	MOVD out_len+56(FP), R14
	MOVD $keepLast<>(SB), R15
	LSL  $3, R9
	MOVD ZR, R19

column:
	LDP (R8), (R4, R5)
	SUB R4, R5, R2
	CMP R10, R2
	BGE done
	CMP $const_lookBack, R5
	BLT done
	ADD R4<<2, R11, R0
	ADD R4<<3, R12, R1

	// Prefetch the head of the column 16 places on, if there is one.
	ADD  $16, R19, R4
	ADD  R9<<4, R8, R5
	CMP  R14, R4
	CSEL LT, R5, R8, R5
	MOVD (R5), R4
	ADD  R4<<2, R11, R5
	ADD  R4<<3, R12, R6
	PRFM (R5), PLDL2KEEP
	PRFM (R6), PLDL2KEEP
	PRFM 64(R6), PLDL2KEEP

	ZERO2(V0, V1)
	UNLESS_LEFT(5, last)

by4:
	GROUP
	GATHER
	ADD_PRODUCTS
	SUB $4, R2
	CMP $4, R2
	BGT by4

last:
	LAST_GROUP
	ADD   R2<<2, R0, R0
	SUB   $16, R0
	GROUP
	GATHER
	MASK(V4, V5)
	MASK(V6, V7)
	ADD_PRODUCTS
	VFADD(1, 0, 0)
	VFADDP(0, 0, 0)
	FMOVD F0, (R13)(R19<<3)
	ADD   R9, R8
	ADD   $1, R19
	CMP   R14, R19
	BLT   column

done:
	MOVD R19, done+72(FP)
	RET

// ADD_NORMS adds the magnitudes of V4 and V5 to V0 and V1, and their squares to V2 and V3.
#define ADD_NORMS \
	VFMLA V4.D2, V4.D2, V2.D2 \
	VFMLA V5.D2, V5.D2, V3.D2 \
	VFABS(4, 4)               \
	VFABS(5, 5)               \
	VFADD(4, 0, 0)            \
	VFADD(5, 1, 1)

// func normsNEON(offsets *int64, values *float64, n int, abs, squares *float64)
TEXT ·normsNEON(SB), NOSPLIT, $0-40
	MOVD offsets+0(FP), R8
	MOVD values+8(FP), R9
	MOVD n+16(FP), R10
	MOVD abs+24(FP), R11
	MOVD squares+32(FP), R12
	MOVD $keepLast<>(SB), R15

column:
	LDP.P 8(R8), (R4, R5)
	SUB   R4, R5, R2
	ADD   R4<<3, R9, R1
	ZERO4(V0, V1, V2, V3)
	UNLESS_LEFT(5, last)

by4:
	VLD1.P 32(R1), [V4.D2, V5.D2]
	ADD_NORMS
	SUB    $4, R2
	CMP    $4, R2
	BGT    by4

last:
	LAST_GROUP
	VLD1    (R1), [V4.D2, V5.D2]
	MASK(V4, V5)
	ADD_NORMS
	VFADD(1, 0, 0)
	VFADD(3, 2, 2)
	VFADDP(2, 0, 0)
	FMOVD.P F0, 8(R11)
	VST1.P  V0.D[1], 8(R12)
	SUB     $1, R10
	CBNZ    R10, column
	RET

// func prefetch(indices *int32, values *float64)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	PRFM (R0), PLDL1KEEP
	PRFM 64(R0), PLDL1KEEP
	PRFM (R1), PLDL1KEEP
	PRFM 64(R1), PLDL1KEEP
	PRFM 128(R1), PLDL1KEEP
	PRFM 192(R1), PLDL1KEEP
	RET
