//go:build !purego

#include "textflag.h"
#include "asm_amd64.h"

// LAG sets lagged to (the last of before, the first three of now).
#define LAG(before, now, lagged) \
	VPERM2F128 $0x21, now, before, lagged; \
	VSHUFPD    $5, now, lagged, lagged

// func plan(rotations []rotation, v []float64, t float64) float64
TEXT ·plan(SB), NOSPLIT, $0-64
	AVX2_OR(·planGo)
	MOVQ         rotations_base+0(FP), DI
	MOVQ         v_base+24(FP), SI
	MOVQ         v_len+32(FP), CX
	VBROADCASTSD t+48(FP), Y0 // the last t so far, four times
	ONES
	VSQRTPD      Y0, Y1
	VDIVPD       Y1, Y13, Y1  // 1/√t of the last four
	VXORPD       Y12, Y12, Y12
	JMP          test

four:
	VMOVUPD    (SI), Y2
	VMULPD     Y2, Y2, Y3
	LAG(Y12, Y3, Y4)           // running sums of the squares
	VADDPD     Y4, Y3, Y3
	VPERM2F128 $0x08, Y3, Y3, Y4
	VADDPD     Y4, Y3, Y3
	VADDPD     Y0, Y3, Y3      // t after each
	LAG(Y0, Y3, Y4)            // t before each
	VPERMPD    $0xff, Y3, Y0
	VSQRTPD    Y3, Y3
	VDIVPD     Y3, Y13, Y3
	LAG(Y1, Y3, Y5)
	VMOVAPD    Y3, Y1
	VMULPD     Y3, Y5, Y5
	VMULPD     Y5, Y4, Y4      // keep
	VMULPD     Y5, Y2, Y5      // take

	// Interleave keep, take and v.
	VUNPCKLPD    Y5, Y4, Y3
	VBLENDPD     $0xa, Y4, Y2, Y4
	VUNPCKHPD    Y2, Y5, Y5
	VMOVUPD      X3, (DI)
	VMOVUPD      X4, 16(DI)
	VMOVUPD      X5, 32(DI)
	VEXTRACTF128 $1, Y3, 48(DI)
	VEXTRACTF128 $1, Y4, 64(DI)
	VEXTRACTF128 $1, Y5, 80(DI)
	ADDQ         $32, SI
	ADDQ         $96, DI

test:
	SUBQ   $4, CX
	JGE    four
	VMOVSD X0, ret+56(FP)
	RETURN

// ROTATE applies a rotation to l and w, with the temporary t.
#define ROTATE(keep, take, v, l, w, t) \
	VMULPD       take, w, t; \
	VFNMADD231PD v, l, w;    \
	VFMADD213PD  t, keep, l

// ROTATION spreads the rotation at p over Y10 to Y12.
#define ROTATION(p) VBROADCASTSD p, Y10; VBROADCASTSD 8+p, Y11; VBROADCASTSD 16+p, Y12

// func carry(rotations []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64)
TEXT ·carry(SB), NOSPLIT, $0-104
	AVX2_OR(·carryGo)
	MOVQ    rotations_base+0(FP), SI
	MOVQ    rotations_len+8(FP), CX
	MOVQ    c0_base+24(FP), DI
	MOVQ    c1_base+48(FP), DX
	VMOVSD  w0+72(FP), X0
	VMOVHPD w1+80(FP), X0, X0
	XORL    AX, AX
	JMP     test

pair:
	ROTATION(0(SI))
	VMOVSD  (DI)(AX*8), X1
	VMOVHPD (DX)(AX*8), X1, X1
	ROTATE(X10, X11, X12, X1, X0, X2)
	VMOVSD  X1, (DI)(AX*8)
	VMOVHPD X1, (DX)(AX*8)
	ADDQ    $24, SI
	INCQ    AX

test:
	CMPQ    AX, CX
	JNE     pair
	VMOVSD  X0, last0+88(FP)
	VMOVHPD X0, last1+96(FP)
	RETURN

