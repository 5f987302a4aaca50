//go:build !purego

#include "textflag.h"
#include "asm_arm64.h"

// FIRST_COLUMN starts a pass over the columns: R6 in a, R7 in x, and R8 to go.
#define FIRST_COLUMN MOVD R1, R6; MOVD R2, R7; MOVD R5, R8

// func addMulVec(dst, a []float64, stride int, x []float64)
TEXT ·addMulVec(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD a_base+24(FP), R1
	MOVD stride+48(FP), R4
	MOVD x_base+56(FP), R2
	MOVD x_len+64(FP), R5
	LSL  $3, R4
	SUB  $64, R4, R9
	TBZ  $3, R3, test

	// An odd eight rows first, then sixteen at a time, which hides the latencies.
	VLD1 (R0), C0
	FIRST_COLUMN

eight:
	VLD1.P  (R6)(R4), C8
	FMOVD.P 8(R7), F16
	SUBS    $1, R8
	EACH_BY(MLABY, 0, 8, 16, 0)
	BNE     eight

	ADD    $64, R1
	VST1.P C0, 64(R0)
	B      test

rows:
	ADD  $64, R0, R6
	VLD1 (R0), C0
	VLD1 (R6), C4
	FIRST_COLUMN

sixteen:
	FMOVD.P 8(R7), F16
	VLD1.P  64(R6), C8
	VLD1.P  (R6)(R9), C12
	SUBS    $1, R8
	EACH_BY(MLABY, 0, 8, 16, 0)
	EACH_BY(MLABY, 4, 12, 16, 0)
	BNE     sixteen

	ADD    $128, R1
	VST1.P C0, 64(R0)
	VST1.P C4, 64(R0)

test:
	SUBS $16, R3
	BGE  rows
	RET

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO(0)
	CBZ  R2, done

eight:
	VLD1.P 64(R0), C4
	VLD1.P 64(R1), C8
	SUBS   $8, R2
	EACH(MLA2, 0, 4, 8)
	BNE    eight

done:
	ADD2(0, 0, 1)
	ADD2(2, 2, 3)
	ADD2(0, 0, 2)
	PAIRS2(0, 0, 0)
	FMOVD F0, ret+48(FP)
	RET

// NEXT fills a column with the next constant of expTable.
#define NEXT(column) VLD4R.P 32(R1), column

// TERMS takes two steps of Horner's rule, from C8 through C12 and back.
#define TERMS NEXT(C12); EACH(MLA2, 12, 8, 0); NEXT(C8); EACH(MLA2, 8, 12, 0)

// func exp(x []float64)
TEXT ·exp(SB), NOSPLIT, $0-24
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD $·expTable(SB), R3
	CBZ  R2, done

eight:
	MOVD R3, R1
	VLD1 (R0), C0
	NEXT(C20)
	NEXT(C24)
	EACH(ABOVE2, 20, 20, 0) // what is too small
	EACH(MIN2, 0, 0, 24)
	NEXT(C16)
	NEXT(C24)
	EACH(MLA2, 16, 0, 24)   // the bits of k
	NEXT(C4)
	EACH(SUB2, 4, 16, 4)    // k
	NEXT(C24)
	EACH(MLS2, 0, 4, 24)
	NEXT(C24)
	EACH(MLS2, 0, 4, 24)    // r
	NEXT(C8)
	TERMS
	TERMS
	TERMS
	TERMS
	TERMS
	TERMS
	VSHL $52, V16.D2, V16.D2 // 2ᵏ
	VSHL $52, V17.D2, V17.D2
	VSHL $52, V18.D2, V18.D2
	VSHL $52, V19.D2, V19.D2
	EACH(MUL2, 8, 8, 16)
	EACH(UNLESS2, 8, 8, 20)
	SUBS   $8, R2
	VST1.P C8, 64(R0)
	BNE    eight

done:
	RET
