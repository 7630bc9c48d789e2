package intensity

import "math"

// lanes is the number of reflections that a kernel takes at once. Their slices are padded to a multiple of it.
const lanes = 8

// block holds the reciprocal vectors of some reflections, one component after another.
type block [3][lanes]float32

// wave holds f·cos(2π g·x) and f·sin(2π g·x) of one atom for a block, or a sum of such terms.
type wave [2][lanes]float32

// atom is a position in Å, followed by a factor on the form factor.
type atom [4]float32

// The kernels are replaced by vector code where the processor has it.
var (
	// scatter writes an atom's waves, and adds them to sum.
	scatter = scatterPortably
	// pull returns Σ g·(slope.sin·wave.cos − slope.cos·wave.sin), which is ∂cost/∂x over 2π.
	pull = pullPortably
)

// These polynomials in t² give cos 2πt and (sin 2πt)/t to 5e-5, for t from −½ to ½.
var polynomials = [2][5]float32{
	{0.999959, -19.73093923, 64.67136642, -82.39024368, 45.6197651},
	{6.28305403, -41.33111928, 81.36543699, -74.4706022, 32.76815172},
}

func scatterPortably(g []block, form []float32, a *atom, waves, sum []wave) {
	c, s := &polynomials[0], &polynomials[1]
	for i := range g {
		for k := range lanes {
			t := g[i][0][k]*a[0] + g[i][1][k]*a[1] + g[i][2][k]*a[2]
			t -= float32(math.RoundToEven(float64(t)))
			u, f := t*t, a[3]*form[i*lanes+k]
			cos := f * (c[0] + u*(c[1]+u*(c[2]+u*(c[3]+u*c[4]))))
			sin := f * t * (s[0] + u*(s[1]+u*(s[2]+u*(s[3]+u*s[4]))))
			waves[i][0][k], waves[i][1][k] = cos, sin
			sum[i][0][k] += cos
			sum[i][1][k] += sin
		}
	}
}

func pullPortably(g []block, waves, slopes []wave) (sum [3]float32) {
	for i := range g {
		for k := range lanes {
			t := slopes[i][1][k]*waves[i][0][k] - slopes[i][0][k]*waves[i][1][k]
			sum[0], sum[1], sum[2] = sum[0]+t*g[i][0][k], sum[1]+t*g[i][1][k], sum[2]+t*g[i][2][k]
		}
	}
	return sum
}
