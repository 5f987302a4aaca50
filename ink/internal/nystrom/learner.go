// Package nystrom is the bounded learner's mathematics: kernel ridge regression
// on a dictionary of at most q̄ atoms, kept by ridge leverage score sampling.
//
// With K the kernel matrix of the atoms and LLᵀ = K + jitter·I, a sample s has
// the features z = L⁻¹k(s). The weights of those features have the precision
// H = GGᵀ, which is Σzzᵀ + γI until something is forgotten or evicted.
// docs/model.md gives the reason for each step.
//
// Guarding against glitches and choosing scales are the caller's jobs.
package nystrom

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/mat"
)

// Jitter keeps the atoms' kernel matrix definite when some are duplicates.
const Jitter = 1e-6

// mostSkipped keeps a count within a 32-bit int. Only a learner that never forgets gets there.
const mostSkipped = 1 << 30

// A Frame places raw inputs in the coordinates that the kernel compares.
type Frame interface {
	Place(dst, raw []float64)
}

// Unscaled is the Frame that takes inputs as they stand.
type Unscaled struct{}

// Place copies raw to dst.
func (Unscaled) Place(dst, raw []float64) { copy(dst, raw) }

// An Atom is the sampling record of one sample in the dictionary.
type Atom struct {
	Sample   int64   // how many samples were learnt before it
	Score    float64 // τ: its ridge leverage score, which never rises
	Draw     float64 // u, uniform in (0, 1]
	survival float64 // the product of the forgetting factors since it came
}

// A Learner is one bounded regression. It allocates nothing after New.
type Learner struct {
	config  Config
	frame   Frame
	scratch *Scratch

	atoms     []Atom
	raw       []float64 // the atoms' inputs, one after another
	points    points
	basis     *mat.Cholesky // L
	precision *mat.Cholesky // G
	labels    []float64     // G⁻¹Σzy
	ones      []float64     // G⁻¹Σz, so that labels can be centred after the fact
	inverse   []float64     // the diagonal of K⁻¹, kept when evicting by error
	leastLoss float64       // of the atoms that stayed at the last eviction by error, or 0 if that is out of date
	weakest   int           // the atom with the least τ/u

	ridge       float64 // γ, which rises when the budget is too small
	mean        float64 // of the labels
	count       float64 // samples, less what was forgotten
	unexplained float64 // Σδ² since the dictionary filled
	samples     int64
	sinceFresh  int64
	skipped     int // since the last refresh
	repairs     int64
	random      uint64
	outgrown    bool

	last projection
}

// A projection is what predicting and learning both need to know of one sample.
type projection struct {
	valid    bool
	s        []float64
	z, v     []float64 // L⁻¹k(s) and G⁻¹z
	residual float64   // δ² = k(s,s) − ‖z‖²
	score    float64   // τ
}

// own returns the sample's feature in the direction that only it would span as an atom: δ, but for the jitter.
func (p *projection) own() float64 { return p.residual / math.Sqrt(p.residual+Jitter) }

// New returns an empty learner. Learners of one budget and goroutine may share scratch.
func New(c Config, frame Frame, scratch *Scratch) *Learner {
	l := newWithoutBasis(c, frame, scratch)
	l.basis = mat.NewCholesky(c.Budget + 1)
	return l
}

func newWithoutBasis(c Config, frame Frame, scratch *Scratch) *Learner {
	capacity := c.Budget + 1
	vector := func() []float64 { return make([]float64, 0, capacity) }
	return &Learner{
		config: c, frame: frame, scratch: scratch,
		atoms:     make([]Atom, 0, capacity),
		raw:       make([]float64, 0, capacity*c.Inputs),
		points:    newPoints(c),
		precision: mat.NewCholesky(capacity),
		labels:    vector(), ones: vector(), inverse: vector(),
		ridge:  c.Ridge,
		random: c.Seed,
		last:   projection{s: make([]float64, c.Inputs), z: vector(), v: vector()},
	}
}

// Bytes returns the memory that New takes, without the scratch.
func Bytes(inputs, budget int) int {
	const atom, vectors, headers = 32, 5, 1024
	capacity := budget + 1
	return 2*mat.CholeskyBytes(capacity) + mat.DenseBytes(capacity, inputs+2) +
		capacity*(atom+8*inputs+8*vectors) + 16*inputs + headers
}

// Predict returns the estimate at the placed sample s, and its ridge leverage score.
// If the arithmetic overflows, they are the mean label and 1. Nothing learnt is changed.
func (l *Learner) Predict(s []float64) (value, score float64) {
	p := l.project(s)
	if value = l.estimate(p); math.IsNaN(value - value + p.score) {
		return l.mean, 1
	}
	return value, p.score
}

func (l *Learner) estimate(p *projection) float64 {
	return l.mean + mat.Dot(p.v, l.labels) - l.mean*mat.Dot(p.v, l.ones)
}

// project reuses the last projection when it can, as when a label follows its prediction at once.
func (l *Learner) project(s []float64) *projection {
	p := &l.last
	if p.valid && slices.Equal(p.s, s) {
		return p
	}
	copy(p.s, s)
	p.z = p.z[:len(l.atoms)]
	self := l.points.row(p.z, s)
	l.basis.Solve(p.z)
	p.v = append(p.v[:0], p.z...)
	l.precision.Solve(p.v)
	p.residual = max(self-mat.Dot(p.z, p.z), 0)
	h := mat.Dot(p.v, p.v) + p.residual/l.ridge
	p.score, p.valid = h/(1+h), true
	return p
}

