// Go's build cache does not watch a header in another folder: it rebuilds this package only
// if the code of kernels changes. So a macro that kernels does not use belongs here.
#include "../../../kernels/simd_arm64.h"

// More instructions that Go's assembler lacks, in the same form. Maxima and minima keep a NaN.
#define VFDIV(m, n, d)  WORD $(0x6e60fc00 | (m)<<16 | (n)<<5 | (d)) // d = n/m
#define VFMAX(m, n, d)  WORD $(0x4e60f400 | (m)<<16 | (n)<<5 | (d))
#define VFMAXP(m, n, d) WORD $(0x6e60f400 | (m)<<16 | (n)<<5 | (d)) // d = max(n₀, n₁), max(m₀, m₁)
#define VFMIN(m, n, d)  WORD $(0x4ee0f400 | (m)<<16 | (n)<<5 | (d))
#define VFNEG(n, d)     WORD $(0x6ee0f800 | (n)<<5 | (d))
#define VUCVTF(n, d)    WORD $(0x6e61d800 | (n)<<5 | (d))           // from uint64 to float64

// VUADDLP adds neighbouring integers of 8<<size bits into integers twice as wide.
#define VUADDLP(size, n, d) WORD $(0x6e202800 | (size)<<22 | (n)<<5 | (d))
