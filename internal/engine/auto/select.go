package auto

// ranked is a candidate, with its distance past its threshold over its norm.
type ranked struct {
	candidate int
	lead      float64
}

// selectBest is quickselect: it puts the k+1 largest leads first, the least of them last.
func selectBest(ranks []ranked, k int) {
	for low, high := 0, len(ranks)-1; low < high; {
		pivot, i, j := ranks[k].lead, low, high
		for i <= j {
			for ranks[i].lead > pivot {
				i++
			}
			for ranks[j].lead < pivot {
				j--
			}
			if i <= j {
				ranks[i], ranks[j] = ranks[j], ranks[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
