package nystrom

import (
	"math"
	"slices"
)

// oversampling is how much more often than its score a sample is tried when evicting by error.
const oversampling = 4

// lossFading lowers the bar at each sample held against it, since the atoms' losses move too.
const lossFading = 0.8

// draw returns a uniform number in (0, 1], by SplitMix64, whose whole state is one word.
func (l *Learner) draw() float64 {
	l.random += 0x9e3779b97f4a7c15
	x := l.random
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return float64((x^x>>31)>>11+1) / (1 << 53)
}

// Pass spends the draw of a sample that is left out, so that a glitch does not
// reshuffle which of the later samples are kept.
func (l *Learner) Pass() { l.draw() }

// admits is Shrink-Expand with its normaliser set so that exactly q̄ atoms
// remain: the dictionary is the top of the order by τ/u.
func (l *Learner) admits(score, draw float64) bool {
	switch {
	case len(l.atoms) < l.config.Budget:
		return true
	case l.config.Eviction == ByError:
		return draw < oversampling*score
	}
	weakest := &l.atoms[l.weakest]
	return score*weakest.Draw > weakest.Score*draw
}

// hopeless reports whether an admitted sample would be evicted at once, as most are. Its loss
// would be the square of its own weight, δ·e/(γ(1+h)) for an error e, and needs no solve.
func (l *Learner) hopeless(p *projection, y float64) bool {
	if l.leastLoss == 0 {
		return false
	}
	weight := p.own() * (y - l.estimate(p)) * (1 - p.score) / l.ridge
	l.leastLoss *= lossFading
	return weight*weight < l.leastLoss
}

// marginalise has the effect of admitting a sample and evicting it again: the direction that
// only it spans counts as noise. It scales p by 1/√(1+δ²/γ), and returns that factor.
func (l *Learner) marginalise(p *projection) float64 {
	factor := 1 / math.Sqrt(1+p.own()*p.own()/l.ridge)
	for i := range p.z {
		p.z[i] *= factor
		p.v[i] *= factor
	}
	return factor
}

// findWeakest notes the atom with the least τ/u.
func (l *Learner) findWeakest() {
	l.weakest = 0
	for i := range l.atoms {
		if a, w := &l.atoms[i], &l.atoms[l.weakest]; a.Score*w.Draw < w.Score*a.Draw {
			l.weakest = i
		}
	}
}

// admit adds the projected sample as an atom, and gives p the new coordinate.
// Duplicates are admitted too, or a cluster could die with its only atom.
func (l *Learner) admit(raw []float64, p *projection, draw float64) {
	m := len(l.atoms)
	pivot := math.Sqrt(p.residual + Jitter)
	if l.config.Eviction == ByError {
		column := append(l.scratch.a[:0], p.z...)
		l.basis.SolveTransposed(column)
		l.addToInverse(column, 1/(pivot*pivot))
	}
	l.inverse = append(l.inverse, 1/(pivot*pivot))
	l.atoms = append(l.atoms, Atom{Sample: l.samples, Score: p.score, Draw: draw, survival: 1})
	l.raw = append(l.raw, raw...)
	l.points.set(m, p.s)
	l.basis.AppendRow(p.z, pivot)
	l.appendPrior()
	l.labels, l.ones = append(l.labels, 0), append(l.ones, 0)
	p.z = append(p.z, p.own())
	p.v = append(p.v, p.own()/math.Sqrt(l.ridge))
	l.findWeakest()
}

// appendPrior gives the precision one more direction, of which nothing is known.
func (l *Learner) appendPrior() {
	zeros := l.scratch.a[:l.precision.Size()]
	clear(zeros)
	l.precision.AppendRow(zeros, math.Sqrt(l.ridge))
}

// evict removes one atom, and marginalises the direction that only it spanned.
func (l *Learner) evict() {
	m, i := len(l.atoms), l.weakest
	if l.config.Eviction == ByError {
		i = l.leastNeeded()
		column := l.scratch.a[:m]
		clear(column)
		column[i] = 1
		l.basis.Solve(column)
		l.basis.SolveTransposed(column)
		l.addToInverse(column, -1/column[i])
	}
	l.basis.DeleteCoupled(i, l.precision, l.labels, l.ones)
	l.labels, l.ones = l.labels[:m-1], l.ones[:m-1]
	l.inverse, l.atoms = removeAt(l.inverse, i), removeAt(l.atoms, i)
	l.raw = slices.Delete(l.raw, i*l.config.Inputs, (i+1)*l.config.Inputs)
	l.points.remove(i, m)
	l.findWeakest()
}

// leastNeeded returns the atom whose loss changes the estimate least: α_i²/[K⁻¹]_ii.
// It notes the loss of the runner-up.
func (l *Learner) leastNeeded() int {
	chosen, least, next := 0, math.Inf(1), math.Inf(1)
	for i, alpha := range l.coefficients(l.scratch.a) {
		if loss := alpha * alpha / l.inverse[i]; loss < least {
			chosen, least, next = i, loss, least
		} else if loss < next {
			next = loss
		}
	}
	if l.leastLoss = 0; next > 0 && !math.IsInf(next, 0) {
		l.leastLoss = next
	}
	return chosen
}

// addToInverse follows the change of K⁻¹ by weight·column·columnᵀ.
func (l *Learner) addToInverse(column []float64, weight float64) {
	for i, c := range column {
		l.inverse[i] += weight * c * c
	}
}
