// Package mat holds Cholesky factors that grow, shrink and change in fixed
// memory, and the few vector operations that a kernel learner needs beside them.
//
// Nothing allocates after construction. An argument of the wrong length is a
// bug and panics; a loss of definiteness is a fact about the data and is
// returned as [ErrNotPositiveDefinite]. Results depend on the visible entries
// alone, so a factor rebuilt from its rows goes on bit for bit. They do differ
// in the last bits between instruction sets.
//
// The inner loops use AVX2 with FMA or NEON where the processor has them. Every
// other processor, and any build with the purego tag, runs their Go twins.
package mat
