package textfile

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

func TestLinesAgreeWithSplittingTheWholeText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		var text strings.Builder
		for range 30 {
			text.WriteString([]string{"\n", "\r", "\r\n", "a", strings.Repeat("b", 600)}[random.IntN(5)])
		}
		plain := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text.String())
		want := strings.Split(strings.TrimSuffix(plain, "\n"), "\n")
		var source io.Reader = strings.NewReader(text.String())
		if round%10 == 0 {
			source = iotest.OneByteReader(source)
		}
		f, err := New(source)
		require.NoError(t, err)
		for _, restart := range []func() error{f.Rewind, f.Commit} {
			require.NoError(t, restart())
			for i := range want {
				line, err := f.Next()
				require.NoError(t, err)
				if random.IntN(3) == 0 { // looking further and thinking better of it changes nothing
					f.Extend()
					f.Extend()
					line = f.Retreat()
				}
				require.Equal(t, want[i], string(line))
				require.Equal(t, i+1, f.Line())
			}
			_, err := f.Next()
			require.Equal(t, io.EOF, err)
		}
	}
}
