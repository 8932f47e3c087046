// Shared by the amd64 kernels. Unless a routine says otherwise:
//
//	SI indices    DX values    CX entries left    DI the dense operand
//
// The AVX2 routines use no masked load or store, which are slow on AMD, and no
// scalar FMA from memory, which QEMU 7.2 reads as 16 bytes. The short AVX-512
// routines keep to Z16 and up, which need no VZEROUPPER.

// ·keepLast is 8 zero lanes and then 8 of all ones. With its address in a
// register, these mask all but the last r lanes of 4, or of each half of 8.
#define LAST_OF_4(masks, r)      32(masks)(r*8)
#define LAST_OF_8_LOW(masks, r)  0(masks)(r*8)
#define LAST_OF_8_HIGH(masks, r) 32(masks)(r*8)

// FIRST_LANES sets k to select the first r lanes, for r below 256.
#define FIRST_LANES(r, k) \
	MOVL  $-1, AX   \
	BZHIL r, AX, AX \
	KMOVW AX, k

// FOLD_Y adds the halves of y into its low half x, and FOLD_X the lanes of x
// into the first.
#define FOLD_Y(y, x, t) \
	VEXTRACTF128 $1, y, t \
	VADDPD       t, x, x

#define FOLD_X(x, t) \
	VUNPCKHPD x, x, t \
	VADDSD    t, x, x

// FOLD_Z16 adds the four pairs of Z16 into X16.
#define FOLD_Z16 \
	VEXTRACTF64X4 $1, Z16, Y17  \
	VADDPD        Y17, Y16, Y16 \
	VEXTRACTF64X2 $1, Y16, X17  \
	VADDPD        X17, X16, X16

#define ZERO4(a, b, c, d) \
	VXORPD a, a, a \
	VXORPD b, b, b \
	VXORPD c, c, c \
	VXORPD d, d, d

// SUM4 adds b, c and d to a.
#define SUM4(a, b, c, d) \
	VADDPD b, a, a \
	VADDPD d, c, c \
	VADDPD c, a, a
