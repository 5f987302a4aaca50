package jsonscan

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// tree rebuilds a value in the form that encoding/json gives.
func tree(v Value) any {
	members, elements := map[string]any{}, []any{}
	for c := v.Items(); c.Next(); {
		item := tree(c.Value)
		members[string(c.Key.AppendText(nil))], elements = item, append(elements, item)
	}
	switch text := string(v.AppendText(nil)); {
	case v.IsObject():
		return members
	case v.IsArray():
		return elements
	case v.IsString():
		return text
	case text == "null":
		return nil
	case text == "true" || text == "false":
		return text == "true"
	default:
		return json.Number(text)
	}
}

func FuzzAgreesWithEncodingJSON(f *testing.F) {
	for _, text := range []string{
		`1`, ` {"a" : [1, {"b":null}, [], {} ], "a.b":true} `, `"\ud83c\udf21 \ud83c \u00e9\n\/\\"`, `{"a":"]}\""}`, `{'a':nan,}`, `{"a":1`, `["\`,
		strings.Repeat("[", 65) + strings.Repeat("]", 65),
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		v, err := Check(text)
		got := tree(v) // whatever passes can be walked
		if !json.Valid(text) || !utf8.Valid(text) {
			return
		} else if err == ErrTooDeep {
			require.Greater(t, bytes.Count(text, []byte("["))+bytes.Count(text, []byte("{")), MaxDepth)
			return
		}
		require.NoError(t, err)
		var want any
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		require.NoError(t, decoder.Decode(&want))
		require.Equal(t, want, got)
		if text, ok := want.(string); ok {
			require.True(t, v.Is(text))
		}
	})
}
