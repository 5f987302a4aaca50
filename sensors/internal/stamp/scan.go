package stamp

import (
	"bytes"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// Scan reads a date, a time of day or both into w, and reports whether text is nothing else.
func (w *Written) Scan(text []byte) bool {
	*w = Written{}
	if w.scanISO(text) {
		return true
	}
	*w = Written{}
	ok := len(text) <= 96
	for ok && len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case number.IsDigit(text[0]):
			text, ok = w.scanNumber(text)
		case (r == '+' || r == '-') && w.HasClock && len(text) > 1 && number.IsDigit(text[1]) && w.offsetMayFollow(text):
			text, ok = w.scanOffset(text)
		case r == '+' && w.HasClock:
			text, ok = w.scanOffset(text)
		case (r == '(' || r == '[') && w.Zoned: // the zone's name, after its offset
			text = nil
		case r == '年' || r == '月' || r == '日' || unicode.IsSpace(r) || bytes.ContainsRune([]byte("-/.,_:@"), r):
			if w.count == 1 && w.Separator == 0 {
				w.Separator = text[0]
			}
			text = text[size:]
		case unicode.IsLetter(r):
			text, ok = w.scanWord(text)
		default:
			ok = false
		}
	}
	w.HasDate = w.count == 3
	return ok && (w.HasDate || w.count == 0 && w.HasClock)
}

// scanISO is the fast path, for 2006-01-02T15:04:05 with or without a fraction and Z.
func (w *Written) scanISO(text []byte) bool {
	if len(text) < 19 || text[4] != '-' || text[7] != '-' || text[10] != 'T' && text[10] != ' ' || text[13] != ':' || text[16] != ':' {
		return false
	}
	valid := true
	pair := func(at int) int32 {
		tens, ones := text[at]-'0', text[at+1]-'0'
		valid = valid && max(tens, ones) <= 9
		return int32(tens)*10 + int32(ones)
	}
	w.parts[0], w.parts[1], w.parts[2] = pair(0)*100+pair(2), pair(5), pair(8)
	w.digits = [3]int32{4, 2, 2}
	w.HasDate, w.Separator = true, '-'
	rest, ok := w.setClock(pair(11), pair(14), pair(17), text[19:])
	w.Zoned = len(rest) == 1 && rest[0] == 'Z'
	return ok && valid && (w.Zoned || len(rest) == 0)
}

// cutDigits reads up to limit digits.
func cutDigits(text []byte, limit int) (value, count int32, rest []byte) {
	for ; int(count) < min(limit, len(text)) && number.IsDigit(text[count]); count++ {
		value = value*10 + int32(text[count]-'0')
	}
	return value, count, text[count:]
}

func (w *Written) addPart(value, digits int32) bool {
	if w.count == 3 {
		return false
	}
	w.parts[w.count], w.digits[w.count] = value, digits
	w.count++
	return true
}

func (w *Written) scanNumber(text []byte) (rest []byte, ok bool) {
	value, count, rest := cutDigits(text, 8)
	withinDate := w.count > 0 && w.digits[0] == 4
	switch {
	case w.count == 3, count <= 2 && !withinDate && len(rest) > 0 && rest[0] == ':':
		return w.scanClock(text)
	case w.count == 0 && count <= 2 && isFrenchClock(text):
		return w.scanClock(text)
	case w.count == 0 && isShortCompact(text):
		return w.scanShortCompact(text)
	case w.count == 0 && count == 8: // 20060102
		return rest, w.addPart(value/10000, 4) && w.addPart(value/100%100, 2) && w.addPart(value%100, 2)
	}
	return rest, (count <= 2 || count == 4) && w.addPart(value, count)
}

// isShortCompact spots 060102150405. With no season after it, it must not be a likely 200601021504.
func isShortCompact(text []byte) bool {
	digits := len(text) - len(bytes.TrimLeft(text, "0123456789"))
	if digits != 12 || len(text) > 12 {
		return digits == 12 && len(text) == 13 && (text[12] == 'S' || text[12] == 'W')
	}
	yearAndMonth, _, _ := cutDigits(text, 6)
	return yearAndMonth < 199000 || yearAndMonth >= 210000 || yearAndMonth%100 > 12
}

// scanShortCompact reads that. The season is of the smart meters of the Low Countries, and so names their zone.
func (w *Written) scanShortCompact(text []byte) (rest []byte, ok bool) {
	date, _, clock := cutDigits(text, 6)
	w.parts, w.digits, w.count = [3]int32{2000 + date/10000, date / 100 % 100, date % 100}, [3]int32{4, 2, 2}, 3
	if rest, ok = w.scanClock(clock); string(rest) == "S" {
		copy(w.abbreviation[:], "CEST")
	} else if len(rest) > 0 {
		copy(w.abbreviation[:], "CET")
	}
	return nil, ok
}

