//go:build !purego

#include "textflag.h"
#include "asm_arm64.h"

// LAG sets lagged to (the second of before, the first of now).
#define LAG(before, now, lagged) VEXT $8, now.B16, before.B16, lagged.B16

// PLAN2 plans two rotations. The sums t and their 1/√t are in the registers
// given, by name and number, and follow those in lastT and lastScale.
#define PLAN2(t, tName, scale, scaleName, lastT, lastTName, lastScaleName) \
	VLD1.P 16(R1), [V2.D2];        \
	SECONDS2(t, lastT, lastT);     \
	FIRSTS2(3, 30, 2);             \
	MLA2(t, 2, 2);                 \
	MLA2(t, 3, 3);                 \
	SQRT2(scale, t);               \
	LAG(lastTName, tName, V0);     \
	DIV2(scale, 31, scale);        \
	LAG(lastScaleName, scaleName, V3); \
	MUL2(3, 3, scale);             \
	MUL2(0, 0, 3);                 \
	MUL2(1, 2, 3);                 \
	VST3.P [V0.D2, V1.D2, V2.D2], 48(R0)

// func plan(rotations []rotation, v []float64, t float64) float64
TEXT ·plan(SB), NOSPLIT, $0-64
	MOVD  rotations_base+0(FP), R0
	MOVD  v_base+24(FP), R1
	MOVD  v_len+32(FP), R2
	FMOVD t+48(FP), F4
	FIRSTS2(4, 4, 4)
	CBZ   R2, done
	ONES
	UNLESS2(30, 30, 30)
	SQRT2(5, 4)
	DIV2(5, 31, 5)

four:
	PLAN2(6, V6, 7, V7, 4, V4, V5)
	PLAN2(4, V4, 5, V5, 6, V6, V7)
	SUBS $4, R2
	BNE  four

done:
	SECONDS2(4, 4, 4)
	FMOVD F4, ret+56(FP)
	RET

// func carry(rotations []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64)
TEXT ·carry(SB), NOSPLIT, $0-104
	MOVD  rotations_base+0(FP), R2
	MOVD  rotations_len+8(FP), R3
	MOVD  c0_base+24(FP), R0
	MOVD  c1_base+48(FP), R1
	FMOVD w0+72(FP), F0
	FMOVD w1+80(FP), F1
	FIRSTS2(0, 0, 1)
	CBZ   R3, done

pair:
	VLD3R.P 24(R2), [V4.D2, V5.D2, V6.D2]
	FMOVD   (R0), F1
	VLD1    (R1), V1.D[1]
	MUL2(2, 0, 5)
	MLS2(0, 1, 6)
	MLA2(2, 1, 4)
	SUBS    $1, R3
	FMOVD.P F2, 8(R0)
	VST1.P  V2.D[1], 8(R1)
	BNE     pair

done:
	SECONDS2(1, 0, 0)
	FMOVD F0, last0+88(FP)
	FMOVD F1, last1+96(FP)
	RET

// EIGHT_ROTATIONS fills the registers from V20 on.
#define EIGHT_ROTATIONS VLD1.P 64(R1), C20; VLD1.P 64(R1), C24; VLD1.P 64(R1), C28

// ROTATE applies the i-th of those to column l and to w, in C0. The new column
// goes to out.
#define ROTATE(i, l, out) \
	EACH_BY(MULBY, out, 0, 20, 3*i+1); \
	EACH_BY(MLSBY, 0, l, 20, 3*i+2);   \
	EACH_BY(MLABY, out, l, 20, 3*i)

// SWEEP rotates R2 columns that are R3 bytes apart, from R0 on. Each is loaded a
// turn early and stored a turn late.
#define GET(column) VLD1.P (R0)(R3), column
#define PUT(column) VST1.P column, (R5)(R3)
#define SWEEP \
	MOVD R0, R5;                           \
columns:                                   \
	GET(C4);  EIGHT_ROTATIONS;             \
	GET(C12); ROTATE(0, 4, 8);             \
	GET(C4);  ROTATE(1, 12, 16); PUT(C8);  \
	GET(C12); ROTATE(2, 4, 8);   PUT(C16); \
	GET(C4);  ROTATE(3, 12, 16); PUT(C8);  \
	GET(C12); ROTATE(4, 4, 8);   PUT(C16); \
	GET(C4);  ROTATE(5, 12, 16); PUT(C8);  \
	GET(C12); ROTATE(6, 4, 8);   PUT(C16); \
	PUT(C8);  ROTATE(7, 12, 16);           \
	SUBS $8, R2;                           \
	PUT(C16);                              \
	BNE  columns

// func sweep(panel []column, rotations []rotation, w *column)
TEXT ·sweep(SB), NOSPLIT, $0-56
	MOVD panel_base+0(FP), R0
	MOVD panel_len+8(FP), R2
	MOVD rotations_base+24(FP), R1
	MOVD w+48(FP), R4
	VLD1 (R4), C0
	MOVD $64, R3
	SWEEP
	VST1 C0, (R4)
	RET

// func sweepBack(panel []column, rotations []rotation)
TEXT ·sweepBack(SB), NOSPLIT, $0-48
	MOVD panel_base+0(FP), R0
	MOVD panel_len+8(FP), R2
	MOVD rotations_base+24(FP), R1
	ZERO(0)
	MOVD $-64, R3
	SUB  $1, R2, R5
	MSUB R3, R0, R5, R0
	SWEEP
	RET

// TWO_ROWS rotates rows 2k and 2k+1 of the columns C0 and C4, transposed, with w
// in V8.
#define TWO_ROWS(k) \
	FIRSTS2(9, k, 4+k);       \
	SECONDS2(10, k, 4+k);     \
	MULBY(11, 8, 20, 6*k+1);  \
	MLSBY(8, 9, 20, 6*k+2);   \
	MULBY(12, 10, 20, 6*k+3); \
	MLABY(11, 9, 20, 6*k);    \
	MLABY(12, 8, 20, 6*k+4);  \
	MLSBY(8, 10, 20, 6*k+5);  \
	FIRSTS2(k, 11, 12);       \
	SECONDS2(4+k, 11, 12)

// func sweepRows(panel []column, rotations *[lanes]rotation, w []float64)
TEXT ·sweepRows(SB), NOSPLIT, $0-56
	MOVD   panel_base+0(FP), R0
	MOVD   panel_len+8(FP), R3
	MOVD   rotations+24(FP), R1
	MOVD   w_base+32(FP), R2
	CBZ    R3, done
	EIGHT_ROTATIONS
	MOVD   R0, R1

columns:
	VLD1.P 64(R1), C0
	VLD1.P 64(R1), C4
	VLD1   (R2), [V8.D2]
	TWO_ROWS(0)
	TWO_ROWS(1)
	TWO_ROWS(2)
	TWO_ROWS(3)
	VST1.P [V8.D2], 16(R2)
	VST1.P C0, 64(R0)
	VST1.P C4, 64(R0)
	SUBS   $2, R3
	BNE    columns

done:
	RET
