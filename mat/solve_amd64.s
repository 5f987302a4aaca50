//go:build !purego

#include "textflag.h"
#include "asm_amd64.h"

// SOLVE4 solves the 4×4 triangle at d for the four numbers in Y0. It leaves the
// answers in X0 to X3 and at y. The divisions wait for nothing.
#define SOLVE4(d, y) \
	VDIVSD       d, X13, X8;      \
	VDIVSD       72+d, X13, X9;   \
	VDIVSD       144+d, X13, X10; \
	VDIVSD       216+d, X13, X11; \
	VEXTRACTF128 $1, Y0, X2;      \
	VUNPCKHPD    X0, X0, X1;      \
	VUNPCKHPD    X2, X2, X3;      \
	VMULSD       X8, X0, X0;      \
	VFNMADD231SD 8+d, X0, X1;     \
	VFNMADD231SD 16+d, X0, X2;    \
	VFNMADD231SD 24+d, X0, X3;    \
	VMULSD       X9, X1, X1;      \
	VFNMADD231SD 80+d, X1, X2;    \
	VFNMADD231SD 88+d, X1, X3;    \
	VMULSD       X10, X2, X2;     \
	VFNMADD231SD 152+d, X2, X3;   \
	VMULSD       X11, X3, X3;     \
	VMOVSD       X0, y;           \
	VMOVSD       X1, 8+y;         \
	VMOVSD       X2, 16+y;        \
	VMOVSD       X3, 24+y

// BELOW removes one answer's part from the lower four numbers, in Y4.
#define BELOW(answer, p) VBROADCASTSD answer, Y14; VFNMADD231PD p, Y14, Y4

// func solvePanels(y []float64, panels []column, x []float64)
TEXT ·solvePanels(SB), NOSPLIT, $0-72
	AVX2_OR(·solvePanelsGo)
	MOVQ y_base+0(FP), DI
	MOVQ panels_base+24(FP), SI
	MOVQ x_base+48(FP), DX
	MOVQ x_len+56(FP), CX
	XORL BX, BX // how much of y is solved
	ONES

panel:
	LOAD(0(DI), Y0, Y4)
	TESTQ CX, CX
	JZ    diagonal
	ZERO(Y1, Y5)
	ZERO(Y2, Y6)
	ZERO(Y3, Y7)

columns: // four running sums hide the latency
	SUB_SCALED(0(SI), 0(DX), Y0, Y4)
	SUB_SCALED(64(SI), 8(DX), Y1, Y5)
	SUB_SCALED(128(SI), 16(DX), Y2, Y6)
	SUB_SCALED(192(SI), 24(DX), Y3, Y7)
	ADDQ $256, SI
	ADDQ $32, DX
	SUBQ $4, CX
	JNZ  columns

	// In this order, because the last x is the last to be known.
	VADDPD Y1, Y0, Y0
	VADDPD Y5, Y4, Y4
	VADDPD Y2, Y0, Y0
	VADDPD Y6, Y4, Y4
	VADDPD Y3, Y0, Y0
	VADDPD Y7, Y4, Y4

diagonal:
	SOLVE4(0(SI), 0(DI))
	BELOW(X0, 32(SI))
	BELOW(X1, 96(SI))
	BELOW(X2, 160(SI))
	BELOW(X3, 224(SI))
	VMOVAPD Y4, Y0
	SOLVE4(288(SI), 32(DI))

	ADDQ $64, DI
	ADDQ $512, SI
	ADDQ $8, BX
	MOVQ y_base+0(FP), DX
	MOVQ BX, CX
	CMPQ BX, y_len+8(FP)
	JNE  panel
	RETURN

// PRODUCTS leaves in sum four numbers that add up to the column at p times y.
#define PRODUCTS(p, sum) VMULPD p, Y0, sum; VFMADD231PD 32+p, Y1, sum

