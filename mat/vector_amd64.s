//go:build !purego

#include "textflag.h"
#include "asm_amd64.h"

// func addMulVec(dst, a []float64, stride int, x []float64)
TEXT ·addMulVec(SB), NOSPLIT, $0-80
	AVX2_OR(·addMulVecGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ stride+48(FP), R8
	MOVQ x_base+56(FP), DX
	MOVQ x_len+64(FP), R9
	JMP  test

rows:
	LOAD(0(DI), Y0, Y1)
	MOVQ SI, BX
	XORL AX, AX

columns:
	VBROADCASTSD (DX)(AX*8), Y2
	VFMADD231PD  (BX), Y2, Y0
	VFMADD231PD  32(BX), Y2, Y1
	LEAQ         (BX)(R8*8), BX
	INCQ         AX
	CMPQ         AX, R9
	JNE          columns

	STORE(Y0, Y1, 0(DI))
	ADDQ $64, DI
	ADDQ $64, SI

test:
	SUBQ $8, CX
	JGE  rows
	RETURN

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	AVX2_OR(·dotGo)
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	ZERO(Y0, Y1)
	JMP  test

eight:
	LOAD(0(SI), Y2, Y3)
	VFMADD231PD (DI), Y2, Y0
	VFMADD231PD 32(DI), Y3, Y1
	ADDQ        $64, SI
	ADDQ        $64, DI

test:
	SUBQ         $8, CX
	JGE          eight
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, ret+48(FP)
	RETURN

#define TABLE(i) (32*(i))(SI)

// REDUCE splits x, in place, into r and the bits of k, and marks what is too
// small. A NaN passes the minimum because it is the instruction's first operand.
#define REDUCE(x, k, small) \
	VCMPPD       $1, TABLE(0), x, small; \
	VMOVUPD      TABLE(1), Y8;           \
	VMINPD       x, Y8, x;               \
	VMOVUPD      TABLE(2), k;            \
	VFMADD231PD  TABLE(3), x, k;         \
	VSUBPD       TABLE(4), k, Y8;        \
	VFNMADD231PD TABLE(5), Y8, x;        \
	VFNMADD231PD TABLE(6), Y8, x

// TERMS takes two steps of Horner's rule, for both halves.
#define TERM(i) VMOVUPD TABLE(i), Y8; VFMADD213PD Y8, Y0, Y6; VFMADD213PD Y8, Y1, Y7
#define TERMS(i) TERM(i); TERM(i+1)

// SCALE multiplies the series by 2ᵏ, or by zero.
#define SCALE(series, k, small) VPSLLQ $52, k, k; VMULPD k, series, series; VANDNPD series, small, series

// func exp(x []float64)
TEXT ·exp(SB), NOSPLIT, $0-24
	AVX2_OR(·expGo)
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	LEAQ ·expTable(SB), SI
	JMP  test

eight:
	LOAD(0(DI), Y0, Y1)
	REDUCE(Y0, Y2, Y4)
	REDUCE(Y1, Y3, Y5)
	VMOVUPD TABLE(7), Y6
	VMOVAPD Y6, Y7
	TERMS(8)
	TERMS(10)
	TERMS(12)
	TERMS(14)
	TERMS(16)
	TERMS(18)
	SCALE(Y6, Y2, Y4)
	SCALE(Y7, Y3, Y5)
	STORE(Y6, Y7, 0(DI))
	ADDQ    $64, DI

test:
	SUBQ $8, CX
	JGE  eight
	RETURN
