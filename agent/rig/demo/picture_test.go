package main

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// checkPicture is given the picture of the one run that the tests make.
func checkPicture(t *testing.T, picture []byte) {
	type shape struct {
		Points string `xml:"points,attr"`
	}
	var svg struct {
		Panels []struct {
			Lines  []shape    `xml:"polyline"`
			Bands  []shape    `xml:"polygon"`
			Alarms []struct{} `xml:"rect"`
		} `xml:"g"`
	}
	require.NoError(t, xml.Unmarshal(picture, &svg))
	require.Len(t, svg.Panels, 3)
	assert.Len(t, svg.Panels[0].Bands, 1)
	assert.NotEmpty(t, svg.Panels[2].Alarms)
	for i, p := range svg.Panels {
		require.NotEmpty(t, p.Lines)
		for _, s := range append(p.Lines, p.Bands...) {
			require.NotEmpty(t, s.Points)
			for place := range strings.FieldsSeq(s.Points) {
				var x, y float64
				_, err := fmt.Sscanf(place, "%f,%f", &x, &y)
				require.NoError(t, err)
				require.True(t, x >= plotLeft && x <= plotLeft+plotWidth && y >= plotTop && y <= plotTop+plotHeight, "%s is outside panel %d", place, i)
			}
		}
	}
}
