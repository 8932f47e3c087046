//go:build !purego

#include "textflag.h"

// func lines(start unsafe.Pointer, bytes uintptr)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVD start+0(FP), R0
	MOVD bytes+8(FP), R1
	ADD  R0, R1
	AND  $-64, R0

next:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  next
	RET

// func elements(start unsafe.Pointer, size uintptr, places *int64, count int)
TEXT ·elements(SB), NOSPLIT, $0-32
	MOVD start+0(FP), R0
	MOVD size+8(FP), R1
	MOVD places+16(FP), R2
	MOVD count+24(FP), R3

element:
	MOVD.P 8(R2), R4
	MADD   R1, R0, R4, R4
	PRFM   (R4), PLDL1KEEP
	SUBS   $1, R3
	BGT    element
	RET