// Learn takes the label y of the sample raw, which the frame places at s.
func (l *Learner) Learn(raw, s []float64, y float64) {
	p := l.project(s)
	if math.IsNaN(p.score) {
		l.repair(nil)
		p = l.project(s)
	}
	p.valid = false
	if len(l.atoms) == l.config.Budget {
		l.unexplained += p.residual
	}
	weight := 1.0
	switch draw := l.draw(); {
	case !l.admits(p.score, draw):
	case l.hopeless(p, y):
		weight = l.marginalise(p)
	default:
		l.admit(raw, p, draw)
	}
	l.precision.UpdateSolved(p.z, p.v, l.labels, l.ones, weight*y, weight)
	l.samples++
	l.count++
	l.mean += (y - l.mean) / l.count
	if len(l.atoms) > l.config.Budget {
		l.evict()
	}
	if l.sinceFresh++; l.refreshDue() {
		l.Refresh()
	}
}

// Skip lets a sample go by. The past fades for it all the same, at the next refresh.
func (l *Learner) Skip() { l.skipped = min(l.skipped+1, mostSkipped) }

// Gradient writes the slope of the estimate at s. It needs the GaussianLinear kernel.
func (l *Learner) Gradient(dst, s []float64) {
	alpha := l.coefficients(l.scratch.a)
	l.points.gradient(dst, s, alpha, l.scratch.b[:len(alpha)])
}

// weights returns H⁻¹Σz(y−ȳ), in dst.
func (l *Learner) weights(dst []float64) []float64 {
	dst = append(dst[:0], l.labels...)
	mat.Axpy(dst, -l.mean, l.ones)
	l.precision.SolveTransposed(dst)
	return dst
}

// coefficients returns α, in dst, such that the estimate is ȳ + Σ α_i·k(s, atom i).
func (l *Learner) coefficients(dst []float64) []float64 {
	dst = l.weights(dst)
	l.basis.SolveTransposed(dst)
	return dst
}

// Size returns the number of atoms.
func (l *Learner) Size() int { return len(l.atoms) }

// Atom returns the record of atom i. Atoms are in order of arrival.
func (l *Learner) Atom(i int) Atom { return l.atoms[i] }

// Ridge returns γ as it stands.
func (l *Learner) Ridge() float64 { return l.ridge }

// RidgeRaised reports whether the budget has proved too small for the configured γ.
func (l *Learner) RidgeRaised() bool { return l.ridge > l.config.Ridge }

// Outgrown reports whether l was loaded from a budget that it had found too small.
func (l *Learner) Outgrown() bool { return l.outgrown }

// Repairs returns how often a factor lost definiteness and was rebuilt.
func (l *Learner) Repairs() int64 { return l.repairs }

// EffectiveDimension returns m − γ·tr(H⁻¹), in O(m³).
func (l *Learner) EffectiveDimension() float64 {
	variances := l.scratch.a[:len(l.atoms)]
	l.precision.InverseDiagonal(variances, l.scratch.work)
	dimension := float64(len(variances))
	for _, variance := range variances {
		dimension -= l.ridge * variance
	}
	if !(dimension > 0) {
		return 0
	}
	return dimension
}

// Reset forgets every sample.
func (l *Learner) Reset() {
	l.resize(0)
	l.basis.Reset()
	l.precision.Reset()
	l.ridge, l.mean, l.count, l.unexplained, l.sinceFresh = l.config.Ridge, 0, 0, 0, 0
}

// copy makes l the same as from, but for its basis and its count of repairs. l's frame must be the same already.
func (l *Learner) copy(from *Learner, inputs func(dst, raw []float64)) {
	l.resize(len(from.atoms))
	copy(l.atoms, from.atoms)
	for i, d, was := 0, l.config.Inputs, from.config.Inputs; i < len(l.atoms); i++ {
		inputs(l.raw[i*d:(i+1)*d], from.raw[i*was:(i+1)*was])
	}
	copy(l.labels, from.labels)
	copy(l.ones, from.ones)
	copy(l.inverse, from.inverse)
	copyFactor(l.precision, from.precision, 1, l.scratch.a)
	l.ridge, l.mean, l.count, l.unexplained = from.ridge, from.mean, from.count, from.unexplained
	l.samples, l.sinceFresh, l.random = from.samples, from.sinceFresh, from.random
	l.place()
	l.findWeakest()
}

// Inherit gives a new learner what old has learnt from other inputs, which rearrange turns into l's.
func (l *Learner) Inherit(old *Learner, rearrange func(dst, raw []float64)) {
	l.copy(old, rearrange)
	copyFactor(l.basis, old.basis, 1, l.scratch.a)
	l.repairs = old.repairs
	l.Rescale()
	l.loosen(min(1, inheritedSamples*float64(len(l.atoms))/l.count))
}

// copyFactor sets dst to times·src.
func copyFactor(dst, src *mat.Cholesky, times float64, row []float64) {
	dst.Reset()
	for i := range src.Size() {
		src.Row(row, i)
		for j := range row[:i+1] {
			row[j] *= times
		}
		dst.AppendRow(row[:i], row[i])
	}
}

func (l *Learner) resize(m int) {
	l.atoms, l.raw = l.atoms[:m], l.raw[:m*l.config.Inputs]
	l.labels, l.ones, l.inverse = l.labels[:m], l.ones[:m], l.inverse[:m]
	l.last.valid, l.leastLoss, l.skipped = false, 0, 0
}
