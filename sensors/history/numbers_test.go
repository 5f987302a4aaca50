package history_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

// column makes a table from a's cells, which bars separate.
func column(separator, cells string) string {
	text := "id" + separator + "a\n"
	for cell := range strings.SplitSeq(cells, "|") {
		text += "x" + separator + cell + "\n"
	}
	return text
}

func TestSpellingsOfNumbers(t *testing.T) {
	for _, c := range [][3]string{
		{";", "1.234,5|987|1.250", "1234.5 987 1250"},
		{";", "1,234.5|987|1,250", "1234.5 987 1250"},
		{";", "1.250|1.234.567", "1250 1.234567e+06"},
		{";", "1,250|0,5", "1.25 0.5"},
		{";", "21,375|21,400", "21.375 21.4"},
		{";", "1 234,5|1\u202f000|2\xa0000|1'234.5|1,23,456.5", "1234.5 1000 2000 1234.5 123456.5"},
		{";", "1,5E+03|-2e-2|+3|,5", "1500 -0.02 3 0.5"},
		{";", "−1|(2,5)|3-|１２|€-4|5,5 €", "-1 -2.5 -3 12 -4 5.5"},
		{",", "1.234|987", "1.234 987"},
		{",", `"1,234"|12.5`, "1234 12.5"},
		{",", `="12"|'13`, "12 13"},
		{"\t", "21.375|21.400", "21.375 21.4"},
		{"\t", "21.5 °C|22 \xb0C|23|70 °F", "21.5 22 23"},
		{",", "1|NA|#N/A|nan|None|null|-|inf|1e999|ON|False", "1 NaN NaN NaN NaN NaN NaN NaN NaN 1 0"},
		{";", "1|2|3|4|5|6|7|0x10|1_000|1.2.3|12 34|--5|<0.1", "1 2 3 4 5 6 7"},
	} {
		got := setup{}.read(t, column(c[0], c[1]))
		require.NoError(t, got.err, c[1])
		assert.Equal(t, c[2], got.values(), c[1])
	}
	assert.Equal(t, "1250 987", setup{}.read(t, "a;b\n1.250;0,5\n987;1\n").values(), "another column shows the mark")
}

func TestThousandsOrDecimalsInDoubt(t *testing.T) {
	filler := strings.Repeat("987|", 300)
	for _, c := range [][2]string{{";", "987|1.234"}, {";", "987|1,234"}, {"\t", "987|1.234"}, {",", `987|"1,234"`}, {";", filler + "1.234"}} {
		text := column(c[0], c[1])
		for _, got := range []result{setup{}.readPaths(t, write(t, text)), setup{}.readPipe(t, strings.NewReader(text))} {
			assert.ErrorContains(t, got.err, "--decimal point or --decimal comma", c[1])
		}
		asPoint := setup{options: history.Options{Decimal: "point"}}.read(t, text).values()
		asComma := setup{options: history.Options{Decimal: "comma"}}.read(t, text).values()
		if strings.Contains(c[1], ",") {
			asPoint, asComma = asComma, asPoint
		}
		assert.True(t, strings.HasSuffix(asPoint, "987 1.234") && strings.HasSuffix(asComma, "987 1234"), c[1])
	}
	late := setup{}.read(t, column(";", "1.234|"+filler+"0,5"))
	assert.True(t, strings.HasPrefix(late.values(), "1234 987"), "a late row settles it")
}

func TestCellsAreCleanedAsPayloadsAre(t *testing.T) {
	high := 100.0
	spec := sensors.Spec{Name: "a", Max: &high, Missing: []float64{-200}, Map: map[string]float64{"Heizen": 2, "7": 8}, Scale: 10, Offset: 1}
	assert.Equal(t, "16 NaN NaN 21 81", setup{specs: []sensors.Spec{spec}}.read(t, column(";", "1,5|-200,0|101|HEIZEN||7")).values())

	newestFirst := "time,a\n2024-03-01 00:03,60\n2024-03-01 00:02,0\n2024-03-01 00:01,1120\n2024-03-01 00:00,1000\n"
	assert.Equal(t, "2 1", setup{specs: []sensors.Spec{{Name: "a", Counter: true}}}.read(t, newestFirst).values())
}

func TestColumns(t *testing.T) {
	text := "Log\n;Date;Time;Room Temp;note;heater;empty\n0;01/02/2024;10:00;1,5;x;on;\n1;02/02/2024;11:00;;y;off;\n;Total;;1,5;;;\n"
	c, err := history.OpenColumns("-", history.Options{Stdin: strings.NewReader(text)})
	require.NoError(t, err)
	defer c.Close()
	assert.Equal(t, []string{"Room Temp", "heater"}, c.Names())
	assert.Equal(t, []int{0, -1}, []int{c.Index("room_temp"), c.Index("note")})
	for _, want := range []string{"[1.5 1]", "[NaN 0]"} {
		row, err := c.Next()
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(row))
	}
	_, err = c.Next()
	assert.Equal(t, io.EOF, err)
	assert.Len(t, c.Warnings(), 1)

	_, err = history.OpenColumns(write(t, "a,b\nx,y\n"), history.Options{})
	assert.ErrorContains(t, err, "no column holds numbers")
}

func TestColumnsOfAnExportAreItsEntities(t *testing.T) {
	text := rows("entity_id,state,last_changed\na,1,<T>\na,2,<U>\na,3,<U>\nsky,rainy,<T>\nb,on,2024-03-14\n")
	c, err := history.OpenColumns("-", history.Options{Stdin: strings.NewReader(text)})
	require.NoError(t, err)
	defer c.Close()
	assert.Equal(t, []string{"a", "b"}, c.Names())
	var got string
	for row, err := c.Next(); err == nil; row, err = c.Next() {
		got += fmt.Sprint(row)
	}
	assert.Equal(t, "[1 NaN][1 1][2 1][3 1]", got)
}

func TestAColumnIsGivenInItsFirstUnit(t *testing.T) {
	for cells, want := range map[string]string{
		"640 W|1.0011 kW|2 MW|3 V": "640 1001.1 2e+06", "1.5 kWh|250 Wh": "1.5 0.25", "850|1.42 K|600 K|2 Mil": "850 1420 600000 2e+06",
		"1.42 K|0": "1420 0", "295 K|296|297 K": "295 296 297",
		strings.Repeat("2 K|", 300) + "980": strings.Repeat("2000 ", 300) + "980",
	} {
		// With tabs the search for a decimal mark reads far ahead anyway; with commas only a K does.
		for _, separator := range []string{"\t", ","} {
			text := "a" + separator + "b\n" + strings.ReplaceAll(cells+"|", "|", separator+"0\n")
			assert.Equal(t, want, setup{}.readPaths(t, write(t, text)).values(), "%q between %s", separator, cells)
		}
	}
}

func TestAColumnWithoutValuesIsNamed(t *testing.T) {
	s := setup{specs: named("a", "b"), options: history.Options{Needed: []bool{true, true}}}
	for _, cell := range []string{"", "n/a"} {
		text := "time,a,b\n2024-03-01 00:00,1," + cell + "\n2024-03-01 00:01,2," + cell + "\n"
		s.options.Needed[1] = true
		assert.Equal(t, `sensor b got no reading from "b": every value there is empty, unavailable, or ruled out by min, max or missing`, s.read(t, text).warnings)
		s.options.Needed[1] = false
		assert.Empty(t, s.read(t, text).warnings, "nothing needs it")
	}
}
