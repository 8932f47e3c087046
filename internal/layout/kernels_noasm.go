//go:build !(amd64 || arm64) || purego

package layout

// This build has only the generic set, so nothing calls these.
const noAssembly = "layout: this build has no assembly"

func addRows32(*float32, int, int, int, *float64, *float64)    { panic(noAssembly) }
func addRows64(*float64, int, int, int, *float64, *float64)    { panic(noAssembly) }
func addMoments32(*float32, int, int, int, *float64, *float64) { panic(noAssembly) }
func addMoments64(*float64, int, int, int, *float64, *float64) { panic(noAssembly) }
func moments32(*float32, int) (sum, squares float64)           { panic(noAssembly) }
func dot32(*float32, int, *float64) float64                    { panic(noAssembly) }
func addSummaries32(*int32, *float32, int, *summary)           { panic(noAssembly) }
func addSummaries64(*int32, *float64, int, *summary)           { panic(noAssembly) }
func addSparse32(*int32, *float32, int, *float64, float64)     { panic(noAssembly) }
func addSparse64(*int32, *float64, int, *float64, float64)     { panic(noAssembly) }
func markWords(*int32, int, *uint32, *uint64)                  { panic(noAssembly) }
