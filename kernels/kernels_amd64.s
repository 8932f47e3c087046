//go:build !purego

// The sparse kernels. They take entries four at a time with scalar loads,
// which beat hardware gather and scatter. The last one to four entries make one
// more group, so that a column has a single unpredictable branch.

#include "textflag.h"
#include "go_asm.h"
#include "simd_amd64.h"

DATA ·keepLast+64(SB)/8, $-1
DATA ·keepLast+72(SB)/8, $-1
DATA ·keepLast+80(SB)/8, $-1
DATA ·keepLast+88(SB)/8, $-1
DATA ·keepLast+96(SB)/8, $-1
DATA ·keepLast+104(SB)/8, $-1
DATA ·keepLast+112(SB)/8, $-1
DATA ·keepLast+120(SB)/8, $-1
GLOBL ·keepLast(SB), RODATA|NOPTR, $128

// ROWS loads a group's four indices into R8 to R11.
#define ROWS(a, b, c, d) \
	MOVL a, R8  \
	MOVL b, R9  \
	MOVL c, R10 \
	MOVL d, R11

// PAIR_ROWS loads the next four indices doubled, since a pair is 16 bytes and
// an address scales by at most 8. Indices are below 2³¹, so two double at once.
#define PAIR_ROWS \
	MOVQ (SI), R9   \
	MOVQ 8(SI), R11 \
	ADDQ R9, R9     \
	ADDQ R11, R11   \
	MOVL R9, R8     \
	MOVL R11, R10   \
	SHRQ $32, R9    \
	SHRQ $32, R11

// LAST_ROWS loads the indices of the last CX entries, 1 to 4, and repeats the
// first of them to fill the group. Their positions are 0, AX, BX and CX-1.
#define LAST_ROWS \
	MOVL  CX, AX \
	MOVL  CX, BX \
	IMULL CX, BX \
	SHRL  $2, AX \ // 0, 0, 0, 1
	SHRL  $3, BX \ // 0, 0, 1, 2
	ROWS((SI), (SI)(AX*4), (SI)(BX*4), -4(SI)(CX*4))

#define LAST_PAIR_ROWS \
	LAST_ROWS     \
	ADDL R8, R8   \
	ADDL R9, R9   \
	ADDL R10, R10 \
	ADDL R11, R11

// LOAD4 fills y, whose low half is x, from four addresses.
#define LOAD4(a, b, c, d, y, x) \
	VMOVSD      a, x        \
	VMOVHPD     b, x, x     \
	VMOVSD      c, X7       \
	VMOVHPD     d, X7, X7   \
	VINSERTF128 $1, X7, y, y

#define GATHER      LOAD4((DI)(R8*8), (DI)(R9*8), (DI)(R10*8), (DI)(R11*8), Y2, X2)
#define LAST_VALUES LOAD4((DX), (DX)(AX*8), (DX)(BX*8), -8(DX)(CX*8), Y3, X3)

// NEXT_GROUP moves on by four entries, and loops while more than four are left.
#define NEXT_GROUP(loop) \
	ADDQ $16, SI \
	ADDQ $32, DX \
	SUBQ $4, CX  \
	CMPQ CX, $4  \
	JGT  loop

// FIRST_GROUP skips the loop for a vector of at most four entries.
#define FIRST_GROUP(last, done) \
	TESTQ CX, CX \
	JEQ   done   \
	CMPQ  CX, $4 \
	JLE   last

// func dotSparseAVX2(indices *int32, values *float64, n int, x *float64) float64
TEXT ·dotSparseAVX2(SB), NOSPLIT, $0-40
	MOVQ   indices+0(FP), SI
	MOVQ   values+8(FP), DX
	MOVQ   n+16(FP), CX
	MOVQ   x+24(FP), DI
	VXORPD X0, X0, X0
	FIRST_GROUP(last, done)

	PCALIGN $32
loop:
	ROWS((SI), 4(SI), 8(SI), 12(SI))
	GATHER
	VFMADD231PD (DX), Y2, Y0
	NEXT_GROUP(loop)

last:
	LAST_ROWS
	GATHER
	LAST_VALUES
	LEAQ   ·keepLast(SB), AX
	VMULPD Y3, Y2, Y2
	VANDPD LAST_OF_4(AX, CX), Y2, Y2
	VADDPD Y2, Y0, Y0
	FOLD_Y(Y0, X0, X1)
	FOLD_X(X0, X1)
	VZEROUPPER

