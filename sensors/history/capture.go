package history

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// A message is one that mosquitto_sub captured.
type message struct {
	topic    []byte
	payload  []byte
	retained bool
	line     int
}

// A capture gives the messages that mosquitto_sub -F %j or %J printed, in the order in which they arrived.
type capture struct {
	text     *textfile.File
	log      *warnings
	settings settings
	clock    stamp.Clock
	array    jsonscan.Cursor // the rest of a line that holds many messages
	message  message
	count    int64
	last     int64
}

// isCapture reads no further than the first JSON, so that a live pipe is not kept waiting.
func isCapture(text *textfile.File) (bool, error) {
	for seen := 0; seen < 4; {
		line, err := text.Next()
		if err == io.EOF {
			break
		} else if err != nil && err != textfile.ErrLongLine {
			return false, err
		}
		line = bytes.TrimLeft(number.Trim(line), "[ ")
		if bytes.HasPrefix(line, []byte("{")) {
			return true, nil
		} else if len(line) > 0 {
			seen++
		}
	}
	return false, nil
}

func openCapture(in *input, d *sensors.Decoder, s settings) error {
	for _, spec := range d.Specs() {
		in.has = append(in.has, spec.Topic != "")
	}
	in.text.MaxLine += 6 * min(s.maxPayload, 256<<20) // a byte may be written as \u00XX
	in.rows = &capture{text: in.text, log: &in.log, settings: s, clock: stamp.Clock{Zone: d.Zone()}}
	return in.text.Commit()
}

func (c *capture) progress() float64 { return c.text.Progress() }

func (c *capture) next() (row, error) {
	for {
		object, err := c.nextObject()
		if err == io.EOF && c.count == 0 {
			return row{}, errors.New(`it is JSON, but not a capture from mosquitto_sub -F %j, whose lines have "topic" and "payload"`)
		} else if err != nil {
			return row{}, err
		}
		if now, ok := c.read(object); ok {
			return row{time: now, message: &c.message}, nil
		}
	}
}

const notMessage = "lines skipped for not being a captured message"

func (c *capture) nextObject() (jsonscan.Value, error) {
	for !c.array.Next() {
		c.array = jsonscan.Cursor{}
		line, err := c.text.Next()
		if err == textfile.ErrLongLine {
			c.log.count(tooLarge, c.text.Line(), nil)
			continue
		} else if err != nil {
			return nil, err
		}
		if string(number.Trim(line)) == "{" {
			line = c.readIndented(bytes.IndexByte(line, '{'))
		}
		line = bytes.TrimSuffix(number.Trim(line), []byte(","))
		value, err := jsonscan.Check(line)
		switch {
		case err == nil && value.IsObject():
			return value, nil
		case err == nil && value.IsArray():
			c.array = value.Items()
		case len(line) > 1 && !isComment(line) && line[0] != '`':
			c.log.count(notMessage, c.text.Line(), line)
		}
	}
	return c.array.Value, nil
}

// readIndented reads on to the brace that closes a pretty-printed object.
func (c *capture) readIndented(indent int) []byte {
	for {
		text, more := c.text.Extend()
		if !more {
			return c.text.Retreat()
		}
		last := text[bytes.LastIndexAny(text, "\r\n")+1:]
		if len(last) > indent && last[indent] == '}' && len(number.Trim(last[:indent])) == 0 {
			return text
		}
	}
}

const tooLarge = "messages skipped for being larger than max_payload"

func (c *capture) read(object jsonscan.Value) (now int64, ok bool) {
	var topic, payload, arrival, retain, length jsonscan.Value
	for member := object.Items(); member.Next(); {
		switch string(member.Key.Inner()) {
		case "topic":
			topic = member.Value
		case "payload":
			payload = member.Value
		case "tst":
			arrival = member.Value
		case "payloadlen":
			length = member.Value
		case "retain":
			retain = member.Value
		}
	}
	m := &c.message
	m.line = c.text.Line()
	if now, ok = c.readTime(arrival.Inner()); !ok || !topic.IsString() || payload == nil {
		c.log.count(notMessage, m.line, object)
		return 0, false
	}
	if now < c.last && c.count > 0 {
		c.log.count("messages that arrived before the one above them", m.line, nil)
	}
	c.count, c.last = c.count+1, now
	size, _ := number.Parse(length.Inner(), '.') // %J prints a payload anew, at another length
	if m.payload = payload.AppendText(m.payload[:0]); cmp.Or(size, float64(len(m.payload))) > float64(c.settings.maxPayload) {
		c.log.count(tooLarge, m.line, topic.Inner())
		return 0, false
	}
	m.topic = topic.AppendText(m.topic[:0])
	flag, _ := number.Parse(retain.Inner(), '.')
	m.retained = flag == 1 || retain.Is("true")
	return now, true
}

// readTime reads Mosquitto 2's dates and Mosquitto 1's seconds.
func (c *capture) readTime(text []byte) (int64, bool) {
	if text == nil {
		now, err := c.settings.timeOfRow(c.count)
		return now, err == nil
	}
	if count, n := number.Scan(text, '.'); n > 0 && n == len(text) {
		return stamp.Epoch(count)
	}
	var w stamp.Written
	if !w.Scan(text) {
		return 0, false
	}
	return c.clock.Place(&w, c.settings.order, 0)
}
