// Package number reads decimal numbers from bytes without allocating.
//
// Unlike strconv it takes either decimal mark and refuses what no sensor
// means as a number: hexadecimal, underscores, "nan" and "Infinity".
package number

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// A Decimal is ±Digits × 10^Exponent. It keeps 19 significant digits.
type Decimal struct {
	Digits   uint64
	Exponent int
	Negative bool
}

// Parse reads text that is one number and nothing else. The result is the
// nearest float64, and infinite from 1e308 on.
func Parse(text []byte, mark byte) (float64, bool) {
	d, n := Scan(text, mark)
	return d.Float(), n > 0 && n == len(text)
}

// Scan reads the number that text starts with and returns its length, which is 0 if there is none.
func Scan(text []byte, mark byte) (d Decimal, length int) {
	i := 0
	if len(text) > 0 {
		// Signs are as good as random in sensor data, so this is written to compile without a branch.
		d.Negative = text[0] == '-'
		if (text[0]-'+')&^2 == 0 {
			i = 1
		}
	}
	start := i
	for ; i < len(text) && IsDigit(text[i]); i++ {
		if d.Digits < 1e18 {
			d.Digits = d.Digits*10 + uint64(text[i]-'0')
		} else {
			d.Exponent++
		}
	}
	if i < len(text) && text[i] == mark {
		i++
		start++
		for i+8 <= len(text) && d.Digits < 1e11 {
			value, ok := eightDigits(binary.LittleEndian.Uint64(text[i:]))
			if !ok {
				break
			}
			d.Digits, d.Exponent, i = d.Digits*1e8+value, d.Exponent-8, i+8
		}
		for ; i < len(text) && IsDigit(text[i]); i++ {
			if d.Digits < 1e18 {
				d.Digits = d.Digits*10 + uint64(text[i]-'0')
				d.Exponent--
			}
		}
	}
	if i == start {
		return Decimal{}, 0
	}
	if i < len(text) && text[i]|0x20 == 'e' {
		exponent, n := scanExponent(text[i:])
		d.Exponent, i = d.Exponent+exponent, i+n
	}
	return d, i
}

// IsDigit reports whether c is one of 0 to 9.
func IsDigit(c byte) bool { return c-'0' <= 9 }

// eightDigits converts eight characters at once, by joining pairs, then fours, then halves.
func eightDigits(word uint64) (uint64, bool) {
	const each = 0x0101010101010101
	word ^= '0' * each
	if (word|(word+0x76*each))&(0x80*each) != 0 {
		return 0, false
	}
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return (word*10000 + word>>32) & 0xffffffff, true
}

func scanExponent(text []byte) (exponent, length int) {
	i, sign := 1, 1
	if i < len(text) && (text[i] == '-' || text[i] == '+') {
		if text[i] == '-' {
			sign = -1
		}
		i++
	}
	for ; i < len(text) && IsDigit(text[i]); i++ {
		exponent, length = min(exponent*10+int(text[i]-'0'), 1e8), i+1
	}
	return sign * exponent, length
}

// powersOfFive holds every one that fits in 63 bits.
var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 5
	}
	return powers
}()

// Float returns the nearest float64.
func (d Decimal) Float() float64 {
	var size float64
	switch k := -d.Exponent; {
	case d.Digits == 0:
	case k < 0 || k >= len(powersOfFive):
		size = d.farFromOne()
	case d.Digits < 1<<53 && k <= 22: // both operands are exact, so there is one rounding
		size = float64(int64(d.Digits)) / math.Pow10(k)
	default:
		size = divideByPowerOfTen(d.Digits, k)
	}
	var sign uint64
	if d.Negative {
		sign = 1
	}
	return math.Float64frombits(math.Float64bits(size) | sign<<63)
}

// divideByPowerOfTen rounds digits / (5^k · 2^k) correctly, from a quotient
// of 62 or 63 bits whose lowest bit records whether anything was left over.
func divideByPowerOfTen(digits uint64, k int) float64 {
	up, down := bits.LeadingZeros64(digits), bits.LeadingZeros64(powersOfFive[k])
	digits <<= up
	quotient, rest := bits.Div64(digits>>2, digits<<62, powersOfFive[k]<<down)
	if rest != 0 {
		quotient |= 1
	}
	return float64(int64(quotient)) * math.Float64frombits(uint64(1023+down-up-62-k)<<52)
}

func (d Decimal) farFromOne() float64 {
	var room [32]byte
	text := strconv.AppendUint(room[:0], d.Digits, 10)
	if len(text)+d.Exponent > 308 {
		return math.Inf(1) // strconv would allocate an error
	}
	text = strconv.AppendInt(append(text, 'e'), int64(d.Exponent), 10)
	size, _ := strconv.ParseFloat(string(text), 64) // well-formed and in range
	return size
}

// Scaled returns d × 10^power without its fraction, if that fits an int64.
func (d Decimal) Scaled(power int) (int64, bool) {
	size := d.Digits
	for power += d.Exponent; power < 0 && size > 0; power++ {
		size /= 10
	}
	for ; power > 0 && size > 0; power-- {
		if size > math.MaxInt64/10 {
			return 0, false
		}
		size *= 10
	}
	if d.Negative {
		return -int64(size), size <= math.MaxInt64
	}
	return int64(size), size <= math.MaxInt64
}
