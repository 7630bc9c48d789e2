//go:build !purego

package intensity

import "golang.org/x/sys/cpu"

func init() {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return
	}
	var wide [2][5][lanes]float32
	for i := range 2 * 5 * lanes {
		wide[i/lanes/5][i/lanes%5][i%lanes] = polynomials[i/lanes/5][i/lanes%5]
	}
	scatter = func(g []block, form []float32, a *atom, waves, sum []wave) {
		_, _, _ = form[len(g)*lanes-1], waves[len(g)-1], sum[len(g)-1]
		scatterAVX2(len(g), &g[0], &form[0], a, &waves[0], &sum[0], &wide)
	}
	pull = func(g []block, waves, slopes []wave) [3]float32 {
		_, _ = waves[len(g)-1], slopes[len(g)-1]
		var sum [4]float32
		pullAVX2(len(g), &g[0], &waves[0], &slopes[0], &sum)
		return [3]float32(sum[:3])
	}
}

//go:noescape
func scatterAVX2(n int, vectors *block, form *float32, a *atom, waves, sum *wave, coefficients *[2][5][lanes]float32)

//go:noescape
func pullAVX2(n int, vectors *block, waves, slopes *wave, sum *[4]float32)
