//go:build !purego

// The kernels for full vectors.

#include "textflag.h"
#include "simd_amd64.h"

// ADVANCE moves on by n entries, of size bytes each in the dense operand, and
// loops while n more are left.
#define ADVANCE(n, size, loop) \
	ADDQ $(n*8), DX    \
	ADDQ $(n*size), DI \
	SUBQ $n, CX        \
	CMPQ CX, $n        \
	JGE  loop

// AHEAD prefetches four lines, since the hardware stops at each page. It slows
// a vector that is in L1, so only a long one takes the loop that has it.
#define AHEAD \
	PREFETCHT0 2048(DX) \
	PREFETCHT0 2112(DX) \
	PREFETCHT0 2176(DX) \
	PREFETCHT0 2240(DX)

#define UNLESS_LEFT(n, skip) \
	CMPQ CX, $n \
	JLT  skip

#define DOT_AT(value, operand, t, sum) \
	VMOVUPD     value, t \
	VFMADD231PD operand, t, sum

#define DOT(offset, t, sum) DOT_AT(offset(DX), offset(DI), t, sum)

// AXPY adds scale times t to the dense operand.
#define AXPY(offset, scale, t) \
	VFMADD213PD offset(DI), scale, t \
	VMOVUPD     t, offset(DI)

#define LOAD_AXPY(offset, scale, t) \
	VMOVUPD offset(DX), t \
	AXPY(offset, scale, t)

// func dotDenseAVX2(values *float64, n int, x *float64) float64
TEXT ·dotDenseAVX2(SB), NOSPLIT, $0-32
	MOVQ   values+0(FP), DX
	MOVQ   n+8(FP), CX
	MOVQ   x+16(FP), DI
	VXORPD X0, X0, X0
	UNLESS_LEFT(4, short)

	// The entries beyond a multiple of four, from a load that overlaps the rest.
	MOVL    CX, BX
	ANDL    $3, BX
	LEAQ    ·keepLast(SB), AX
	VMOVUPD -32(DX)(CX*8), Y0
	VMULPD  -32(DI)(CX*8), Y0, Y0
	VANDPD  LAST_OF_4(AX, BX), Y0, Y0
	UNLESS_LEFT(16, by4)
	VXORPD  X1, X1, X1
	VXORPD  X2, X2, X2
	VXORPD  X3, X3, X3
	UNLESS_LEFT(2048, by16)

	// Memory delivers four streams faster than one, so a long vector is read by
	// quarters, of R8 bytes each. Shorter streams end before they are prefetched.
	MOVQ CX, R8
	ANDQ $-32, R8
	SUBQ R8, CX
	ADDQ R8, R8
	LEAQ (R8)(R8*2), R9
	LEAQ (DX)(R8*1), R10

	PCALIGN $32
quarters:
	DOT(0, Y4, Y0)
	DOT_AT((DX)(R8*1), (DI)(R8*1), Y5, Y1)
	DOT_AT((DX)(R8*2), (DI)(R8*2), Y6, Y2)
	DOT_AT((DX)(R9*1), (DI)(R9*1), Y7, Y3)
	ADDQ $32, DX
	ADDQ $32, DI
	CMPQ DX, R10
	JCS  quarters
	ADDQ R9, DX
	ADDQ R9, DI
	UNLESS_LEFT(16, sum)

	PCALIGN $32
by16:
	DOT(0, Y4, Y0)
	DOT(32, Y5, Y1)
	DOT(64, Y6, Y2)
	DOT(96, Y7, Y3)
	ADVANCE(16, 8, by16)

sum:
	SUM4(Y0, Y1, Y2, Y3)
	UNLESS_LEFT(4, fold)

by4:
	DOT(0, Y4, Y0)
	ADVANCE(4, 8, by4)

fold:
	FOLD_Y(Y0, X0, X1)
	FOLD_X(X0, X1)
	VZEROUPPER

done:
	VMOVSD X0, ret+24(FP)
	RET

short:
	UNLESS_LEFT(1, done)
	VMOVSD      -8(DX)(CX*8), X4
	VMOVSD      -8(DI)(CX*8), X5
	VFMADD231SD X5, X4, X0
	DECQ        CX
	JMP         short

#define DOT32 \
	DOT(0, Z20, Z16) \
	DOT(64, Z21, Z17) \
	DOT(128, Z22, Z18) \
	DOT(192, Z23, Z19)

// func dotDenseAVX512(values *float64, n int, x *float64) float64
TEXT ·dotDenseAVX512(SB), NOSPLIT, $0-32
	MOVQ   values+0(FP), DX
	MOVQ   n+8(FP), CX
	MOVQ   x+16(FP), DI
	VXORPD X16, X16, X16
	CMPQ   CX, $8
	JGE    long

