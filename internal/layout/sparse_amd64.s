//go:build !purego

// The kernels for sparse rows, in AVX2, which the avx512 set uses too.

#include "go_asm.h"
#include "textflag.h"

// These put entry BX in the low lane of X0, and keep X1's high lane beside it.
#define LOAD_32 VCVTSS2SD (DX)(BX*4), X1, X0
#define LOAD_64 VMOVLPD (DX)(BX*8), X1, X0

// ADD_SUMMARIES adds the squares of the pair (a, 1) to a summary, for each of CX entries.
#define ADD_SUMMARIES(LOAD, size) \
	MOVQ        $0x3ff0000000000000, AX          \
	VMOVQ       AX, X1                           \
	VMOVDDUP    X1, X1                           \
	XORL        BX, BX                           \
entry:                                               \
	MOVL        (4*const_lookAhead)(SI)(BX*4), R8 \
	MOVL        (SI)(BX*4), AX                   \
	ADDQ        R8, R8                           \
	ADDQ        AX, AX                           \
	PREFETCHT0  (DI)(R8*8)                       \
	PREFETCHT0  2048(DX)(BX*size)                \
	LOAD                                         \
	VFMADD213PD (DI)(AX*8), X0, X0               \
	VMOVUPD     X0, (DI)(AX*8)                   \
	INCQ        BX                               \
	CMPQ        BX, CX                           \
	JLT         entry

// func addSummaries32(indices *int32, values *float32, n int, all *summary)
TEXT ·addSummaries32(SB), NOSPLIT, $0-32
	MOVQ indices+0(FP), SI
	MOVQ values+8(FP), DX
	MOVQ n+16(FP), CX
	MOVQ all+24(FP), DI
	ADD_SUMMARIES(LOAD_32, 4)
	RET

// func addSummaries64(indices *int32, values *float64, n int, all *summary)
TEXT ·addSummaries64(SB), NOSPLIT, $0-32
	MOVQ indices+0(FP), SI
	MOVQ values+8(FP), DX
	MOVQ n+16(FP), CX
	MOVQ all+24(FP), DI
	ADD_SUMMARIES(LOAD_64, 8)
	RET

// ADD_SPARSE adds X1 times each of CX entries to its place in DI.
#define ADD_SPARSE(LOAD, size) \
	XORL       BX, BX                            \
entry:                                               \
	MOVL       (4*const_lookAhead)(SI)(BX*4), R8 \
	MOVL       (SI)(BX*4), AX                    \
	PREFETCHT0 (DI)(R8*8)                        \
	PREFETCHT0 2048(DX)(BX*size)                 \
	LOAD                                         \
	VMULSD     X1, X0, X0                        \
	VADDSD     (DI)(AX*8), X0, X0                \
	VMOVSD     X0, (DI)(AX*8)                    \
	INCQ       BX                                \
	CMPQ       BX, CX                            \
	JLT        entry

// func addSparse32(indices *int32, values *float32, n int, out *float64, weight float64)
TEXT ·addSparse32(SB), NOSPLIT, $0-40
	MOVQ   indices+0(FP), SI
	MOVQ   values+8(FP), DX
	MOVQ   n+16(FP), CX
	MOVQ   out+24(FP), DI
	VMOVSD weight+32(FP), X1
	ADD_SPARSE(LOAD_32, 4)
	RET

// func addSparse64(indices *int32, values *float64, n int, out *float64, weight float64)
TEXT ·addSparse64(SB), NOSPLIT, $0-40
	MOVQ   indices+0(FP), SI
	MOVQ   values+8(FP), DX
	MOVQ   n+16(FP), CX
	MOVQ   out+24(FP), DI
	VMOVSD weight+32(FP), X1
	ADD_SPARSE(LOAD_64, 8)
	RET

// func markWords(indices *int32, words int, set *uint32, marks *uint64)
TEXT ·markWords(SB), NOSPLIT, $0-32
	MOVQ     indices+0(FP), SI
	MOVQ     words+8(FP), CX
	MOVQ     set+16(FP), DX
	MOVQ     marks+24(FP), DI
	SHLQ     $3, CX
	VPCMPEQD Y5, Y5, Y5
	VPSRLD   $27, Y5, Y5 // 31 in each lane

by8:
	PREFETCHT0 2048(SI)
	VMOVDQU    (SI), Y0
	VPSRLD     $5, Y0, Y1
	VPCMPEQD   Y2, Y2, Y2
	VPXOR      Y3, Y3, Y3
	VPGATHERDD Y2, (DX)(Y1*4), Y3
	VPANDN     Y5, Y0, Y0         // the shift that makes an index's bit the sign
	VPSLLVD    Y0, Y3, Y3
	VMOVMSKPS  Y3, AX
	MOVB       AX, (DI)
	ADDQ       $32, SI
	INCQ       DI
	DECQ       CX
	JGT        by8
	VZEROUPPER
	RET
