// Package paper implements, as printed, the algorithms of Calandriello, Lazaric
// and Valko, "Analysis of Nyström Method with Sequential Ridge Leverage Score
// Sampling", and tests their guarantees on any data with [Verify].
//
//	Exact kernel ridge regression, scores, d_eff   Eq. 3, 7, 8     [Exact]
//	Regularised Nyström approximation, Woodbury    Eq. 5, 6        [Nystrom]
//	Batch-Exact with Direct-Sample                 Algorithm 1     [BatchExact]
//	INK-Oracle with Shrink-Expand                  Algorithm 2     [NewInkOracle]
//	INK-Estimate                                   Algorithm 3     [NewInkEstimate]
//
// As in the paper, sample t+1 arrives as a column of the kernel matrix (Eq. 1):
// its kernel values with the t earlier samples, and last with itself. Any
// positive definite kernel will do. Indices count from zero.
//
// Memory here grows with the stream. For a learner that can run for years, see
// package ink. docs/guarantees.md lists the readings taken where the paper slips.
package paper
