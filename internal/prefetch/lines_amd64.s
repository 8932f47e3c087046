//go:build !purego

#include "textflag.h"

// func lines(start unsafe.Pointer, bytes uintptr)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), AX
	MOVQ bytes+8(FP), CX
	ADDQ AX, CX
	ANDQ $-64, AX

next:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, CX
	JCS        next
	RET

// func elements(start unsafe.Pointer, size uintptr, places *int64, count int)
TEXT ·elements(SB), NOSPLIT, $0-32
	MOVQ start+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ places+16(FP), SI
	MOVQ count+24(FP), CX

element:
	MOVQ       (SI), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $8, SI
	DECQ       CX
	JGT        element
	RET
