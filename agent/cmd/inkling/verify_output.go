package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/inkling-edge/inkling/ink/paper"
)

// checkLine is the JSON form of a check. A number that does not exist is null or left out.
type checkLine struct {
	Algorithm      paper.Algorithm `json:"algorithm"`
	Step           int             `json:"t"`
	Columns        int             `json:"columns"`
	Deff           float64         `json:"deff"`
	DeffEstimate   *float64        `json:"deff_estimate"`
	Error          float64         `json:"error"`
	Bound          float64         `json:"bound"`
	Holds          bool            `json:"holds"`
	BudgetRequired *float64        `json:"budget_required"`
	Bytes          int64           `json:"bytes"`
	UniformError   float64         `json:"uniform_error"`
	RMSE           *float64        `json:"rmse,omitempty"`
	ExactRMSE      *float64        `json:"exact_rmse,omitempty"`
	BrokeDownAt    int             `json:"broke_down_at,omitempty"`
}

func (v *verification) printJSON(std streams, checks []paper.Check) error {
	finite := func(x float64) *float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	encoder := json.NewEncoder(std.out)
	for _, c := range checks {
		line := checkLine{
			Algorithm: c.Algorithm, Step: c.Step, Columns: c.Columns, Deff: c.Deff, DeffEstimate: finite(c.DeffEstimate),
			Error: c.Error, Bound: v.Bound(), Holds: c.Holds, BudgetRequired: finite(c.BudgetRequired),
			Bytes: c.Bytes, UniformError: c.UniformError, RMSE: finite(c.RMSE), ExactRMSE: finite(c.ExactRMSE),
		}
		if c.Breakdown != nil {
			line.BrokeDownAt = c.Breakdown.Step
		}
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	_, err := io.WriteString(std.err, v.breakdowns(checks))
	return err
}

// breakdowns has a sentence for each algorithm that stopped.
func (v *verification) breakdowns(checks []paper.Check) (text string) {
	for _, c := range checks[len(checks)-len(v.Algorithms):] {
		if c.Breakdown != nil {
			text += fmt.Sprintf("%s %v. Try a larger --budget.\n", c.Algorithm, c.Breakdown)
		}
	}
	return text
}

// printTable gives each algorithm a column: how it stood at the last row, then its verdict at each checked step.
func (v *verification) printTable(w io.Writer, checks []paper.Check) error {
	var page strings.Builder
	kernel := fmt.Sprintf("%g on the raw values", v.Bandwidth)
	if v.Bandwidth == 0 {
		kernel = fmt.Sprintf("%.3g on standardised values", paper.DefaultBandwidth(len(v.inputs)))
	}
	fmt.Fprintf(&page, "%d rows of %s\nGaussian kernel of width %s; budget %d, γ %g, ε %g, δ %g, seed %d\n\n",
		len(v.Samples), strings.Join(v.inputs, ", "), kernel, v.Budget, v.Gamma, v.Epsilon, v.Delta, v.Seed)

	last := checks[len(checks)-len(v.Algorithms):]
	row := func(label string, checks []paper.Check, cell func(paper.Check) string) {
		fmt.Fprintf(&page, "%-27s", label)
		for _, c := range checks {
			fmt.Fprintf(&page, " %12s", cell(c))
		}
		page.WriteByte('\n')
	}
	exact := func(label, format string, value func(paper.Check) float64) {
		row(label, last, func(c paper.Check) string { return fmt.Sprintf(format, value(c)) })
	}
	measured := func(label, format string, value func(paper.Check) float64) {
		row(label, last, func(c paper.Check) string {
			if c.Breakdown != nil {
				return "-"
			}
			return fmt.Sprintf(format, value(c))
		})
	}
	row("", last, func(c paper.Check) string { return string(c.Algorithm) })
	measured("columns kept", "%.0f", func(c paper.Check) float64 { return float64(c.Columns) })
	measured("bytes held", "%.0f", func(c paper.Check) float64 { return float64(c.Bytes) })
	exact("d_eff", "%.2f", func(c paper.Check) float64 { return c.Deff })
	measured("  its estimate", "%.2f", func(c paper.Check) float64 { return c.DeffEstimate })
	measured("error (spectral norm)", "%.4g", func(c paper.Check) float64 { return c.Error })
	exact("  the bound, γ/(1−ε)", "%.4g", func(paper.Check) float64 { return v.Bound() })
	measured("  with uniform sampling", "%.4g", func(c paper.Check) float64 { return c.UniformError })
	exact("budget the theorem requires", "%.12g", func(c paper.Check) float64 { return c.BudgetRequired })
	if v.Labels != nil {
		measured("RMSE of the target", "%.5g", func(c paper.Check) float64 { return c.RMSE })
		exact("  with exact regression", "%.5g", func(c paper.Check) float64 { return c.ExactRMSE })
	}
	page.WriteString("the matrix inequality holds\n")
	for i := 0; i < len(checks); i += len(last) {
		row(fmt.Sprintf("  at row %d", checks[i].Step), checks[i:i+len(last)], verdict)
	}
	page.WriteString("\n" + v.breakdowns(checks))
	if last[len(last)-1].Algorithm == paper.AlgorithmBounded {
		page.WriteString("bounded is the device's learner. No theorem covers it. Unlike the others it does not\nregularise its approximation by γ, which lowers its error.\n")
	}
	_, err := io.WriteString(w, page.String())
	return err
}

func verdict(c paper.Check) string {
	switch {
	case c.Breakdown != nil:
		return "broke down"
	case c.Holds:
		return "yes"
	}
	return "no"
}
