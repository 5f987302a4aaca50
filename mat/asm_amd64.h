// Shared by the AVX2 routines. A column of a panel is 64 bytes, or two
// registers, and a rotation is 24: keep, take and v.

// AVX2_OR hands the call to the Go twin on a processor without AVX2 and FMA.
#define AVX2_OR(twin) \
	CMPB ·useAVX2(SB), $0; \
	JNE  2(PC);            \
	JMP  twin(SB)

// LOAD and STORE move the column at p.
#define LOAD(p, lo, hi) VMOVUPD p, lo; VMOVUPD 32+p, hi
#define STORE(lo, hi, p) VMOVUPD lo, p; VMOVUPD hi, 32+p

// SUB_SCALED subtracts the column at p, times the number at s, from (lo, hi).
#define SUB_SCALED(p, s, lo, hi) \
	VBROADCASTSD s, Y14;     \
	VFNMADD231PD p, Y14, lo; \
	VFNMADD231PD 32+p, Y14, hi

#define ZERO(lo, hi) VXORPD lo, lo, lo; VXORPD hi, hi, hi

// ONES fills Y13 with 1.0.
#define ONES \
	MOVQ         $0x3ff0000000000000, AX; \
	VMOVQ        AX, X13;                 \
	VBROADCASTSD X13, Y13

#define RETURN VZEROUPPER; RET