// func subDots(x []float64, panel []column, y *column)
TEXT ·subDots(SB), NOSPLIT, $0-56
	AVX2_OR(·subDotsGo)
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	MOVQ panel_base+24(FP), SI
	MOVQ y+48(FP), DX
	LOAD(0(DX), Y0, Y1)
	IMUL3Q $64, CX, AX
	ADDQ AX, SI
	JMP  test

columns: // from the right, where the next panel's unknowns are
	SUBQ $256, SI
	PRODUCTS(0(SI), Y2)
	PRODUCTS(64(SI), Y3)
	PRODUCTS(128(SI), Y4)
	PRODUCTS(192(SI), Y5)
	VHADDPD    Y3, Y2, Y2
	VHADDPD    Y5, Y4, Y4
	VPERM2F128 $0x21, Y4, Y2, Y3
	VBLENDPD   $0xc, Y4, Y2, Y2
	VMOVUPD    (DI)(CX*8), Y4
	VSUBPD     Y2, Y4, Y4
	VSUBPD     Y3, Y4, Y4
	VMOVUPD    Y4, (DI)(CX*8)

test:
	SUBQ $4, CX
	JGE  columns
	RETURN

// SUB_COLUMN subtracts (Y8, Y9), times the number at s, from (lo, hi).
#define SUB_COLUMN(s, lo, hi) \
	VBROADCASTSD s, Y14;      \
	VFNMADD231PD Y8, Y14, lo; \
	VFNMADD231PD Y9, Y14, hi

// func subProduct(t *tile, a, b []column)
TEXT ·subProduct(SB), NOSPLIT, $0-56
	AVX2_OR(·subProductGo)
	MOVQ t+0(FP), DI
	MOVQ a_base+8(FP), SI
	MOVQ a_len+16(FP), CX
	MOVQ b_base+32(FP), DX
	SHLQ $6, CX
	JZ   done
	MOVQ $2, BX

half: // four columns of t stay in registers
	LOAD(0(DI), Y0, Y1)
	LOAD(64(DI), Y2, Y3)
	LOAD(128(DI), Y4, Y5)
	LOAD(192(DI), Y6, Y7)
	XORL AX, AX

columns:
	LOAD(0(SI)(AX*1), Y8, Y9)
	SUB_COLUMN(0(DX)(AX*1), Y0, Y1)
	SUB_COLUMN(8(DX)(AX*1), Y2, Y3)
	SUB_COLUMN(16(DX)(AX*1), Y4, Y5)
	SUB_COLUMN(24(DX)(AX*1), Y6, Y7)
	ADDQ $64, AX
	CMPQ AX, CX
	JNE  columns

	STORE(Y0, Y1, 0(DI))
	STORE(Y2, Y3, 64(DI))
	STORE(Y4, Y5, 128(DI))
	STORE(Y6, Y7, 192(DI))
	ADDQ $256, DI
	ADDQ $32, DX
	DECQ BX
	JNZ  half

done:
	RETURN

// func solveTile(t, l *tile)
TEXT ·solveTile(SB), NOSPLIT, $0-16
	AVX2_OR(·solveTileGo)
	MOVQ t+0(FP), DI
	MOVQ l+8(FP), SI // moves down the rows of l
	ONES
	XORL CX, CX      // the offset of the column being solved

column:
	VDIVSD       (SI)(CX*1), X13, X2
	VBROADCASTSD X2, Y2
	LOAD(0(DI)(CX*1), Y0, Y1)
	XORL         AX, AX
	JMP          test

earlier:
	SUB_SCALED(0(DI)(AX*1), (SI)(AX*1), Y0, Y1)
	ADDQ $64, AX

test:
	CMPQ   AX, CX
	JNE    earlier
	VMULPD Y2, Y0, Y0
	VMULPD Y2, Y1, Y1
	STORE(Y0, Y1, 0(DI)(CX*1))
	ADDQ   $8, SI
	ADDQ   $64, CX
	CMPQ   CX, $512
	JNE    column
	RETURN
