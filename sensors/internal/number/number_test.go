package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// agree holds Parse to strconv: exactly, unless there are more digits than a Decimal keeps.
func agree(t *testing.T, text string) {
	got, ok := Parse([]byte(text), '.')
	if d, n := Scan([]byte(text+";1234567890123456789012345678901"), '.'); ok && (n != len(text) || d.Float() != got) {
		t.Errorf("%q is read differently in a line", text)
	}
	want, err := strconv.ParseFloat(text, 64)
	digits, _, _ := strings.Cut(strings.ToLower(text), "e")
	switch {
	case strings.Trim(text, "0123456789+-.eE") != "" || strings.ContainsAny(text, "_xX"):
		assert.False(t, ok, text)
	case math.Abs(want) >= 1e308:
		assert.True(t, !ok || math.Abs(got) >= 1e308, text)
	case ok != (err == nil):
		t.Errorf("%q: ok is %v, but strconv says %v", text, ok, err)
	case !ok || math.Float64bits(got) == math.Float64bits(want):
	case len(strings.TrimLeft(strings.Replace(digits, ".", "", 1), "+-0")) <= 19 || math.Nextafter(got, want) != want:
		t.Errorf("%q gave %v, not %v", text, got, want)
	}
}

func TestParseAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	n := 100000
	if testing.Short() {
		n = 3000
	}
	for range n {
		value := random.NormFloat64() * math.Pow10(random.IntN(30)-15)
		agree(t, strconv.FormatFloat(value, "efg"[random.IntN(3)], random.IntN(22)-1, 64))
		agree(t, strconv.FormatFloat(math.Float64frombits(random.Uint64()), 'g', -1, 64))
		agree(t, strconv.FormatUint(1<<52+random.Uint64N(1<<52), 10)+".5") // halfway between two floats
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"", "-", ".", "-0", "1.", ".5", "1e", "1e+", "4.9e-324", "1e-999999999999", "0e999", "9007199254740993", "0.1234567/9", "1e307", "nan", "1.0000000000000000000000001"} {
		f.Add(text)
	}
	f.Fuzz(agree)
}

func TestScaled(t *testing.T) {
	for text, want := range map[string]int64{"1772888074.04": 1772888074040000000, "-1.5e-9": -1, "1e-999": 0, "0e999": 0} {
		d, _ := Scan([]byte(text), '.')
		got, ok := d.Scaled(9)
		assert.True(t, ok)
		assert.Equal(t, want, got, text)
	}
	_, ok := Decimal{Digits: 9223372037}.Scaled(9)
	assert.False(t, ok)
}
