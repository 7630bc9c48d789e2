package groups

import "slices"

// tiers sort the groups by how often inorganic structures have them. The percentages are round
// estimates, and a search hardly notices a factor of two in them.
var tiers = []struct {
	percent float64
	numbers []int
}{
	{6, []int{2, 14, 62, 225}},
	{3.5, []int{12, 15, 139, 166, 194, 221, 227}},
	{1.4, []int{11, 19, 61, 63, 129, 140, 148, 164, 167, 176, 186, 191, 216}},
	{0.6, []int{1, 4, 5, 9, 13, 33, 36, 55, 58, 60, 64, 71, 74, 88, 123, 127, 136, 141, 160, 173, 189, 193, 198, 205, 229, 230}},
	{0.25, []int{
		7, 8, 20, 26, 29, 31, 38, 43, 46, 51, 52, 57, 59, 65, 69, 70, 72, 82, 85, 86, 87, 92, 99, 113, 121, 122, 128, 137, 142,
		146, 147, 150, 152, 154, 155, 156, 161, 163, 165, 174, 187, 204, 206, 215, 217, 218, 220, 223,
	}},
	{0.1, []int{
		6, 10, 18, 34, 40, 41, 44, 53, 54, 56, 66, 68, 96, 100, 107, 114, 119, 130, 131, 135,
		157, 159, 162, 180, 182, 185, 190, 192, 197, 199, 200, 201, 202, 203, 212, 213, 224, 226,
	}},
}

const rarePercent = 0.04

// Frequency returns roughly the share of inorganic structures that have a space group.
func Frequency(number int) float64 {
	for _, tier := range tiers {
		if slices.Contains(tier.numbers, number) {
			return tier.percent / 100
		}
	}
	return rarePercent / 100
}
