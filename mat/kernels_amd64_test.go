//go:build !purego

package mat

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// Between them, these tests reach every assembly routine's jump to its twin.
func TestWithoutAVX2(t *testing.T) {
	defer func(was bool) { useAVX2 = was }(useAVX2)
	useAVX2 = false
	require.Equal(t, "none", Instructions())
	t.Run("solves", TestProductsAndSolves)
	t.Run("delete", TestDeleteCoupledKeepsTheMarginal)
	t.Run("vectors", TestVectors)
	t.Run("exp", TestExp)
}
