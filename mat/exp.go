package mat

import "math"

// Every version of exp writes x = k·ln 2 + r with k whole and |r| ≤ ½·ln 2,
// sums the series of eʳ, and builds 2ᵏ from its bits.
const (
	expLowest  = -300
	expHighest = 710 // the first whole number that overflows

	// Adding expRounder to x/ln 2 rounds it, and leaves k plus the exponent's
	// bias in the sum's lowest bits.
	expRounder = 3<<51 + 1023

	// ln 2 in two parts, the first so short that k times it is exact.
	ln2High = 0x1.62e42fefp-1
	ln2Low  = math.Ln2 - ln2High
)

// expGo is [Exp] for a length that is a multiple of eight.
func expGo(xs []float64) {
	for i, x := range xs {
		if x < expLowest {
			xs[i] = 0
			continue
		}
		if x > expHighest {
			x = expHighest
		}
		rounded := x*math.Log2E + expRounder
		k := rounded - expRounder
		r := x - k*ln2High - k*ln2Low
		// The even and odd terms form two chains that run side by side.
		q := r * r
		even := 1.0/2 + q*(1.0/24+q*(1.0/720+q*(1.0/40320+q*(1.0/3628800+q*(1.0/479001600)))))
		odd := 1.0/6 + q*(1.0/120+q*(1.0/5040+q*(1.0/362880+q*(1.0/39916800))))
		xs[i] = (1 + (r + q*(even+r*odd))) * math.Float64frombits(math.Float64bits(rounded)<<52)
	}
}