done:
	VMOVSD X0, ret+32(FP)
	RET

// UPDATE adds X0 times X2 to X5 into the four rows. All loads come before the
// stores, so a repeated entry is stored twice but added once.
#define UPDATE(FMA, MOVE) \
	MOVE (DI)(R8*8), X6      \
	MOVE (DI)(R9*8), X7      \
	MOVE (DI)(R10*8), X8     \
	MOVE (DI)(R11*8), X9     \
	FMA  X6, X0, X2          \
	FMA  X7, X0, X3          \
	FMA  X8, X0, X4          \
	FMA  X9, X0, X5          \
	MOVE X2, (DI)(R8*8)      \
	MOVE X3, (DI)(R9*8)      \
	MOVE X4, (DI)(R10*8)     \
	MOVE X5, (DI)(R11*8)

// SPREAD loads four values into both lanes of X2 to X5.
#define SPREAD(a, b, c, d) \
	VMOVDDUP a, X2 \
	VMOVDDUP b, X3 \
	VMOVDDUP c, X4 \
	VMOVDDUP d, X5

// func axpySparseAVX2(alpha float64, indices *int32, values *float64, n int, y *float64)
TEXT ·axpySparseAVX2(SB), NOSPLIT, $0-40
	VMOVSD alpha+0(FP), X0
	MOVQ   indices+8(FP), SI
	MOVQ   values+16(FP), DX
	MOVQ   n+24(FP), CX
	MOVQ   y+32(FP), DI
	FIRST_GROUP(last, done)

	PCALIGN $32
loop:
	ROWS((SI), 4(SI), 8(SI), 12(SI))
	SPREAD((DX), 8(DX), 16(DX), 24(DX))
	UPDATE(VFMADD213SD, VMOVSD)
	NEXT_GROUP(loop)

last:
	LAST_ROWS
	SPREAD((DX), (DX)(AX*8), (DX)(BX*8), -8(DX)(CX*8))
	UPDATE(VFMADD213SD, VMOVSD)

done:
	RET

// GATHER_PAIRS loads the group's pairs 0 and 2 into Y4, and 1 and 3 into Y5.
#define GATHER_PAIRS \
	VMOVUPD     (DI)(R8*8), X4          \
	VMOVUPD     (DI)(R9*8), X5          \
	VINSERTF128 $1, (DI)(R10*8), Y4, Y4 \
	VINSERTF128 $1, (DI)(R11*8), Y5, Y5

// ADD_PAIRS adds the gathered pairs, times the values in Y3, to Y0 and Y1.
#define ADD_PAIRS \
	VUNPCKLPD   Y3, Y3, Y2 \
	VUNPCKHPD   Y3, Y3, Y3 \
	VFMADD231PD Y4, Y2, Y0 \
	VFMADD231PD Y5, Y3, Y1

// func dotPairSparseAVX2(indices *int32, values *float64, n int, x *[2]float64) (first, second float64)
TEXT ·dotPairSparseAVX2(SB), NOSPLIT, $0-48
	MOVQ   indices+0(FP), SI
	MOVQ   values+8(FP), DX
	MOVQ   n+16(FP), CX
	MOVQ   x+24(FP), DI
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	FIRST_GROUP(last, done)

	PCALIGN $32
loop:
	PAIR_ROWS
	GATHER_PAIRS
	VMOVUPD (DX), Y3
	ADD_PAIRS
	NEXT_GROUP(loop)

last:
	LAST_PAIR_ROWS
	GATHER_PAIRS
	LAST_VALUES
	LEAQ   ·keepLast(SB), AX
	VANDPD LAST_OF_4(AX, CX), Y3, Y3
	ADD_PAIRS
	VADDPD Y1, Y0, Y0
	FOLD_Y(Y0, X0, X1)
	VZEROUPPER

done:
	VMOVSD  X0, first+32(FP)
	VMOVHPD X0, second+40(FP)
	RET

// func axpyPairSparseAVX2(alpha, beta float64, indices *int32, values *float64, n int, y *[2]float64)
TEXT ·axpyPairSparseAVX2(SB), NOSPLIT, $0-48
	VMOVSD  alpha+0(FP), X0
	VMOVHPD beta+8(FP), X0, X0
	MOVQ    indices+16(FP), SI
	MOVQ    values+24(FP), DX
	MOVQ    n+32(FP), CX
	MOVQ    y+40(FP), DI
	FIRST_GROUP(last, done)

	PCALIGN $32