last:
	FIRST_LANES(CX, K1)
	VMOVUPD.Z   (DX), K1, Z20
	VFMADD231PD (DI), Z20, K1, Z16
	FOLD_Z16
	FOLD_X(X16, X17)
	VMOVSD      X16, ret+24(FP)
	RET

long:
	UNLESS_LEFT(32, by8)
	VXORPD X17, X17, X17
	VXORPD X18, X18, X18
	VXORPD X19, X19, X19

	UNLESS_LEFT(1024, by32)

far:
	AHEAD
	DOT32
	ADDQ $256, DX
	ADDQ $256, DI
	SUBQ $32, CX
	CMPQ CX, $64
	JGE  far

	PCALIGN $32
by32:
	DOT32
	ADVANCE(32, 8, by32)
	SUM4(Z16, Z17, Z18, Z19)
	UNLESS_LEFT(8, last)

by8:
	DOT(0, Z20, Z16)
	ADVANCE(8, 8, by8)
	JMP last

// func axpyDenseAVX2(alpha float64, values *float64, n int, y *float64)
TEXT ·axpyDenseAVX2(SB), NOSPLIT, $0-32
	VBROADCASTSD alpha+0(FP), Y0
	MOVQ         values+8(FP), DX
	MOVQ         n+16(FP), CX
	MOVQ         y+24(FP), DI
	UNLESS_LEFT(16, under16)

	PCALIGN $32
by16:
	LOAD_AXPY(0, Y0, Y1)
	LOAD_AXPY(32, Y0, Y2)
	LOAD_AXPY(64, Y0, Y3)
	LOAD_AXPY(96, Y0, Y4)
	ADVANCE(16, 8, by16)

under16:
	UNLESS_LEFT(4, under4)

by4:
	LOAD_AXPY(0, Y0, Y1)
	ADVANCE(4, 8, by4)

under4:
	UNLESS_LEFT(2, under2)
	LOAD_AXPY(0, X0, X1)

under2:
	TESTL       $1, CX
	JEQ         done
	VMOVSD      -8(DX)(CX*8), X1
	VMOVSD      -8(DI)(CX*8), X2
	VFMADD213SD X2, X0, X1
	VMOVSD      X1, -8(DI)(CX*8)

done:
	VZEROUPPER
	RET

#define AXPY32 \
	LOAD_AXPY(0, Z16, Z17) \
	LOAD_AXPY(64, Z16, Z18) \
	LOAD_AXPY(128, Z16, Z19) \
	LOAD_AXPY(192, Z16, Z20)

// func axpyDenseAVX512(alpha float64, values *float64, n int, y *float64)
TEXT ·axpyDenseAVX512(SB), NOSPLIT, $0-32
	VBROADCASTSD alpha+0(FP), Z16
	MOVQ         values+8(FP), DX
	MOVQ         n+16(FP), CX
	MOVQ         y+24(FP), DI
	UNLESS_LEFT(32, under32)

	UNLESS_LEFT(1024, by32)

far:
	AHEAD
	AXPY32
	ADDQ $256, DX
	ADDQ $256, DI
	SUBQ $32, CX
	CMPQ CX, $64
	JGE  far

	PCALIGN $32
by32:
	AXPY32
	ADVANCE(32, 8, by32)

under32:
	UNLESS_LEFT(8, last)

by8:
	LOAD_AXPY(0, Z16, Z17)
	ADVANCE(8, 8, by8)

last:
	FIRST_LANES(CX, K1)
	VMOVUPD.Z   (DX), K1, Z17
	VFMADD213PD (DI), Z16, K1, Z17
	VMOVUPD     Z17, K1, (DI)
	RET

// TWICE_Y loads four values into low and high, each twice, to line up with pairs.
#define TWICE_Y(offset, low, high) \
	VMOVUPD offset(DX), high  \
	VPERMPD $0x50, high, low  \
	VPERMPD $0xfa, high, high

// TWICE_Z does so for eight, after TWICE_Z_INIT.
#define TWICE_Z(offset, low, high) \
	VMOVUPD offset(DX), high \
	VPERMPD high, Z30, low   \
	VPERMPD high, Z31, high

#define TWICE_Z_INIT \
	VPMOVZXBQ twice<>+0(SB), Z30 \
	VPMOVZXBQ twice<>+8(SB), Z31

DATA twice<>+0(SB)/8, $0x0303020201010000
DATA twice<>+8(SB)/8, $0x0707060605050404
GLOBL twice<>(SB), RODATA|NOPTR, $16