// COLUMN rotates the column at p by the rotation at r, with w in (Y0, Y1).
#define COLUMN(p, r) \
	ROTATION(r);                       \
	LOAD(p, Y2, Y3);                   \
	ROTATE(Y10, Y11, Y12, Y2, Y0, Y4); \
	ROTATE(Y10, Y11, Y12, Y3, Y1, Y5); \
	STORE(Y2, Y3, p)

// SWEEP rotates CX columns that are step bytes apart, from DI on.
#define SWEEP(step) \
columns:                          \
	COLUMN(0(DI), 0(SI));         \
	COLUMN((step)(DI), 24(SI));   \
	COLUMN((2*step)(DI), 48(SI)); \
	COLUMN((3*step)(DI), 72(SI)); \
	ADDQ $(4*step), DI;           \
	ADDQ $96, SI;                 \
	SUBQ $4, CX;                  \
	JNZ  columns

// func sweep(panel []column, rotations []rotation, w *column)
TEXT ·sweep(SB), NOSPLIT, $0-56
	AVX2_OR(·sweepGo)
	MOVQ panel_base+0(FP), DI
	MOVQ panel_len+8(FP), CX
	MOVQ rotations_base+24(FP), SI
	MOVQ w+48(FP), DX
	LOAD(0(DX), Y0, Y1)
	SWEEP(64)
	STORE(Y0, Y1, 0(DX))
	RETURN

// func sweepBack(panel []column, rotations []rotation)
TEXT ·sweepBack(SB), NOSPLIT, $0-48
	AVX2_OR(·sweepBackGo)
	MOVQ   panel_base+0(FP), DI
	MOVQ   panel_len+8(FP), CX
	MOVQ   rotations_base+24(FP), SI
	IMUL3Q $64, CX, AX
	LEAQ   -64(DI)(AX*1), DI
	ZERO(Y0, Y1)
	SWEEP(-64)
	RETURN

// TWO_ROWS rotates two rows of four columns, which start at p, by the two
// rotations at r. It transposes them on the way in and on the way out.
#define TWO_ROWS(p, r) \
	VMOVUPD      p, X1;              \
	VMOVUPD      64+p, X2;           \
	VINSERTF128  $1, 128+p, Y1, Y1;  \
	VINSERTF128  $1, 192+p, Y2, Y2;  \
	VUNPCKLPD    Y2, Y1, Y3;         \
	VUNPCKHPD    Y2, Y1, Y4;         \
	ROTATION(r);                     \
	ROTATE(Y10, Y11, Y12, Y3, Y0, Y5); \
	ROTATION(24+r);                  \
	ROTATE(Y10, Y11, Y12, Y4, Y0, Y5); \
	VUNPCKLPD    Y4, Y3, Y1;         \
	VUNPCKHPD    Y4, Y3, Y2;         \
	VMOVUPD      X1, p;              \
	VMOVUPD      X2, 64+p;           \
	VEXTRACTF128 $1, Y1, 128+p;      \
	VEXTRACTF128 $1, Y2, 192+p

// func sweepRows(panel []column, rotations *[lanes]rotation, w []float64)
TEXT ·sweepRows(SB), NOSPLIT, $0-56
	AVX2_OR(·sweepRowsGo)
	MOVQ panel_base+0(FP), DI
	MOVQ panel_len+8(FP), CX
	MOVQ rotations+24(FP), SI
	MOVQ w_base+32(FP), DX
	JMP  test

columns:
	VMOVUPD (DX), Y0
	TWO_ROWS(0(DI), 0(SI))
	TWO_ROWS(16(DI), 48(SI))
	TWO_ROWS(32(DI), 96(SI))
	TWO_ROWS(48(DI), 144(SI))
	VMOVUPD Y0, (DX)
	ADDQ    $256, DI
	ADDQ    $32, DX

test:
	SUBQ $4, CX
	JGE  columns
	RETURN
