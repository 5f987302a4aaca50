package number

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A Unit is what may follow a number: a base, times a power of ten. The zero Unit is none.
type Unit struct{ base, power int }

var (
	plainUnits = []string{
		"", "K", "%", "%RH", "°", "°C", "°F", "℃", "C", "F", "psi", "inHg", "ppm", "ppb", "µg/m³", "μg/m³", "ug/m3", "W/m²", "dB", "dBm",
		"m/s", "km/h", "mph", "rpm", "m³", "l/min", "L/min", "m³/h",
	}
	metricUnits = []string{"W", "Wh", "VA", "var", "V", "A", "Hz", "Pa", "bar", "lx", "lux", "m", "l", "L", "g"}
	units       = slices.Concat(plainUnits, metricUnits)

	prefixes = []struct {
		text  string
		power int
	}{{"µ", -6}, {"μ", -6}, {"m", -3}, {"c", -2}, {"h", 2}, {"k", 3}, {"M", 6}, {"G", 9}}
)

// Grafana shortens plain numbers with K, Mil and Bil. The first is read as Kelvin unless the caller knows better.
var Kelvin, Thousand = Unit{base: 1}, Unit{power: 3}

// CutUnit splits "21.5 °C" into the number and its unit, if it has one that is known.
func CutUnit(text []byte) (rest []byte, unit Unit) {
	end := 0
	for end < len(text) {
		r, size := utf8.DecodeRune(text[end:])
		exponent := r|0x20 == 'e' && end+1 < len(text) && text[end+1] <= '9'
		if r == '%' || r == '°' || r == '℃' || unicode.IsLetter(r) && !exponent {
			break
		}
		end += size
	}
	if unit = unitNamed(text[end:]); unit == (Unit{}) {
		return text, unit
	}
	return Trim(text[:end]), unit
}

func unitNamed(name []byte) Unit {
	index := func(name []byte) int {
		return slices.IndexFunc(units, func(u string) bool { return u == string(name) })
	}
	switch base := index(name); {
	case base >= 0:
		return Unit{base: base}
	case string(name) == "Mil":
		return Unit{power: 6}
	case string(name) == "Bil":
		return Unit{power: 9}
	}
	for _, prefix := range prefixes {
		if rest, ok := bytes.CutPrefix(name, []byte(prefix.text)); ok && index(rest) >= len(plainUnits) {
			return Unit{index(rest), prefix.power}
		}
	}
	return Unit{}
}

// Adopt returns the power of ten that turns a number in the other unit into one in u, and reports whether there is one.
// The first unit that it is given becomes u.
func (u *Unit) Adopt(other Unit) (power int, ok bool) {
	if other.base == 0 {
		return other.power, true
	} else if u.base == 0 {
		*u = other
	}
	return other.power - u.power, other.base == u.base
}
