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

// ParseEither reads one number with a point or a comma as its decimal mark, for text that never groups thousands.
func ParseEither(text []byte) (Decimal, bool) {
	d, n := Scan(text, '.')
	if n < len(text) {
		d, n = Scan(text, ',')
	}
	return d, n > 0 && n == len(text)
}

// Scan reads the number that text starts with and returns its length, which is 0 if there is none.
func Scan(text []byte, mark byte) (d Decimal, length int) {
	if len(text) >= 32 {
		if d, length = scanUsual((*[32]byte)(text), mark); length > 0 {
			return d, length
		}
	} else if len(text) >= 10 {
		var padded [32]byte
		copy(padded[:], text)
		if d, length = scanUsual(&padded, mark); length > 0 {
			return d, length
		}
	}
	return scanAny(text, mark)
}

// scanUsual is the fast path, for up to 4 digits, the mark and more digits, 19 in all. It
// takes the fraction eight bytes at a time, without the branches that a random length would mispredict.
func scanUsual(text *[32]byte, mark byte) (d Decimal, length int) {
	var i uint
	if text[0] == '-' {
		i = 1
	}
	start, whole := i, uint64(0)
	for ; i < 5 && IsDigit(text[i]); i++ {
		whole = whole*10 + uint64(text[i]-'0')
	}
	if i == start || text[i&7] != mark {
		return d, 0
	}
	fraction := (*[24]byte)(text[i&7+1:])
	digits, count := leadingDigits(binary.LittleEndian.Uint64(fraction[:]))
	if count == 8 {
		second, n := leadingDigits(binary.LittleEndian.Uint64(fraction[8:]))
		third, m := leadingDigits(binary.LittleEndian.Uint64(fraction[16:]))
		full := -(n >> 3) // all ones if the third word continues the second
		third, m = third&uint64(full), m&full
		digits, count = (digits*powersOfTen[n&15]+second)*powersOfTen[m&15]+third, 8+n+m
	}
	end := int(i) + 1 + count
	if count > 19 || whole >= powersOfTen[19-count] || text[end&31]|0x20 == 'e' {
		return d, 0
	}
	return Decimal{whole*powersOfTen[count] + digits, -count, start == 1}, end
}

func scanAny(text []byte, mark byte) (d Decimal, length int) {
	i := 0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		d.Negative, i = text[0] == '-', 1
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
		for i, start = i+1, start+1; i < len(text) && IsDigit(text[i]); i++ {
			if d.Digits < 1e18 {
				d.Digits, d.Exponent = d.Digits*10+uint64(text[i]-'0'), d.Exponent-1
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

// leadingDigits converts the digits that eight characters start with, by joining pairs, then fours, then halves.
func leadingDigits(word uint64) (value uint64, count int) {
	const each = 0x0101010101010101
	word ^= '0' * each
	count = bits.TrailingZeros64((word|(word+0x76*each))&(0x80*each)) >> 3
	word <<= uint(64 - 8*count)
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return (word*10000 + word>>32) & 0xffffffff, count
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

// These hold every power that fits.
var powersOfFive, powersOfTen = [28]uint64(powers(5, 28)), [20]uint64(powers(10, 20))

func powers(base uint64, n int) []uint64 {
	list := []uint64{1}
	for len(list) < n {
		list = append(list, list[len(list)-1]*base)
	}
	return list
}

// Float returns the nearest float64.
func (d Decimal) Float() float64 {
	var size float64
	switch k := -d.Exponent; {
	case d.Digits == 0:
	case k < 0 || k >= len(powersOfFive):
		size = d.farFromOne()
	case bits.UintSize == 32 && d.Digits < 1<<53 && k <= 22:
		// Both operands are exact, so there is one rounding. A 64-bit CPU divides integers faster than it mispredicts this case.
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
	digits <<= up & 63
	quotient, rest := bits.Div64(digits>>2, digits<<62, powersOfFive[k]<<(down&63))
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