loop:
	PAIR_ROWS
	SPREAD((DX), 8(DX), 16(DX), 24(DX))
	UPDATE(VFMADD213PD, VMOVUPD)
	NEXT_GROUP(loop)

last:
	LAST_PAIR_ROWS
	SPREAD((DX), (DX)(AX*8), (DX)(BX*8), -8(DX)(CX*8))
	UPDATE(VFMADD213PD, VMOVUPD)

done:
	RET

// func scanAVX2(bounds *int64, stride, limit int, indices *int32, values, x *float64, out []float64) (done int)
//
// R12 walks the bounds up to R14 in steps of R15, and R13 counts columns. AX is
// the next entry and BX the end of this column.
TEXT ·scanAVX2(SB), NOSPLIT, $0-80
	MOVQ  bounds+0(FP), R12
	MOVQ  stride+8(FP), R15
	MOVQ  indices+24(FP), SI
	MOVQ  values+32(FP), DX
	MOVQ  x+40(FP), DI
	MOVQ  out_len+56(FP), R14
	SHLQ  $3, R15
	DECQ  R14
	IMULQ R15, R14
	ADDQ  R12, R14
	XORL  R13, R13

column:
	MOVQ (R12), AX
	MOVQ 8(R12), BX
	MOVQ BX, CX
	SUBQ AX, CX
	CMPQ CX, limit+16(FP)
	JGE  done
	CMPQ BX, $const_lookBack
	JLT  done

	// Prefetch entries R10 to R11: those of the column 16 places on in a list,
	// and those 2048 entries on in a run of neighbours. The T2 hint keeps them
	// from competing with x for L1.
	LEAQ       (R12)(R15*8), R8
	LEAQ       (R8)(R15*8), R8
	CMPQ       R8, R14
	CMOVQHI    R14, R8
	LEAQ       2048(AX), R10
	LEAQ       2048(BX), R11
	CMPQ       R15, $8
	CMOVQNE    (R8), R10
	CMOVQNE    8(R8), R11
	LEAQ       const_scanLimit(R10), R8
	CMPQ       R11, R8
	CMOVQGT    R8, R11
	PREFETCHT2 -4(SI)(R11*4)
	PREFETCHT2 -8(DX)(R11*8)

prefetch:
	PREFETCHT2 (SI)(R10*4)
	PREFETCHT2 (DX)(R10*8)
	PREFETCHT2 64(DX)(R10*8)
	ADDQ       $16, R10
	CMPQ       R10, R11
	JLT        prefetch

	VXORPD X0, X0, X0
	CMPQ   CX, $4
	JLE    last

	PCALIGN $32
loop:
	ROWS((SI)(AX*4), 4(SI)(AX*4), 8(SI)(AX*4), 12(SI)(AX*4))
	GATHER
	VFMADD231PD (DX)(AX*8), Y2, Y0
	ADDQ        $4, AX
	SUBQ        $4, CX
	CMPQ        CX, $4
	JGT         loop

last:
	ROWS(-16(SI)(BX*4), -12(SI)(BX*4), -8(SI)(BX*4), -4(SI)(BX*4))
	GATHER
	LEAQ   ·keepLast(SB), AX
	VMULPD -32(DX)(BX*8), Y2, Y2
	VANDPD LAST_OF_4(AX, CX), Y2, Y2
	VADDPD Y2, Y0, Y0
	FOLD_Y(Y0, X0, X1)
	FOLD_X(X0, X1)
	MOVQ   out_base+48(FP), AX
	VMOVSD X0, (AX)(R13*8)
	ADDQ   R15, R12
	INCQ   R13
	CMPQ   R13, out_len+56(FP)
	JLT    column

done:
	MOVQ R13, done+72(FP)
	VZEROUPPER
	RET

// func prefetch(indices *int32, values *float64)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVQ       indices+0(FP), SI
	MOVQ       values+8(FP), DX
	PREFETCHT0 (SI)
	PREFETCHT0 64(SI)
	PREFETCHT0 (DX)
	PREFETCHT0 64(DX)
	PREFETCHT0 128(DX)
	PREFETCHT0 192(DX)
	RET
