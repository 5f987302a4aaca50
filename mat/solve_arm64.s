//go:build !purego

#include "textflag.h"
#include "asm_arm64.h"

// TWO_COLUMNS subtracts the next two columns, times x[i] and x[i+1], from two
// running sums. The first is already in C16, and so is the one after them.
#define TWO_COLUMNS(i) \
	VLD1.P 64(R1), C20;          \
	EACH_BY(MLSBY, 0, 16, 8, i); \
	VLD1.P 64(R1), C16;          \
	EACH_BY(MLSBY, 4, 20, 8, i+1)

// INVERT starts the division for rows 2k and 2k+1 of the tile at R4, into V(24+k).
#define INVERT(k) \
	FMOVD (144*k)(R4), F28;    \
	FMOVD (144*k+72)(R4), F29; \
	FIRSTS2(28, 28, 29);       \
	DIV2(24+k, 31, 28)

// SOLVE2 solves for rows 2k and 2k+1, whose columns are in C16 and C20. The
// answers are the first number of V12 and the second of V(k).
#define SOLVE2(k) \
	MUL2(12, k, 24+k);     \
	MLSBY(k, 16+k, 12, 0); \
	MUL2(k, k, 24+k)

// BELOW removes the part of those answers from the rows in V(d).
#define BELOW(k, d) MLSBY(d, 16+d, 12, 0); MLSBY(d, 20+d, k, 1)

// func solvePanels(y []float64, panels []column, x []float64)
TEXT ·solvePanels(SB), NOSPLIT, $0-72
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R6
	MOVD panels_base+24(FP), R1
	MOVD x_base+48(FP), R2
	MOVD x_len+56(FP), R3
	MOVD ZR, R5 // how much of y is solved
	ONES

panel:
	ADD    R3<<6, R1, R4
	INVERT(0)
	VLD1   (R0), C0
	VLD1.P 64(R1), C16
	CBZ    R3, diagonal
	ZERO(4)

columns:
	VLD1.P 64(R2), C8
	TWO_COLUMNS(0)
	TWO_COLUMNS(2)
	TWO_COLUMNS(4)
	TWO_COLUMNS(6)
	SUBS   $8, R3
	BNE    columns
	EACH(ADD2, 0, 0, 4)

diagonal: // each division runs while the pair before it is solved
	VLD1.P 64(R1), C20
	INVERT(1)
	SOLVE2(0)
	BELOW(0, 1)
	BELOW(0, 2)
	BELOW(0, 3)
	VMOV   V12.D[0], V0.D[0]
	VLD1.P 64(R1), C16
	VLD1.P 64(R1), C20
	INVERT(2)
	SOLVE2(1)
	BELOW(1, 2)
	BELOW(1, 3)
	VMOV   V12.D[0], V1.D[0]
	VLD1.P 64(R1), C16
	VLD1.P 64(R1), C20
	INVERT(3)
	SOLVE2(2)
	BELOW(2, 3)
	VMOV   V12.D[0], V2.D[0]
	VLD1   (R1), C16
	SOLVE2(3)
	VMOV   V12.D[0], V3.D[0]
	VST1.P C0, 64(R0)

	ADD  $512, R4, R1
	ADD  $8, R5
	MOVD y_base+0(FP), R2
	MOVD R5, R3
	CMP  R6, R5
	BNE  panel
	RET

// ACROSS applies op to the i-th register of four columns and of y.
#define ACROSS(op, i) op(4, 16+i, i); op(5, 20+i, i); op(6, 24+i, i); op(7, 28+i, i)

// func subDots(x []float64, panel []column, y *column)
TEXT ·subDots(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R3
	MOVD panel_base+24(FP), R1
	MOVD y+48(FP), R2
	CBZ  R3, done
	VLD1 (R2), C0

columns:
	VLD1.P 64(R1), C16
	VLD1.P 64(R1), C20
	VLD1.P 64(R1), C24
	VLD1.P 64(R1), C28
	ACROSS(MUL2, 0)
	ACROSS(MLA2, 1)
	ACROSS(MLA2, 2)
	ACROSS(MLA2, 3)
	VLD1   (R0), [V8.D2, V9.D2]
	PAIRS2(4, 4, 5)
	PAIRS2(6, 6, 7)
	SUBS   $4, R3
	SUB2(8, 8, 4)
	SUB2(9, 9, 6)
	VST1.P [V8.D2, V9.D2], 32(R0)
	BNE    columns

done:
	RET

// OUTER subtracts column a, times the four numbers from register b on, from the
// four columns of t that are in registers.
#define OUTER(a, b) \
	EACH_BY(MLSBY, 0, a, b, 0); \
	EACH_BY(MLSBY, 4, a, b, 1); \
	EACH_BY(MLSBY, 8, a, b, 2); \
	EACH_BY(MLSBY, 12, a, b, 3)

// func subProduct(t *tile, a, b []column)
TEXT ·subProduct(SB), NOSPLIT, $0-56
	MOVD t+0(FP), R0
	MOVD a_len+16(FP), R4
	MOVD b_base+32(FP), R5
	CBZ  R4, done
	MOVD R0, R6
	MOVD $64, R7
	MOVD $2, R8

half:
	VLD1.P 64(R6), C0
	VLD1.P 64(R6), C4
	VLD1.P 64(R6), C8
	VLD1.P 64(R6), C12
	MOVD   a_base+8(FP), R1
	MOVD   R5, R2
	MOVD   R4, R3

columns:
	VLD1.P 64(R1), C16
	VLD1.P (R2)(R7), [V24.D2, V25.D2]
	VLD1.P 64(R1), C20
	VLD1.P (R2)(R7), [V26.D2, V27.D2]
	SUBS   $2, R3
	OUTER(16, 24)
	OUTER(20, 26)
	BNE    columns

	VST1.P C0, 64(R0)
	VST1.P C4, 64(R0)
	VST1.P C8, 64(R0)
	VST1.P C12, 64(R0)
	ADD    $32, R5
	SUBS   $1, R8
	BNE    half

done:
	RET

// func solveTile(t, l *tile)
TEXT ·solveTile(SB), NOSPLIT, $0-16
	MOVD  t+0(FP), R0
	MOVD  l+8(FP), R1 // moves down the rows of l
	MOVD  R0, R2      // the column being solved
	MOVD  R1, R6      // its diagonal entry
	ADD   $512, R0, R7
	FMOVD $1.0, F31

column:
	FMOVD.P 72(R6), F8
	FDIVD   F8, F31, F8
	VLD1    (R2), C0
	MOVD    R0, R3
	MOVD    R1, R4
	B       test

earlier:
	FMOVD.P 64(R4), F9
	VLD1.P  64(R3), C4
	EACH_BY(MLSBY, 0, 4, 9, 0)

test:
	CMP    R2, R3
	BNE    earlier
	EACH_BY(MULBY, 0, 0, 8, 0)
	ADD    $8, R1
	VST1.P C0, 64(R2)
	CMP    R7, R2
	BNE    column
	RET
