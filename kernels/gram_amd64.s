//go:build !purego

// The kernels that build Gram matrices.

#include "textflag.h"
#include "simd_amd64.h"

// ROW, below, is one of these two. It sets R8 to the row of entry AX+k.
#define SPARSE_ROW(k) MOVL (4*k)(SI)(AX*4), R8
#define FULL_ROW(k)   LEAQ k(AX), R8

#define PANEL_Y(ROW, k, low, high) \
	ROW(k)                               \
	SHLQ         $6, R8                  \
	VBROADCASTSD (8*k)(DX)(AX*8), Y8     \
	VFMADD231PD  (DI)(R8*1), Y8, low     \
	VFMADD231PD  32(DI)(R8*1), Y8, high

#define PANEL_Z(ROW, k, sum) \
	ROW(k)                            \
	SHLQ         $6, R8               \
	VBROADCASTSD (8*k)(DX)(AX*8), Z20 \
	VFMADD231PD  (DI)(R8*1), Z20, sum

#define PANEL_Y1(ROW) PANEL_Y(ROW, 0, Y0, Y4)
#define PANEL_Y4(ROW) PANEL_Y1(ROW); PANEL_Y(ROW, 1, Y1, Y5); PANEL_Y(ROW, 2, Y2, Y6); PANEL_Y(ROW, 3, Y3, Y7)
#define PANEL_Z1(ROW) PANEL_Z(ROW, 0, Z16)
#define PANEL_Z4(ROW) PANEL_Z1(ROW); PANEL_Z(ROW, 1, Z17); PANEL_Z(ROW, 2, Z18); PANEL_Z(ROW, 3, Z19)

// PANEL_LOOP runs FOUR and then ONE over CX entries, and jumps to done.
#define PANEL_LOOP(FOUR, ONE, ROW, by4, by1) \
by4:              \
	LEAQ 4(AX), BX \
	CMPQ BX, CX   \
	JGT  by1      \
	FOUR(ROW)     \
	MOVQ BX, AX   \
	JMP  by4      \
by1:              \
	CMPQ AX, CX   \
	JGE  done     \
	ONE(ROW)      \
	INCQ AX       \
	JMP  by1

// PANEL takes a nil SI to mean a full vector.
#define PANEL(FOUR, ONE) \
	XORL  AX, AX                                        \
	TESTQ SI, SI                                        \
	JEQ   full4                                         \
	PANEL_LOOP(FOUR, ONE, SPARSE_ROW, sparse4, sparse1) \
	PANEL_LOOP(FOUR, ONE, FULL_ROW, full4, full1)

// func dotPanelAVX2(indices *int32, values *float64, n int, panel, out *[8]float64)
TEXT ·dotPanelAVX2(SB), NOSPLIT, $0-40
	MOVQ indices+0(FP), SI
	MOVQ values+8(FP), DX
	MOVQ n+16(FP), CX
	MOVQ panel+24(FP), DI
	ZERO4(X0, X1, X2, X3)
	ZERO4(X4, X5, X6, X7)
	PANEL(PANEL_Y4, PANEL_Y1)

done:
	SUM4(Y0, Y1, Y2, Y3)
	SUM4(Y4, Y5, Y6, Y7)
	MOVQ    out+32(FP), DI
	VMOVUPD Y0, (DI)
	VMOVUPD Y4, 32(DI)
	VZEROUPPER
	RET

// func dotPanelAVX512(indices *int32, values *float64, n int, panel, out *[8]float64)
TEXT ·dotPanelAVX512(SB), NOSPLIT, $0-40
	MOVQ indices+0(FP), SI
	MOVQ values+8(FP), DX
	MOVQ n+16(FP), CX
	MOVQ panel+24(FP), DI
	ZERO4(X16, X17, X18, X19)
	PANEL(PANEL_Z4, PANEL_Z1)

done:
	SUM4(Z16, Z17, Z18, Z19)
	MOVQ    out+32(FP), DI
	VMOVUPD Z16, (DI)
	RET

// BASES loads the data pointers of four slices.
#define BASES(slices, a, b, c, d) \
	MOVQ (slices), a   \
	MOVQ 24(slices), b \
	MOVQ 48(slices), c \
	MOVQ 72(slices), d

// BLOCK_Y adds the products of four entries from BX on, loaded by LOAD.
#define BLOCK_Y(LOAD) \
	LOAD(R12, Y8)                \
	LOAD(R13, Y9)                \
	BLOCK_ROW_Y(LOAD, R8, Y0, Y1)  \
	BLOCK_ROW_Y(LOAD, R9, Y2, Y3)  \
	BLOCK_ROW_Y(LOAD, R10, Y4, Y5) \
	BLOCK_ROW_Y(LOAD, R11, Y6, Y7)

#define BLOCK_ROW_Y(LOAD, a, s0, s1) \
	LOAD(a, Y10)            \
	VFMADD231PD Y8, Y10, s0 \
	VFMADD231PD Y9, Y10, s1

