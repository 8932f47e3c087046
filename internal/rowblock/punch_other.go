//go:build !linux

package rowblock

import "os"

func punch(*os.File, int64, int64) {}
