//go:build !purego

// Column norms. A column of up to eight entries takes no branch on its length.
// SI is the offsets, R8 and R9 the outputs, R10 the column and R11 their count.
// BX is the next entry.

#include "textflag.h"
#include "simd_amd64.h"

#define ADD_NORMS(v, magnitude, abs, squares) \
	VFMADD231PD v, v, squares   \
	VANDPD      magnitude, v, v \
	VADDPD      v, abs, abs

DATA magnitude<>(SB)/8, $0x7fffffffffffffff
GLOBL magnitude<>(SB), RODATA|NOPTR, $8

// func normsAVX2(offsets *int64, values *float64, n int, abs, squares *float64)
TEXT ·normsAVX2(SB), NOSPLIT, $0-40
	MOVQ         offsets+0(FP), SI
	MOVQ         values+8(FP), DX
	MOVQ         n+16(FP), R11
	MOVQ         abs+24(FP), R8
	MOVQ         squares+32(FP), R9
	LEAQ         ·keepLast(SB), AX
	VBROADCASTSD magnitude<>(SB), Y7
	XORL         R10, R10

	PCALIGN $32
column:
	MOVQ       (SI)(R10*8), BX
	MOVQ       8(SI)(R10*8), CX
	SUBQ       BX, CX
	PREFETCHT0 2048(DX)(BX*8)
	ZERO4(X0, X1, X2, X3)
	CMPQ CX, $8
	JGT  by8

last:
	ADDQ      CX, BX
	VMOVUPD   -64(DX)(BX*8), Y4
	VMOVUPD   -32(DX)(BX*8), Y5
	VANDPD    LAST_OF_8_LOW(AX, CX), Y4, Y4
	VANDPD    LAST_OF_8_HIGH(AX, CX), Y5, Y5
	ADD_NORMS(Y4, Y7, Y0, Y1)
	ADD_NORMS(Y5, Y7, Y2, Y3)
	VADDPD    Y2, Y0, Y0
	VADDPD    Y3, Y1, Y1
	VUNPCKHPD Y1, Y0, Y2
	VUNPCKLPD Y1, Y0, Y0
	VADDPD    Y2, Y0, Y0
	FOLD_Y(Y0, X0, X1)
	VMOVSD    X0, (R8)(R10*8)
	VMOVHPD   X0, (R9)(R10*8)
	INCQ      R10
	CMPQ      R10, R11
	JLT       column
	VZEROUPPER
	RET

by8:
	PREFETCHT0 2048(DX)(BX*8)
	VMOVUPD    (DX)(BX*8), Y4
	VMOVUPD    32(DX)(BX*8), Y5
	ADD_NORMS(Y4, Y7, Y0, Y1)
	ADD_NORMS(Y5, Y7, Y2, Y3)
	ADDQ       $8, BX
	SUBQ       $8, CX
	CMPQ       CX, $8
	JGT        by8
	JMP        last