// isFrenchClock tells 18h30 from a date.
func isFrenchClock(text []byte) bool {
	_, _, rest := cutDigits(text, 2)
	return len(rest) == 3 && rest[0] == 'h'
}

// ScanClock reads text that is known to hold no date, so that 18.00.00 and 1800 are times of day.
func (w *Written) ScanClock(text []byte) bool {
	var room [64]byte
	return len(text) > 0 && len(text) < 48 && number.IsDigit(text[0]) && w.Scan(append(append(room[:0], "1970-01-01 "...), text...))
}

func (w *Written) scanClock(text []byte) (rest []byte, ok bool) {
	if w.HasClock {
		return nil, false
	}
	value, count, rest := cutDigits(text, 7)
	switch count {
	case 3, 4:
		return w.setClock(value/100, value%100, 0, rest)
	case 5, 6:
		return w.setClock(value/10000, value/100%100, value%100, rest)
	case 7:
		return nil, false
	}
	fields := [3]int32{value}
	var separator byte
	for i := 1; i < 3 && len(rest) > 1 && number.IsDigit(rest[1]); i++ {
		if i == 1 && bytes.IndexByte([]byte(":.-_h"), rest[0]) >= 0 {
			separator = rest[0]
		}
		if rest[0] != separator {
			break
		}
		if fields[i], count, rest = cutDigits(rest[1:], 2); count == 1 && separator != ':' {
			return nil, false // 18.5 is more likely half past than five past
		}
	}
	return w.setClock(fields[0], fields[1], fields[2], rest)
}

// setClock also reads the fraction of a second that rest may start with.
func (w *Written) setClock(hour, minute, second int32, rest []byte) ([]byte, bool) {
	w.HasClock, w.clock = true, int64(hour*3600+minute*60+second)*1e9
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',' || rest[0] == ':') && number.IsDigit(rest[1]) {
		rest = rest[1:]
		for unit := int32(1e8); len(rest) > 0 && number.IsDigit(rest[0]); unit /= 10 {
			w.clock, rest = w.clock+int64(int32(rest[0]-'0')*unit), rest[1:]
		}
	}
	return rest, minute < 60 && second <= 60 && (hour < 24 || w.clock == int64(24*time.Hour))
}

// offsetMayFollow tells the -0700 of "Jan 2 15:04 -0700 2006" from the dashes of "15:04 02-01-2006".
func (w *Written) offsetMayFollow(text []byte) bool {
	return w.count == 3 || w.namedMonth == 1 && len(text) > 5 && text[5] == ' '
}

// scanOffset overrides a Z before it: mosquitto_sub writes local time as 15:04:05Z+0100.
func (w *Written) scanOffset(text []byte) (rest []byte, ok bool) {
	hours, count, rest := cutDigits(text[1:], 4)
	var minutes int32
	if count > 2 {
		hours, minutes = hours/100, hours%100
	} else if len(rest) > 2 && rest[0] == ':' {
		minutes, _, rest = cutDigits(rest[1:], 2)
	}
	w.Zoned, w.offset = true, int64(hours*60+minutes)*int64(time.Minute)
	if text[0] == '-' {
		w.offset = -w.offset
	}
	return rest, count > 0 && hours <= 14 && minutes < 60
}

func (w *Written) scanWord(text []byte) (rest []byte, ok bool) {
	end := bytes.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) })
	if end < 0 {
		end = len(text)
	}
	var room [16]byte
	word, rest := number.Lower(&room, text[:end]), text[end:]
	if len(word) == 1 && len(rest) > 1 && rest[0] == '.' && rest[1]|0x20 == 'm' { // a.m.
		word, rest = append(word, 'm'), rest[2:]
	}
	switch string(word) {
	case "am", "pm":
		const noon = int64(12 * time.Hour)
		ok = w.HasClock && (w.clock < noon+int64(time.Hour) || word[0] == 'p')
		if w.clock %= noon; word[0] == 'p' {
			w.clock += noon
		}
		return rest, ok
	case "z", "ut", "utc", "gmt":
		w.Zoned = true
		return rest, true
	case "t", "at", "st", "nd", "rd", "th", "of", "de", "h", "um", "uhr":
		return rest, true
	}
	if month := monthNamed(word); month > 0 && w.namedMonth == 0 && w.count < 2 {
		w.namedMonth = w.count + 1
		return rest, w.addPart(month, 0)
	}
	if w.HasClock && !isWeekday(word) && len(word) >= 3 && len(word) <= len(w.abbreviation) {
		copy(w.abbreviation[:], text[:end])
		return rest, text[end-1] == 'T'
	}
	return rest, isWeekday(word)
}
