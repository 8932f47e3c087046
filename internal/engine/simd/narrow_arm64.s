//go:build !purego

#include "textflag.h"
#include "simd_arm64.h"

// Between two float64 lanes and the low or the high half of four float32 lanes.
#define VFCVTN(n, d)  WORD $(0x0e616800 | (n)<<5 | (d))
#define VFCVTN2(n, d) WORD $(0x4e616800 | (n)<<5 | (d))
#define VFCVTL(n, d)  WORD $(0x0e617800 | (n)<<5 | (d))
#define VFCVTL2(n, d) WORD $(0x4e617800 | (n)<<5 | (d))

// VFADDP_S is VFADDP on four float32 lanes.
#define VFADDP_S(m, n, d) WORD $(0x6e20d400 | (m)<<16 | (n)<<5 | (d))

// func narrow(a, b *float64, scale float64, out *float32, n int)
TEXT ·narrow(SB), NOSPLIT, $0-40
	MOVD  a+0(FP), R0
	MOVD  b+8(FP), R1
	FMOVD scale+16(FP), F4
	MOVD  out+24(FP), R3
	MOVD  n+32(FP), R2
	VDUP  V4.D[0], V4.D2

by4:
	VLD1.P 32(R0), [V0.D2, V1.D2]
	VLD1.P 32(R1), [V2.D2, V3.D2]
	VFMUL(2, 0, 0)
	VFMUL(3, 1, 1)
	VFMUL(4, 0, 0)
	VFMUL(4, 1, 1)
	VFCVTN(0, 2)
	VFCVTN2(1, 2)
	VST1.P [V2.S4], 16(R3)
	WHILE_LEFT(4, by4)
	RET

// ROW adds the products of four entries of one of a's vectors with V16, V17 and V18.
#define ROW(a, v, s0, s1, s2) \
	VLD1.P 16(a), [v.S4]       \
	VFMLA  V16.S4, v.S4, s0.S4 \
	VFMLA  V17.S4, v.S4, s1.S4 \
	VFMLA  V18.S4, v.S4, s2.S4

#define STORE_ROW(s0, s1, s2) \
	VFADDP_S(s1, s0, 16) \
	VFADDP_S(s2, s2, 17) \
	VFADDP_S(17, 16, 18) \
	VFCVTL(18, 16)       \
	VFCVTL2(18, 17)      \
	VST1.P [V16.D2, V17.D2], 32(R3)

// func narrowBlock(a, b *float32, stride, n int, out *[4][4]float64)
TEXT ·narrowBlock(SB), NOSPLIT, $0-40
	MOVD a+0(FP), R4
	MOVD b+8(FP), R8
	MOVD stride+16(FP), R0
	MOVD n+24(FP), R2
	MOVD out+32(FP), R3
	ADD  R0<<2, R4, R5
	ADD  R0<<2, R5, R6
	ADD  R0<<2, R6, R7
	ADD  R0<<2, R8, R9
	ADD  R0<<2, R9, R10
	ZERO4(V0, V1, V2, V3)
	ZERO4(V4, V5, V6, V7)
	ZERO4(V8, V9, V10, V11)

by4:
	VLD1.P 16(R8), [V16.S4]
	VLD1.P 16(R9), [V17.S4]
	VLD1.P 16(R10), [V18.S4]
	ROW(R4, V20, V0, V1, V2)
	ROW(R5, V21, V3, V4, V5)
	ROW(R6, V22, V6, V7, V8)
	ROW(R7, V23, V9, V10, V11)
	WHILE_LEFT(4, by4)

	STORE_ROW(0, 1, 2)
	STORE_ROW(3, 4, 5)
	STORE_ROW(6, 7, 8)
	STORE_ROW(9, 10, 11)
	RET
