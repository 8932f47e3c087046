//go:build !purego

#include "textflag.h"

// func narrow(a, b *float64, scale float64, out *float32, n int)
TEXT ·narrow(SB), NOSPLIT, $0-40
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DX
	VBROADCASTSD scale+16(FP), Y1
	MOVQ         out+24(FP), DI
	MOVQ         n+32(FP), CX
	XORL         AX, AX

	PCALIGN $32
loop:
	VMOVUPD    (SI)(AX*8), Y0
	VMULPD     (DX)(AX*8), Y0, Y0
	VMULPD     Y1, Y0, Y0
	VCVTPD2PSY Y0, X0
	VMOVUPS    X0, (DI)(AX*4)
	ADDQ       $4, AX
	CMPQ       AX, CX
	JLT        loop
	VZEROUPPER
	RET

#define ZERO3(a, b, c) \
	VXORPS a, a, a \
	VXORPS b, b, b \
	VXORPS c, c, c

// ROW adds the products of eight entries of one of a's vectors with Y12, Y13 and Y14.
#define ROW(a, s0, s1, s2) \
	VMOVUPS     (a)(BX*4), Y15 \
	VFMADD231PS Y12, Y15, s0   \
	VFMADD231PS Y13, Y15, s1   \
	VFMADD231PS Y14, Y15, s2

#define STORE_ROW(s0, s1, s2, offset) \
	VHADDPS      s1, s0, Y12   \
	VHADDPS      s2, s2, Y13   \
	VHADDPS      Y13, Y12, Y12 \
	VEXTRACTF128 $1, Y12, X13  \
	VADDPS       X13, X12, X12 \
	VCVTPS2PD    X12, Y12      \
	VMOVUPD      Y12, offset(DI)

// func narrowBlock(a, b *float32, stride, n int, out *[4][4]float64)
TEXT ·narrowBlock(SB), NOSPLIT, $0-40
	MOVQ a+0(FP), R8
	MOVQ b+8(FP), R12
	MOVQ stride+16(FP), AX
	MOVQ n+24(FP), CX
	MOVQ out+32(FP), DI
	LEAQ (R8)(AX*4), R9
	LEAQ (R9)(AX*4), R10
	LEAQ (R10)(AX*4), R11
	LEAQ (R12)(AX*4), R13
	LEAQ (R13)(AX*4), SI
	ZERO3(X0, X1, X2)
	ZERO3(X3, X4, X5)
	ZERO3(X6, X7, X8)
	ZERO3(X9, X10, X11)
	XORL BX, BX

	PCALIGN $32
loop:
	VMOVUPS (R12)(BX*4), Y12
	VMOVUPS (R13)(BX*4), Y13
	VMOVUPS (SI)(BX*4), Y14
	ROW(R8, Y0, Y1, Y2)
	ROW(R9, Y3, Y4, Y5)
	ROW(R10, Y6, Y7, Y8)
	ROW(R11, Y9, Y10, Y11)
	ADDQ    $8, BX
	CMPQ    BX, CX
	JLT     loop

	STORE_ROW(Y0, Y1, Y2, 0)
	STORE_ROW(Y3, Y4, Y5, 32)
	STORE_ROW(Y6, Y7, Y8, 64)
	STORE_ROW(Y9, Y10, Y11, 96)
	VZEROUPPER
	RET
