// Shared by the NEON routines. A column of a panel is 64 bytes, or four
// registers, and a rotation is 24: keep, take and v.
//
// The Cortex-A53 runs instructions in order, so the loops load a column ahead
// and keep a result well apart from its use.

// Go's assembler lacks most vector arithmetic, so it is encoded here. Operands
// are the numbers of registers that hold two doubles each, destination first.
#define ENCODE(op, d, n, m) WORD $(op | (m)<<16 | (n)<<5 | (d))
#define ADD2(d, n, m) ENCODE(0x4e60d400, d, n, m)     // fadd:  d = n + m
#define SUB2(d, n, m) ENCODE(0x4ee0d400, d, n, m)     // fsub:  d = n − m
#define MUL2(d, n, m) ENCODE(0x6e60dc00, d, n, m)     // fmul:  d = n·m
#define DIV2(d, n, m) ENCODE(0x6e60fc00, d, n, m)     // fdiv:  d = n/m
#define MLA2(d, n, m) ENCODE(0x4e60cc00, d, n, m)     // fmla:  d += n·m
#define MLS2(d, n, m) ENCODE(0x4ee0cc00, d, n, m)     // fmls:  d −= n·m
#define MIN2(d, n, m) ENCODE(0x4ee0f400, d, n, m)     // fmin:  d = min(n, m), or NaN
#define ABOVE2(d, n, m) ENCODE(0x6ee0e400, d, n, m)   // fcmgt: d = all ones where n > m
#define UNLESS2(d, n, m) ENCODE(0x4e601c00, d, n, m)  // bic:   d = n &^ m
#define PAIRS2(d, n, m) ENCODE(0x6e60d400, d, n, m)   // faddp: d = (n₀ + n₁, m₀ + m₁)
#define FIRSTS2(d, n, m) ENCODE(0x4ec03800, d, n, m)  // zip1:  d = (n₀, m₀)
#define SECONDS2(d, n, m) ENCODE(0x4ec07800, d, n, m) // zip2:  d = (n₁, m₁)
#define SQRT2(d, n) ENCODE(0x6ee1f800, d, n, 0)       // fsqrt: d = √n

// These multiply by one number: the i-th, counting on from register m.
#define BY(op, d, n, m, i) ENCODE(op | ((i)&1)<<11, d, n, (m)+(i)/2)
#define MULBY(d, n, m, i) BY(0x4fc09000, d, n, m, i)
#define MLABY(d, n, m, i) BY(0x4fc01000, d, n, m, i)
#define MLSBY(d, n, m, i) BY(0x4fc05000, d, n, m, i)

// These apply an operation to a column: four registers in a row. The last
// operand is a column too, one register, or one number.
#define EACH(op, d, n, m) op(d, n, m); op(d+1, n+1, m+1); op(d+2, n+2, m+2); op(d+3, n+3, m+3)
#define EACH_WITH(op, d, n, m) op(d, n, m); op(d+1, n+1, m); op(d+2, n+2, m); op(d+3, n+3, m)
#define EACH_BY(op, d, n, m, i) op(d, n, m, i); op(d+1, n+1, m, i); op(d+2, n+2, m, i); op(d+3, n+3, m, i)

#define ZERO(d) EACH(UNLESS2, d, d, d)

// The columns that start at each register, for loads and stores.
#define C0 [V0.D2, V1.D2, V2.D2, V3.D2]
#define C4 [V4.D2, V5.D2, V6.D2, V7.D2]
#define C8 [V8.D2, V9.D2, V10.D2, V11.D2]
#define C12 [V12.D2, V13.D2, V14.D2, V15.D2]
#define C16 [V16.D2, V17.D2, V18.D2, V19.D2]
#define C20 [V20.D2, V21.D2, V22.D2, V23.D2]
#define C24 [V24.D2, V25.D2, V26.D2, V27.D2]
#define C28 [V28.D2, V29.D2, V30.D2, V31.D2]

// ONES fills V31 with 1.0.
#define ONES FMOVD $1.0, F31; FIRSTS2(31, 31, 31)
