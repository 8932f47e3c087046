//go:build !purego

// The exponential: see exp.go. Here k is an integer, |r| ≤ ½·ln 2, and the
// polynomial has degree 13. SI points to expConstants.

#include "textflag.h"
#include "simd_amd64.h"

#define LOG2E     0(SI)
#define ROUNDER   8(SI) // also adds the exponent's bias
#define LN2_HIGH  16(SI)
#define LN2_LOW   24(SI)
#define LOWEST    32(SI)
#define HIGHEST   40(SI)
#define INFINITY  48(SI)
#define TAYLOR(n) (48+8*n)(SI) // 1/n!, for n from 1

#define LESS    $0x11
#define GREATER $0x1e

#define HORNER(n, r, p, t) \
	VBROADCASTSD TAYLOR(n), t \
	VFMADD213PD  t, r, p

// EXP sets p to the exponential of x, for x in range or NaN.
#define EXP(x, p, k, r, t) \
	VBROADCASTSD LOG2E, k      \
	VBROADCASTSD ROUNDER, t    \
	VFMADD213PD  t, x, k       \
	VSUBPD       t, k, p       \
	VBROADCASTSD LN2_HIGH, r   \
	VFNMADD213PD x, p, r       \
	VBROADCASTSD LN2_LOW, t    \
	VFNMADD231PD t, p, r       \
	VBROADCASTSD TAYLOR(13), p \
	HORNER(12, r, p, t)        \
	HORNER(11, r, p, t)        \
	HORNER(10, r, p, t)        \
	HORNER(9, r, p, t)         \
	HORNER(8, r, p, t)         \
	HORNER(7, r, p, t)         \
	HORNER(6, r, p, t)         \
	HORNER(5, r, p, t)         \
	HORNER(4, r, p, t)         \
	HORNER(3, r, p, t)         \
	HORNER(2, r, p, t)         \
	HORNER(1, r, p, t)         \
	VFMADD213PD  t, r, p       \
	VPSLLQ       $52, k, k     \
	VMULPD       k, p, p

// func expAVX2(x []float64, constants *[20]float64)
//
// len(x) is a multiple of 4.
TEXT ·expAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	MOVQ         constants+24(FP), SI
	VBROADCASTSD LOWEST, Y5
	VBROADCASTSD HIGHEST, Y6
	VBROADCASTSD INFINITY, Y7
	JMP          next

loop:
	VMOVUPD   (DI), Y0
	EXP(Y0, Y1, Y2, Y3, Y4)
	VCMPPD    LESS, Y5, Y0, Y2
	VCMPPD    GREATER, Y6, Y0, Y3
	VANDNPD   Y1, Y2, Y1
	VBLENDVPD Y3, Y7, Y1, Y1
	VMOVUPD   Y1, (DI)
	ADDQ      $32, DI

next:
	SUBQ $4, CX
	JGE  loop
	VZEROUPPER
	RET

// func expAVX512(x []float64, constants *[20]float64)
TEXT ·expAVX512(SB), NOSPLIT, $0-32
	MOVQ   x_base+0(FP), DI
	MOVQ   x_len+8(FP), CX
	MOVQ   constants+24(FP), SI
	KXNORW K1, K1, K1

loop:
	CMPQ CX, $8
	JGE  group
	FIRST_LANES(CX, K1)

group:
	VMOVUPD.Z    (DI), K1, Z16
	EXP(Z16, Z17, Z18, Z19, Z20)
	VCMPPD.BCST  LESS, LOWEST, Z16, K2
	VCMPPD.BCST  GREATER, HIGHEST, Z16, K3
	VXORPD       Z17, Z17, K2, Z17
	VBROADCASTSD INFINITY, K3, Z17
	VMOVUPD      Z17, K1, (DI)
	ADDQ         $64, DI
	SUBQ         $8, CX
	JGT          loop
	RET
