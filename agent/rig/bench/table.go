package main

import (
	"fmt"
	"math"
	"strings"
)

// heading starts a Markdown table, the form in which docs/performance.md holds it.
func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func row(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

// figure prints about three significant digits, and a dash for what is lacking.
func figure(x float64) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case x < 10:
		return fmt.Sprintf("%.2f", x)
	case x < 100:
		return fmt.Sprintf("%.1f", x)
	}
	return fmt.Sprintf("%.0f", x)
}

// atLeast prints a target for a ratio, and whether the ratio reaches it.
func atLeast(target, ratio float64) string {
	return verdict(fmt.Sprintf("%.2g", target), ratio >= target)
}

func verdict(target string, met bool) string {
	if met {
		return target + ", met"
	}
	return target + ", MISSED"
}
