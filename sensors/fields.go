package sensors

import (
	"bytes"
	"strconv"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// Fields looks at no more than this many values of a payload, and this many elements of an array.
const maxFields, maxElements = 256, 16

// A Field is a value found in a payload, with the Spec settings that select it.
type Field struct {
	Path   string            // for Spec.Field; empty for a bare value
	Format string            // "auto", "senml", "influx" or "form"
	Match  map[string]string // an Influx line's tags, or what names the device in a gateway's message
	Value  float64
	State  bool // the value was a word such as "ON"
}

// Fields lists, in order, up to 256 numbers and states in a payload of unknown format.
func Fields(payload []byte) []Field {
	var list fieldList
	payload = number.Trim(payload)
	root, err := jsonscan.Check(payload)
	switch {
	case err == nil && isSenML(root):
		list.addSenML(root)
	case err == nil && !bytes.ContainsRune(payload, '=') || err == nil && isComposite(root):
		list.addJSON("", root, deviceMatch(root))
	case list.add(Field{Format: formatAuto}, payload) || isComposite(payload):
	case bytes.ContainsRune(payload, '&') && !bytes.ContainsRune(payload, ' '):
		for key, value := range formPairs(payload) {
			if len(key) > 0 && len(value) <= maxText {
				list.add(Field{Path: string(appendFormText(nil, key)), Format: formatForm}, appendFormText(nil, value))
			}
		}
	default:
		list.addInflux(payload)
	}
	return list
}

type fieldList []Field

func (l *fieldList) add(f Field, text []byte) bool {
	var plain sensor
	value, err := plain.value(text)
	if err != nil || !isFinite(value) || len(*l) == maxFields || len(f.Path) > maxText {
		return false
	}
	f.Value = value
	_, f.State = number.State(number.Trim(text))
	*l = append(*l, f)
	return true
}

func (l *fieldList) addJSON(path string, v jsonscan.Value, match map[string]string) {
	if !isComposite(v) {
		if _, identifies := match[path]; !identifies && jsonscan.CheckPath(path) == nil {
			l.add(Field{Path: path, Format: formatAuto, Match: match}, v.AppendText(nil))
		}
		return
	}
	for i, c := 0, v.Items(); len(*l) < maxFields && len(path) < maxText && c.Next(); i++ {
		if v.IsObject() {
			l.addJSON(jsonscan.Join(path, string(c.Key.AppendText(nil))), c.Value, match)
		} else if i < maxElements {
			l.addJSON(path+"["+strconv.Itoa(i)+"]", c.Value, match)
		}
	}
}

// deviceKeys name the device in the messages of a gateway, such as rtl_433 or Domoticz, that sends all on one topic.
var deviceKeys = [][]string{{"model", "id"}, {"idx"}, {"device_id"}, {"deviceId"}, {"sensor_id"}, {"entity_id"}, {"mac"}, {"devEUI"}}

func deviceMatch(root jsonscan.Value) map[string]string {
	for _, keys := range deviceKeys {
		match := map[string]string{}
		for _, key := range keys {
			if v := root.Find(key); v != nil && !isComposite(v) && len(v) <= maxText/2 {
				match[key] = string(v.AppendText(nil))
			}
		}
		if len(match) == len(keys) {
			return match
		}
	}
	return nil
}

func isSenML(root jsonscan.Value) bool {
	var pack senmlPack
	found := false
	for root.IsArray() && pack.next(root) {
		value, _ := pack.measurement()
		found = found || value != nil && (pack.name.IsString() || pack.baseName.IsString())
	}
	return found && !pack.unknown
}

func (l *fieldList) addSenML(root jsonscan.Value) {
	var pack senmlPack
	for len(*l) < maxFields && pack.next(root) {
		value, base := pack.measurement()
		if len(pack.baseName) > maxText {
			continue
		}
		name := string(pack.name.AppendText(pack.baseName.AppendText(nil)))
		if name != "" && l.add(Field{Path: name, Format: formatSenML}, value.AppendText(nil)) {
			offset, _ := number.Parse(base.Inner(), '.')
			if last := &(*l)[len(*l)-1]; isFinite(last.Value + offset) {
				last.Value += offset
			}
		}
	}
}

func (l *fieldList) addInflux(payload []byte) {
	plain := func(text []byte) string { return string(appendUnescaped(nil, text)) }
	for len(payload) > 0 && len(*l) < maxFields {
		line, after, ok := cutInfluxLine(payload)
		if payload = after; !ok || len(line.measurement)+len(line.tags) > maxText {
			continue
		}
		match := map[string]string{"_measurement": plain(line.measurement)}
		for rest := line.tags; len(rest) > 0; {
			var tag []byte
			tag, rest = cutUnescaped(rest, ",")
			if key, value := cutUnescaped(tag, "="); len(key) > 0 {
				match[plain(key)] = plain(value)
			}
		}
		for rest := line.fields; len(rest) > 0; rest = bytes.TrimPrefix(rest, []byte(",")) {
			var key, value []byte
			key, value, rest = cutInfluxField(rest)
			l.add(Field{Path: plain(key), Format: formatInflux, Match: match}, influxScalar(value))
		}
	}
}
