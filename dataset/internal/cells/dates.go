package cells

import "time"

// Date returns a date, with its time of day unless that is midnight.
func Date(t time.Time) Cell {
	if t = t.UTC(); t.Equal(t.Truncate(24 * time.Hour)) {
		return Cell{Text: t.Format(time.DateOnly)}
	}
	return Cell{Text: t.Format(time.DateTime + ".999999999")}
}

// TimeOfDay leaves out the date.
func TimeOfDay(t time.Time) Cell { return Cell{Text: t.UTC().Format(time.TimeOnly + ".999999999")} }
