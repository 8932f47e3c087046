// SIGN_BITS sets every lane of y to the sign bit alone.
#define SIGN_BITS(y) \
	VPCMPEQQ y, y, y \
	VPSLLQ   $63, y, y

// FOLD combines the four lanes of y, whose low half is x, into its first with OP.
#define FOLD(OP, y, x, t) \
	VEXTRACTF128 $1, y, t \
	OP           t, x, x  \
	VUNPCKHPD    x, x, t  \
	OP           t, x, x
