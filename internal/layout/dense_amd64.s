//go:build !purego

// AVX2, which the avx512 set uses too. In the kernels for rows:
//
//	SI the group's first row    DX the stride, in bytes    R10 three strides
//	CX rows left    BX the width    AX the column    R11 its entry in the first row
//	R8, R9 the two float64 operands

#include "textflag.h"

// FOR_GROUPS and FOR_COLUMNS start the loops over four rows and four columns, and NEXT ends both.
#define FOR_GROUPS(size) \
	IMUL3Q $size, DX, DX   \
	LEAQ   (DX)(DX*2), R10 \
group:

#define FOR_COLUMNS(LOAD) \
	XORL AX, AX           \
	MOVQ SI, R11          \
columns:                      \
	LOAD (R11), Y4        \
	LOAD (R11)(DX*1), Y5  \
	LOAD (R11)(DX*2), Y6  \
	LOAD (R11)(R10*1), Y7

#define NEXT(size) \
	ADDQ $(4*size), R11 \
	ADDQ $4, AX         \
	CMPQ AX, BX         \
	JLT  columns        \
	LEAQ (SI)(DX*4), SI \
	SUBQ $4, CX         \
	JGT  group          \
	VZEROUPPER

#define ADD_ROWS(LOAD, size) \
	FOR_GROUPS(size)            \
	VBROADCASTSD (R8), Y0       \
	VBROADCASTSD 8(R8), Y1      \
	VBROADCASTSD 16(R8), Y2     \
	VBROADCASTSD 24(R8), Y3     \
	ADDQ         $32, R8        \
	FOR_COLUMNS(LOAD)           \
	VFMADD213PD  (R9)(AX*8), Y0, Y4 \
	VFMADD231PD  Y1, Y5, Y4     \
	VFMADD231PD  Y2, Y6, Y4     \
	VFMADD231PD  Y3, Y7, Y4     \
	VMOVUPD      Y4, (R9)(AX*8) \
	NEXT(size)

// ADD_FOUR adds Y4 to Y7 to the sums in Y0, and their squares to those in Y1.
#define ADD_FOUR \
	VMULPD      Y4, Y4, Y2 \
	VFMADD231PD Y5, Y5, Y2 \
	VFMADD231PD Y6, Y6, Y2 \
	VFMADD231PD Y7, Y7, Y2 \
	VADDPD      Y5, Y4, Y4 \
	VADDPD      Y7, Y6, Y6 \
	VADDPD      Y6, Y4, Y4 \
	VADDPD      Y4, Y0, Y0 \
	VADDPD      Y2, Y1, Y1

#define ADD_MOMENTS(LOAD, size) \
	FOR_GROUPS(size)       \
	FOR_COLUMNS(LOAD)      \
	VMOVUPD (R8)(AX*8), Y0 \
	VMOVUPD (R9)(AX*8), Y1 \
	ADD_FOUR               \
	VMOVUPD Y0, (R8)(AX*8) \
	VMOVUPD Y1, (R9)(AX*8) \
	NEXT(size)

// WIDEN_16 takes a column's next entries into Y4 to Y7.
#define WIDEN_16 \
	VCVTPS2PD (SI), Y4   \
	VCVTPS2PD 16(SI), Y5 \
	VCVTPS2PD 32(SI), Y6 \
	VCVTPS2PD 48(SI), Y7 \
	ADDQ      $64, SI

// FOLD adds the lanes of y, whose low half is x, into the first.
#define FOLD(y, x) \
	VEXTRACTF128 $1, y, X4 \
	VADDPD       X4, x, x  \
	VHADDPD      x, x, x

// func addRows32(values *float32, stride, rows, width int, v, out *float64)
TEXT ·addRows32(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), SI
	MOVQ stride+8(FP), DX
	MOVQ rows+16(FP), CX
	MOVQ width+24(FP), BX
	MOVQ v+32(FP), R8
	MOVQ out+40(FP), R9
	ADD_ROWS(VCVTPS2PD, 4)
	RET

// func addRows64(values *float64, stride, rows, width int, v, out *float64)
TEXT ·addRows64(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), SI
	MOVQ stride+8(FP), DX
	MOVQ rows+16(FP), CX
	MOVQ width+24(FP), BX
	MOVQ v+32(FP), R8
	MOVQ out+40(FP), R9
	ADD_ROWS(VMOVUPD, 8)
	RET

// func addMoments32(values *float32, stride, rows, width int, sums, squares *float64)
TEXT ·addMoments32(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), SI
	MOVQ stride+8(FP), DX
	MOVQ rows+16(FP), CX
	MOVQ width+24(FP), BX
	MOVQ sums+32(FP), R8
	MOVQ squares+40(FP), R9
	ADD_MOMENTS(VCVTPS2PD, 4)
	RET

// func addMoments64(values *float64, stride, rows, width int, sums, squares *float64)
TEXT ·addMoments64(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), SI
	MOVQ stride+8(FP), DX
	MOVQ rows+16(FP), CX
	MOVQ width+24(FP), BX
	MOVQ sums+32(FP), R8
	MOVQ squares+40(FP), R9
	ADD_MOMENTS(VMOVUPD, 8)
	RET

// func moments32(values *float32, n int) (sum, squares float64)
TEXT ·moments32(SB), NOSPLIT, $0-32
	MOVQ   values+0(FP), SI
	MOVQ   n+8(FP), CX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1

by16:
	WIDEN_16
	ADD_FOUR
	SUBQ   $16, CX
	JGT    by16
	FOLD(Y0, X0)
	FOLD(Y1, X1)
	VMOVSD X0, sum+16(FP)
	VMOVSD X1, squares+24(FP)
	VZEROUPPER
	RET

// func dot32(values *float32, n int, v *float64) float64
TEXT ·dot32(SB), NOSPLIT, $0-32
	MOVQ   values+0(FP), SI
	MOVQ   n+8(FP), CX
	MOVQ   v+16(FP), DI
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3

by16:
	WIDEN_16
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, DI
	SUBQ        $16, CX
	JGT         by16
	VADDPD      Y1, Y0, Y0
	VADDPD      Y3, Y2, Y2
	VADDPD      Y2, Y0, Y0
	FOLD(Y0, X0)
	VMOVSD      X0, ret+24(FP)
	VZEROUPPER
	RET
