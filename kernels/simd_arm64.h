// Shared by the arm64 kernels, and by internal/engine/simd. Unless a routine says otherwise:
//
//	R0 indices    R1 values    R2 entries left    R3 the dense operand

// Go's assembler lacks these instructions on two float64 lanes. The macros take
// register numbers, in Go's order: the destination is last.
#define VFADD(m, n, d)  WORD $(0x4e60d400 | (m)<<16 | (n)<<5 | (d))
#define VFADDP(m, n, d) WORD $(0x6e60d400 | (m)<<16 | (n)<<5 | (d)) // d = n₀+n₁, m₀+m₁
#define VFSUB(m, n, d)  WORD $(0x4ee0d400 | (m)<<16 | (n)<<5 | (d)) // d = n − m
#define VFMUL(m, n, d)  WORD $(0x6e60dc00 | (m)<<16 | (n)<<5 | (d))
#define VFCMGT(m, n, d) WORD $(0x6ee0e400 | (m)<<16 | (n)<<5 | (d)) // d = all ones where n > m
#define VFABS(n, d)     WORD $(0x4ee0f800 | (n)<<5 | (d))

// VFMLA_LANE adds n times one lane of m to d.
#define VFMLA_LANE(m, lane, n, d) WORD $(0x4fc01000 | (m)<<16 | (lane)<<11 | (n)<<5 | (d))

// MUL_ADD sets d to a·b + c.
#define MUL_ADD(a, b, c, d) \
	VMOV  c.B16, d.B16 \
	VFMLA a.D2, b.D2, d.D2

#define ZERO2(a, b) \
	VEOR a.B16, a.B16, a.B16 \
	VEOR b.B16, b.B16, b.B16

#define ZERO4(a, b, c, d) \
	ZERO2(a, b) \
	ZERO2(c, d)

// SUM4 adds V1, V2 and V3 to V0.
#define SUM4 \
	VFADD(1, 0, 0) \
	VFADD(3, 2, 2) \
	VFADD(2, 0, 0)

// UNLESS_LEFT skips a loop that takes n entries at a time, and WHILE_LEFT ends it.
#define UNLESS_LEFT(n, skip) \
	CMP $n, R2 \
	BLT skip

#define WHILE_LEFT(n, loop) \
	SUB $n, R2 \
	CMP $n, R2 \
	BGE loop

// DOT_PAIRS adds the pairs in V16 to V19, times the four values in V4 and V5, to V0 to V3.
#define DOT_PAIRS \
	VFMLA_LANE(4, 0, 16, 0) \
	VFMLA_LANE(4, 1, 17, 1) \
	VFMLA_LANE(5, 0, 18, 2) \
	VFMLA_LANE(5, 1, 19, 3)

// AXPY_PAIRS adds V0, times those values, to those pairs.
#define AXPY_PAIRS \
	VFMLA_LANE(4, 0, 0, 16) \
	VFMLA_LANE(4, 1, 0, 17) \
	VFMLA_LANE(5, 0, 0, 18) \
	VFMLA_LANE(5, 1, 0, 19)