#define WHOLE(base, v)    VMOVUPD (base)(BX*8), v
#define MASKED_Y(base, v) VANDPD (base)(BX*8), Y11, v
#define MASKED_Z(base, v) VMOVUPD.Z (base)(BX*8), K1, v

#define STORE_ROW_Y(s0, s1, offset) \
	VHADDPD s1, s0, Y8 \
	FOLD_Y(Y8, X8, X9) \
	VMOVUPD X8, offset(DI)

// func dotBlockAVX2(a *[4][]float64, b [][]float64, n int, out *float64)
//
// Sixteen registers hold half a block: the two columns for b[0] and b[1].
// n is at least 4.
TEXT ·dotBlockAVX2(SB), NOSPLIT, $0-48
	MOVQ a+0(FP), AX
	BASES(AX, R8, R9, R10, R11)
	MOVQ b_base+8(FP), AX
	MOVQ (AX), R12
	MOVQ 24(AX), R13
	MOVQ n+32(FP), CX
	MOVQ out+40(FP), DI
	ZERO4(X0, X1, X2, X3)
	ZERO4(X4, X5, X6, X7)
	XORL BX, BX
	SUBQ $4, CX

	PCALIGN $32
loop:
	BLOCK_Y(WHOLE)
	ADDQ $4, BX
	CMPQ BX, CX
	JLE  loop

	MOVQ    CX, BX
	ANDL    $3, CX
	JEQ     done
	LEAQ    ·keepLast(SB), AX
	VMOVUPD LAST_OF_4(AX, CX), Y11
	BLOCK_Y(MASKED_Y)

done:
	STORE_ROW_Y(Y0, Y1, 0)
	STORE_ROW_Y(Y2, Y3, 32)
	STORE_ROW_Y(Y4, Y5, 64)
	STORE_ROW_Y(Y6, Y7, 96)
	VZEROUPPER
	RET

// BLOCK_Z adds the products of eight entries from BX on, loaded by LOAD.
#define BLOCK_Z(LOAD) \
	LOAD(R12, Z0)                              \
	LOAD(R13, Z1)                              \
	LOAD(SI, Z2)                               \
	LOAD(DX, Z3)                               \
	BLOCK_ROW_Z(LOAD, R8, Z16, Z17, Z18, Z19)  \
	BLOCK_ROW_Z(LOAD, R9, Z20, Z21, Z22, Z23)  \
	BLOCK_ROW_Z(LOAD, R10, Z24, Z25, Z26, Z27) \
	BLOCK_ROW_Z(LOAD, R11, Z28, Z29, Z30, Z31)

#define BLOCK_ROW_Z(LOAD, a, s0, s1, s2, s3) \
	LOAD(a, Z4)            \
	VFMADD231PD Z0, Z4, s0 \
	VFMADD231PD Z1, Z4, s1 \
	VFMADD231PD Z2, Z4, s2 \
	VFMADD231PD Z3, Z4, s3

// Each merge halves the lanes that a sum takes, and packs a and b into a.
#define MERGE_LANES(a, b) \
	VUNPCKHPD b, a, Z0 \
	VUNPCKLPD b, a, a  \
	VADDPD    Z0, a, a

#define MERGE_PAIRS(a, b) \
	VSHUFF64X2 $0xdd, b, a, Z0 \
	VSHUFF64X2 $0x88, b, a, a  \
	VADDPD     Z0, a, a

// STORE_SUMS stores the sums of eight registers.
#define STORE_SUMS(a, b, c, d, e, f, g, h, offset) \
	MERGE_LANES(a, b) \
	MERGE_LANES(c, d) \
	MERGE_LANES(e, f) \
	MERGE_LANES(g, h) \
	MERGE_PAIRS(a, c) \
	MERGE_PAIRS(e, g) \
	MERGE_PAIRS(a, e) \
	VMOVUPD a, offset(DI)

// func dotBlockAVX512(a, b *[4][]float64, n int, out *[4][4]float64)
TEXT ·dotBlockAVX512(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), AX
	BASES(AX, R8, R9, R10, R11)
	MOVQ b+8(FP), AX
	BASES(AX, R12, R13, SI, DX)
	MOVQ n+16(FP), CX
	MOVQ out+24(FP), DI
	ZERO4(X16, X17, X18, X19)
	ZERO4(X20, X21, X22, X23)
	ZERO4(X24, X25, X26, X27)
	ZERO4(X28, X29, X30, X31)
	XORL BX, BX
	SUBQ $8, CX
	JLT  last

	PCALIGN $32
loop:
	BLOCK_Z(WHOLE)
	ADDQ $8, BX
	CMPQ BX, CX
	JLE  loop

last:
	ANDL $7, CX
	JEQ  done
	FIRST_LANES(CX, K1)
	BLOCK_Z(MASKED_Z)

done:
	STORE_SUMS(Z16, Z17, Z18, Z19, Z20, Z21, Z22, Z23, 0)
	STORE_SUMS(Z24, Z25, Z26, Z27, Z28, Z29, Z30, Z31, 64)
	VZEROUPPER
	RET