// LAST_TWICE_Z loads the last CX values, under eight, twice each into Z20 and
// Z21, and selects their pairs in K1 and K2.
#define LAST_TWICE_Z \
	FIRST_LANES(CX, K1)     \
	VMOVUPD.Z (DX), K1, Z21 \
	VPERMPD   Z21, Z30, Z20 \
	VPERMPD   Z21, Z31, Z21 \
	ADDL      CX, CX        \
	FIRST_LANES(CX, K1)     \
	KSHIFTRW  $8, K1, K2

// func dotPairDenseAVX2(values *float64, n int, x *[2]float64) (first, second float64)
TEXT ·dotPairDenseAVX2(SB), NOSPLIT, $0-40
	MOVQ values+0(FP), DX
	MOVQ n+8(FP), CX
	MOVQ x+16(FP), DI
	ZERO4(X0, X1, X2, X3)
	UNLESS_LEFT(8, under8)

	PCALIGN $32
by8:
	TWICE_Y(0, Y4, Y5)
	TWICE_Y(32, Y6, Y7)
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADVANCE(8, 16, by8)
	SUM4(Y0, Y1, Y2, Y3)
	FOLD_Y(Y0, X0, X1)
	VZEROUPPER

under8:
	UNLESS_LEFT(1, done)

by1:
	VMOVDDUP    (DX), X4
	VFMADD231PD (DI), X4, X0
	ADVANCE(1, 16, by1)

done:
	VMOVSD  X0, first+24(FP)
	VMOVHPD X0, second+32(FP)
	RET

// func dotPairDenseAVX512(values *float64, n int, x *[2]float64) (first, second float64)
TEXT ·dotPairDenseAVX512(SB), NOSPLIT, $0-40
	MOVQ values+0(FP), DX
	MOVQ n+8(FP), CX
	MOVQ x+16(FP), DI
	TWICE_Z_INIT
	ZERO4(X16, X17, X18, X19)
	UNLESS_LEFT(16, under16)

	PCALIGN $32
by16:
	TWICE_Z(0, Z20, Z21)
	TWICE_Z(64, Z22, Z23)
	VFMADD231PD (DI), Z20, Z16
	VFMADD231PD 64(DI), Z21, Z17
	VFMADD231PD 128(DI), Z22, Z18
	VFMADD231PD 192(DI), Z23, Z19
	ADVANCE(16, 16, by16)

under16:
	UNLESS_LEFT(8, last)

by8:
	TWICE_Z(0, Z20, Z21)
	VFMADD231PD (DI), Z20, Z18
	VFMADD231PD 64(DI), Z21, Z19
	ADVANCE(8, 16, by8)

last:
	LAST_TWICE_Z
	VFMADD231PD (DI), Z20, K1, Z16
	VFMADD231PD 64(DI), Z21, K2, Z17
	SUM4(Z16, Z17, Z18, Z19)
	FOLD_Z16
	VMOVSD      X16, first+24(FP)
	VMOVHPD     X16, second+32(FP)
	RET

// func axpyPairDenseAVX2(alpha, beta float64, values *float64, n int, y *[2]float64)
TEXT ·axpyPairDenseAVX2(SB), NOSPLIT, $0-40
	VMOVSD      alpha+0(FP), X0
	VMOVHPD     beta+8(FP), X0, X0
	MOVQ        values+16(FP), DX
	MOVQ        n+24(FP), CX
	MOVQ        y+32(FP), DI
	VINSERTF128 $1, X0, Y0, Y0
	UNLESS_LEFT(4, under4)

	PCALIGN $32
by4:
	TWICE_Y(0, Y1, Y2)
	AXPY(0, Y0, Y1)
	AXPY(32, Y0, Y2)
	ADVANCE(4, 16, by4)

under4:
	UNLESS_LEFT(1, done)

by1:
	VMOVDDUP (DX), X1
	AXPY(0, X0, X1)
	ADVANCE(1, 16, by1)

done:
	VZEROUPPER
	RET

// func axpyPairDenseAVX512(alpha, beta float64, values *float64, n int, y *[2]float64)
TEXT ·axpyPairDenseAVX512(SB), NOSPLIT, $0-40
	VBROADCASTSD alpha+0(FP), Z16
	VBROADCASTSD beta+8(FP), Z17
	MOVQ         values+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         y+32(FP), DI
	VUNPCKLPD    Z17, Z16, Z16
	TWICE_Z_INIT
	UNLESS_LEFT(8, last)

	PCALIGN $32
by8:
	TWICE_Z(0, Z20, Z21)
	AXPY(0, Z16, Z20)
	AXPY(64, Z16, Z21)
	ADVANCE(8, 16, by8)

last:
	LAST_TWICE_Z
	VFMADD213PD (DI), Z16, K1, Z20
	VFMADD213PD 64(DI), Z16, K2, Z21
	VMOVUPD     Z20, K1, (DI)
	VMOVUPD     Z21, K2, 64(DI)
	RET
