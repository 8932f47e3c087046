//go:build !purego

#include "textflag.h"
#include "simd_amd64.h"

#define SIZES(offset, peak, sum) \
	VANDNPD offset(SI), Y4, Y5 \
	VMAXPD  Y5, peak, peak     \
	VADDPD  Y5, sum, sum

// func sizes(v *float64, n int) (peak, sum float64)
TEXT ·sizes(SB), NOSPLIT, $0-32
	MOVQ   v+0(FP), SI
	MOVQ   n+8(FP), CX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	SIGN_BITS(Y4)
	SUBQ   $8, CX
	JLT    last

loop:
	SIZES(0, Y0, Y1)
	SIZES(32, Y2, Y3)
	ADDQ $64, SI
	SUBQ $8, CX
	JGE  loop

last:
	TESTQ $4, CX
	JEQ   done
	SIZES(0, Y0, Y1)

done:
	VMAXPD Y2, Y0, Y0
	VADDPD Y3, Y1, Y1
	FOLD(VMAXPD, Y0, X0, X2)
	FOLD(VADDPD, Y1, X1, X2)
	VMOVSD X0, peak+16(FP)
	VMOVSD X1, sum+24(FP)
	VZEROUPPER
	RET

// func multiply(a, b, out *float64, n int)
TEXT ·multiply(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DX
	MOVQ out+16(FP), DI
	MOVQ n+24(FP), CX
	XORL AX, AX

	PCALIGN $32
loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func raise(a, b *float64, n int)
TEXT ·raise(SB), NOSPLIT, $0-24
	MOVQ a+0(FP), DI
	MOVQ b+8(FP), SI
	MOVQ n+16(FP), CX
	XORL AX, AX

	PCALIGN $32
loop:
	VMOVUPD (SI)(AX*8), Y0
	VMAXPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// The number of bits in each nibble, and then a mask for the low ones.
DATA nibbleCounts<>+0(SB)/8, $0x0302020102010100
DATA nibbleCounts<>+8(SB)/8, $0x0403030203020201
DATA nibbleCounts<>+16(SB)/8, $0x0f0f0f0f0f0f0f0f

// A count in the low bits of 2⁵² becomes a float64 when that is taken off again.
DATA nibbleCounts<>+24(SB)/8, $0x4330000000000000
GLOBL nibbleCounts<>(SB), RODATA|NOPTR, $32

// OVERLAP adds the weighted counts of four words to sum.
#define OVERLAP(offset, sum) \
	VMOVDQU     offset(SI)(AX*8), Y2  \
	VPAND       offset(DX)(AX*8), Y2, Y2 \
	VPSRLW      $4, Y2, Y3            \
	VPAND       Y13, Y2, Y2           \
	VPAND       Y13, Y3, Y3           \
	VPSHUFB     Y2, Y12, Y2           \
	VPSHUFB     Y3, Y12, Y3           \
	VPADDB      Y3, Y2, Y2            \
	VPSADBW     Y11, Y2, Y2           \
	VPOR        Y14, Y2, Y2           \
	VSUBPD      Y14, Y2, Y2           \
	VFMADD231PD offset(R8)(AX*8), Y2, sum

// func overlaps(set, others *uint64, weights *float64, n int, out *float64, count int)
TEXT ·overlaps(SB), NOSPLIT, $0-48
	MOVQ           set+0(FP), SI
	MOVQ           others+8(FP), DX
	MOVQ           weights+16(FP), R8
	MOVQ           n+24(FP), CX
	MOVQ           out+32(FP), DI
	MOVQ           count+40(FP), BX
	VPXOR          X11, X11, X11
	VBROADCASTI128 nibbleCounts<>(SB), Y12
	VPBROADCASTQ   nibbleCounts<>+16(SB), Y13
	VPBROADCASTQ   nibbleCounts<>+24(SB), Y14

next:
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	XORL   AX, AX
	TESTQ  $4, CX
	JEQ    pairs
	OVERLAP(0, Y0)
	ADDQ   $4, AX
	JMP    test

pairs:
	OVERLAP(0, Y0)
	OVERLAP(32, Y1)
	ADDQ $8, AX

test:
	CMPQ   AX, CX
	JLT    pairs
	VADDPD Y1, Y0, Y0
	FOLD(VADDPD, Y0, X0, X1)
	VMOVSD X0, (DI)
	ADDQ   $8, DI
	LEAQ   (DX)(CX*8), DX
	DECQ   BX
	JNE    next
	VZEROUPPER
	RET
