package solvers

var K = [32]float64{0: 50, 1: 1.5}
var Debug bool
