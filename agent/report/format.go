package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const unknown = "–"

// number gives three significant digits, or all of a moderate whole part.
func number(x float64) string {
	switch size := math.Abs(x); {
	case !finite(x):
		return unknown
	case size >= 999 && size < 1e7:
		return count(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// percent gives a decimal only where whole points would mislead.
func percent(share float64) string {
	switch {
	case !finite(share):
		return unknown
	case share < 0.01 || share > 0.99:
		return strings.TrimSuffix(fmt.Sprintf("%.1f", 100*share), ".0") + "%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// exactPercent is for a share that the user chose.
func exactPercent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }

// count groups the digits of a number that is not negative.
func count(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}
