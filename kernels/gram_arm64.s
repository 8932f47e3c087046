//go:build !purego

// The kernels that build Gram matrices.

#include "textflag.h"
#include "simd_arm64.h"

// func dotPanelNEON(indices *int32, values *float64, n int, panel, out *[8]float64)
//
// indices is nil for a full vector. R4 is the entry's row.
TEXT ·dotPanelNEON(SB), NOSPLIT, $0-40
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	MOVD n+16(FP), R2
	MOVD panel+24(FP), R3
	MOVD ZR, R4
	ZERO4(V0, V1, V2, V3)
	CBZ  R2, done

entry:
	CBZ     R0, row
	MOVWU.P 4(R0), R4

row:
	ADD     R4<<6, R3, R5
	ADD     $1, R4
	FMOVD.P 8(R1), F4
	VLD1    (R5), [V16.D2, V17.D2, V18.D2, V19.D2]
	VFMLA_LANE(4, 0, 16, 0)
	VFMLA_LANE(4, 0, 17, 1)
	VFMLA_LANE(4, 0, 18, 2)
	VFMLA_LANE(4, 0, 19, 3)
	WHILE_LEFT(1, entry)

done:
	MOVD out+32(FP), R3
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R3)
	RET

// BASES loads the data pointers of four slices.
#define BASES(slices, a, b, c, d) \
	MOVD (slices), a   \
	MOVD 24(slices), b \
	MOVD 48(slices), c \
	MOVD 72(slices), d

// BLOCK loads size bytes of each slice with MOVE, and adds their products to V16 to V31.
#define BLOCK(MOVE, size) \
	MOVE size(R4), F0                  \
	MOVE size(R5), F1                  \
	MOVE size(R6), F2                  \
	MOVE size(R7), F3                  \
	MOVE size(R8), F4                  \
	MOVE size(R9), F5                  \
	MOVE size(R10), F6                 \
	MOVE size(R11), F7                 \
	BLOCK_ROW(V0, V16, V17, V18, V19)  \
	BLOCK_ROW(V1, V20, V21, V22, V23)  \
	BLOCK_ROW(V2, V24, V25, V26, V27)  \
	BLOCK_ROW(V3, V28, V29, V30, V31)

#define BLOCK_ROW(a, s0, s1, s2, s3) \
	VFMLA V4.D2, a.D2, s0.D2 \
	VFMLA V5.D2, a.D2, s1.D2 \
	VFMLA V6.D2, a.D2, s2.D2 \
	VFMLA V7.D2, a.D2, s3.D2

// STORE_ROW stores the sums of four registers, from number s on.
#define STORE_ROW(s) \
	VFADDP(s+1, s, 0)   \
	VFADDP(s+3, s+2, 1) \
	VST1.P [V0.D2, V1.D2], 32(R3)

// func dotBlockNEON(a, b *[4][]float64, n int, out *[4][4]float64)
TEXT ·dotBlockNEON(SB), NOSPLIT, $0-32
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R2
	MOVD out+24(FP), R3
	BASES(R0, R4, R5, R6, R7)
	BASES(R1, R8, R9, R10, R11)
	ZERO4(V16, V17, V18, V19)
	ZERO4(V20, V21, V22, V23)
	ZERO4(V24, V25, V26, V27)
	ZERO4(V28, V29, V30, V31)
	UNLESS_LEFT(2, under2)

by2:
	BLOCK(FMOVQ.P, 16)
	WHILE_LEFT(2, by2)

under2:
	CBZ R2, done
	BLOCK(FMOVD.P, 8) // which clears the upper lanes

done:
	STORE_ROW(16)
	STORE_ROW(20)
	STORE_ROW(24)
	STORE_ROW(28)
	RET
