//go:build !purego

// The kernels for sparse rows, in NEON.

#include "go_asm.h"
#include "textflag.h"

// These put the next entry in F1.
#define LOAD_64 FMOVD.P 8(R1), F1

#define LOAD_32 \
	FMOVS.P 4(R1), F1 \
	FCVTSD  F1, F1

// ADD_SUMMARIES adds the squares of the pair (a, 1) to a summary, for each of R2 entries.
#define ADD_SUMMARIES(LOAD) \
	MOVD    $0x3ff0000000000000, R4     \
	VDUP    R4, V0.D2                   \
entry:                                      \
	MOVWU   (4*const_lookAhead)(R0), R5 \
	MOVWU.P 4(R0), R4                   \
	ADD     R5<<4, R3, R5               \
	ADD     R4<<4, R3, R4               \
	PRFM    (R5), PLDL1KEEP             \
	LOAD                                \
	VMOV    V0.D[1], V1.D[1]            \
	VLD1    (R4), [V2.D2]               \
	VFMLA   V1.D2, V1.D2, V2.D2         \
	VST1    [V2.D2], (R4)               \
	SUBS    $1, R2                      \
	BGT     entry

// func addSummaries32(indices *int32, values *float32, n int, all *summary)
TEXT ·addSummaries32(SB), NOSPLIT, $0-32
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	MOVD n+16(FP), R2
	MOVD all+24(FP), R3
	ADD_SUMMARIES(LOAD_32)
	RET

// func addSummaries64(indices *int32, values *float64, n int, all *summary)
TEXT ·addSummaries64(SB), NOSPLIT, $0-32
	MOVD indices+0(FP), R0
	MOVD values+8(FP), R1
	MOVD n+16(FP), R2
	MOVD all+24(FP), R3
	ADD_SUMMARIES(LOAD_64)
	RET

// ADD_SPARSE adds F0 times each of R2 entries to its place in R3.
#define ADD_SPARSE(LOAD) \
entry:                                      \
	MOVWU   (4*const_lookAhead)(R0), R5 \
	MOVWU.P 4(R0), R4                   \
	ADD     R5<<3, R3, R5               \
	PRFM    (R5), PLDL1KEEP             \
	LOAD                                \
	FMOVD   (R3)(R4<<3), F2             \
	FMADDD  F1, F2, F0, F2              \
	FMOVD   F2, (R3)(R4<<3)             \
	SUBS    $1, R2                      \
	BGT     entry

// func addSparse32(indices *int32, values *float32, n int, out *float64, weight float64)
TEXT ·addSparse32(SB), NOSPLIT, $0-40
	MOVD  indices+0(FP), R0
	MOVD  values+8(FP), R1
	MOVD  n+16(FP), R2
	MOVD  out+24(FP), R3
	FMOVD weight+32(FP), F0
	ADD_SPARSE(LOAD_32)
	RET

// func addSparse64(indices *int32, values *float64, n int, out *float64, weight float64)
TEXT ·addSparse64(SB), NOSPLIT, $0-40
	MOVD  indices+0(FP), R0
	MOVD  values+8(FP), R1
	MOVD  n+16(FP), R2
	MOVD  out+24(FP), R3
	FMOVD weight+32(FP), F0
	ADD_SPARSE(LOAD_64)
	RET

// MARK shifts the set's bit for an index into the top of R4. NEON has no gather.
#define MARK(index) \
	LSRW  $5, index, R8   \
	MOVWU (R2)(R8<<2), R8 \
	LSRW  index, R8, R8   \
	EXTR  $1, R4, R8, R4

// func markWords(indices *int32, words int, set *uint32, marks *uint64)
TEXT ·markWords(SB), NOSPLIT, $0-32
	MOVD indices+0(FP), R0
	MOVD words+8(FP), R1
	MOVD set+16(FP), R2
	MOVD marks+24(FP), R3

word:
	MOVD $const_markGroup, R5

by2:
	LDPW.P 8(R0), (R6, R7)
	MARK(R6)
	MARK(R7)
	SUBS   $2, R5
	BGT    by2
	MOVD.P R4, 8(R3)
	SUBS   $1, R1
	BGT    word
	RET
