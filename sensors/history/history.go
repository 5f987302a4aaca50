// Package history reads recorded sensor data: tables with a column per sensor,
// Home Assistant and InfluxDB exports, and captures from mosquitto_sub.
//
// The kind of file, its encoding, its separator and its spelling of dates and
// numbers are detected. Where a file leaves one of them open, the error names
// the flag that settles it. Memory does not grow with a file's length.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
	"unsafe"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// Options settle what files leave open. The zero value detects everything.
type Options struct {
	Stdin      io.Reader     // what the path "-" reads; nil for os.Stdin
	TimeFormat string        // "dmy", "mdy", "ymd", a pattern such as "%d/%m/%Y", "s", "ms", "us", "ns" or "excel"
	TimeColumn string        // the name of the time column, or "none"
	Decimal    string        // "point" or "comma"
	Step       time.Duration // between rows without a time; zero for a minute
	MaxPayload int           // bytes; larger messages in a capture are skipped. Zero for 64 KiB
	Needed     []bool        // by sensor: it is an error if no file has one of these. If nil, any one sensor will do

	// With ReadAhead, a table's columns for sensors that are Ahead are read as far as Horizon
	// before their time. Their readings then come from [Reader.Upcoming], and not from Next.
	ReadAhead bool
	Horizon   time.Duration

	// Explain, if set, is told why a captured message gave nothing.
	Explain func(file string, line int, topic, reason string)
}

// A row is what one file holds for one instant.
type row struct {
	time     int64
	readings []sensors.Reading // raw, until Decoder.Clean has seen them
	message  *message          // instead of readings, in a capture
}

// A stream gives rows, each valid until the next, and then io.EOF.
type stream interface {
	next() (row, error)
	progress() float64
}

// An input is one open file.
type input struct {
	name    string
	text    *textfile.File
	log     warnings
	closers []io.Closer

	rows     stream
	head     row
	held     bool // head has not been used yet
	ended    bool
	has      []bool   // by sensor
	offers   []string // its columns or entities, for an error
	captured bool
	lasting  bool // it lists every change of state, as Home Assistant's exports do
}

func openInput(path string, stdin io.Reader) (*input, error) {
	in, source := &input{name: "standard input"}, cmp.Or[io.Reader](stdin, os.Stdin)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		in.name, in.closers, source = path, []io.Closer{file}, file
	}
	text, err := textfile.New(source)
	if err != nil {
		return nil, errors.Join(in.blame(err), in.close())
	}
	in.text, in.closers = text, append(in.closers, text)
	return in, nil
}

func (in *input) blame(err error) error {
	if err == nil || err == io.EOF {
		return err
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (in *input) close() (err error) {
	for _, c := range in.closers {
		err = errors.Join(err, c.Close())
	}
	in.closers = nil
	return err
}

// A Reader gives the readings of one or more files in time order.
type Reader struct {
	decoder *sensors.Decoder
	options Options
	inputs  []*input
	joined  []sensors.Reading
	notes   []string
	heard   []bool // by sensor; nil unless there is a capture
}

// Open detects the layout of each file. The path "-" is standard input.
func Open(paths []string, decoder *sensors.Decoder, options Options) (*Reader, error) {
	if len(paths) == 0 {
		return nil, errors.New("no file to read")
	}
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return nil, errors.New("standard input (-) can be read only once")
	}
	settings, err := options.parse()
	if err != nil {
		return nil, err
	}
	r := &Reader{decoder: decoder, options: options}
	for _, path := range paths {
		if err := r.add(path, settings); err != nil {
			return nil, errors.Join(err, r.Close())
		}
	}
	if err := r.checkSensors(); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Reader) add(path string, s settings) error {
	in, err := openInput(path, r.options.Stdin)
	if err != nil {
		return err
	}
	r.inputs = append(r.inputs, in)
	if in.captured, err = isCapture(in.text); err != nil {
		return in.blame(err)
	}
	if in.captured {
		r.heard = make([]bool, len(r.decoder.Specs()))
		return in.blame(openCapture(in, r.decoder, s))
	}
	if err = openReadings(in, r.decoder, s); err == nil && r.options.ReadAhead {
		in.rows = newLookahead(in.rows, r.decoder, int64(r.options.Horizon))
		for i, spec := range r.decoder.Specs() {
			if spec.Ahead && in.has[i] {
				in.log.note("%s is read ahead of its time; that flatters the model if the column holds what really happened, and not what was forecast", spec.Name)
			}
		}
	}
	return in.blame(err)
}

// Next returns the readings of one row or message, and its time, or io.EOF.
// They are valid until the next call. Rows of several files that share a time come as one.
func (r *Reader) Next() (now int64, readings []sensors.Reading, err error) {
	var first *input
	for _, in := range r.inputs {
		if err := in.refill(); err != nil {
			return 0, nil, err
		}
		if !in.ended && (first == nil || in.head.time < first.head.time) {
			first = in
		}
	}
	if first == nil {
		return 0, nil, io.EOF
	}
	now = first.head.time
	if first.captured {
		return now, r.decode(first), nil
	}
	return now, r.join(now), nil
}

// join cleans the readings that the tables have for one time.
func (r *Reader) join(now int64) []sensors.Reading {
	r.joined = r.joined[:0]
	for _, in := range r.inputs {
		if !in.ended && !in.captured && in.head.time == now {
			in.held = false
			r.joined = append(r.joined, in.head.readings...)
			for i := range in.head.readings {
				r.joined[len(r.joined)-1-i].Lasting = in.lasting
			}
		}
	}
	for i := 0; i < len(r.joined); {
		if r.decoder.Clean(&r.joined[i]) {
			i++
		} else {
			r.joined = slices.Delete(r.joined, i, i+1)
		}
	}
	return r.joined
}

// refill reads a row only when the last has been used, so that a pipe's rows are never held back.
func (in *input) refill() (err error) {
	if in.held || in.ended {
		return nil
	}
	in.head, err = in.rows.next()
	if in.held, in.ended = err == nil, err != nil; err == io.EOF {
		return nil
	}
	return in.blame(err)
}

func (r *Reader) decode(in *input) []sensors.Reading {
	m := in.head.message
	in.held = false
	topic := unsafe.String(unsafe.SliceData(m.topic), len(m.topic)) // the decoder does not keep it
	readings := r.decoder.Decode(topic, m.payload, in.head.time, m.retained)
	for _, reading := range readings {
		r.heard[reading.Sensor] = true
	}
	if r.options.Explain != nil {
		for _, reason := range r.decoder.Explain() {
			r.options.Explain(in.name, m.line, string(m.topic), reason)
		}
	}
	return readings
}

// Progress returns the share that has been read, from 0 to 1. A pipe counts as unread until it ends.
func (r *Reader) Progress() float64 {
	var sum float64
	for _, in := range r.inputs {
		if in.ended {
			sum++
		} else {
			sum += in.rows.progress()
		}
	}
	return sum / float64(len(r.inputs))
}

// Warnings lists what has been skipped or assumed so far.
func (r *Reader) Warnings() []string {
	var lines []string
	for _, in := range r.inputs {
		lines = append(lines, in.log.lines(in.name)...)
	}
	return append(append(lines, r.notes...), r.unheard()...)
}

// Close closes the files and removes any temporary ones.
func (r *Reader) Close() (err error) {
	for _, in := range r.inputs {
		err = errors.Join(err, in.close())
	}
	return err
}
