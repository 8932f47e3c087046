package parquet

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/npy"
)

// A converter gives the k-th of some values the meaning that its column's type has.
type converter func(v *values, k int) cells.Cell

func converterOf(e *format.SchemaElement) converter {
	logical := logicalType(e)
	if decimal, ok := logical.(*format.DecimalType); ok && e.Type.V != format.Float && e.Type.V != format.Double {
		return decimalConverter(int(decimal.Scale))
	}
	switch e.Type.V {
	case format.Boolean:
		return func(v *values, k int) cells.Cell { return cells.Cell{Text: strconv.FormatBool(v.integers[k] != 0)} }
	case format.Int32, format.Int64:
		return integerConverter(logical, e.Type.V)
	case format.Float, format.Double:
		return func(v *values, k int) cells.Cell { return number(v.floats[k]) }
	case format.Int96:
		return julianTimestamp
	}
	switch logical.(type) {
	case *format.Float16Type:
		return func(v *values, k int) cells.Cell {
			return number(npy.Half(binary.LittleEndian.Uint16([]byte(v.bytes(k)))))
		}
	case *format.UUIDType:
		return func(v *values, k int) cells.Cell { return cells.Cell{Text: hex.EncodeToString([]byte(v.bytes(k)))} }
	}
	return func(v *values, k int) cells.Cell { return cells.Cell{Text: v.bytes(k)} }
}

// logicalType also translates the converted types that older writers give instead.
func logicalType(e *format.SchemaElement) any {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	milli, micro := format.TimeUnit{Value: &format.MilliSeconds{}}, format.TimeUnit{Value: &format.MicroSeconds{}}
	return map[deprecated.ConvertedType]any{
		deprecated.Decimal:    &format.DecimalType{Scale: e.Scale.V},
		deprecated.Date:       &format.DateType{},
		deprecated.TimeMillis: &format.TimeType{Unit: milli}, deprecated.TimestampMillis: &format.TimestampType{Unit: milli},
		deprecated.TimeMicros: &format.TimeType{Unit: micro}, deprecated.TimestampMicros: &format.TimestampType{Unit: micro},
		deprecated.Uint32: &format.IntType{}, deprecated.Uint64: &format.IntType{},
	}[e.ConvertedType.V]
}

func number(v float64) cells.Cell { return cells.Cell{Number: v, IsNumber: true} }

const (
	// exactIntegers is where float64 starts to merge integers. Larger ones stay text, as they may be codes.
	exactIntegers = 1 << 53
	secondsPerDay = 24 * 60 * 60
	// unixJulianDay is the Julian day number of 1970-01-01.
	unixJulianDay = 2440588
)

func integerConverter(logical any, physical format.Type) converter {
	switch t := logical.(type) {
	case *format.DateType:
		return func(v *values, k int) cells.Cell { return cells.Date(time.Unix(v.integers[k]*secondsPerDay, 0)) }
	case *format.TimestampType:
		return func(v *values, k int) cells.Cell { return cells.Date(instant(v.integers[k], t.Unit)) }
	case *format.TimeType:
		return func(v *values, k int) cells.Cell { return cells.TimeOfDay(instant(v.integers[k], t.Unit)) }
	}
	integer, annotated := logical.(*format.IntType)
	unsigned := annotated && !integer.IsSigned
	return func(v *values, k int) cells.Cell {
		switch n := v.integers[k]; {
		case unsigned && physical == format.Int32:
			return number(float64(uint32(n)))
		case unsigned && uint64(n) > exactIntegers:
			return cells.Cell{Text: strconv.FormatUint(uint64(n), 10)}
		case n > exactIntegers || n < -exactIntegers:
			return cells.Cell{Text: strconv.FormatInt(n, 10)}
		default:
			return number(float64(n))
		}
	}
}

func instant(count int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(count)
	case *format.MicroSeconds:
		return time.UnixMicro(count)
	}
	return time.Unix(0, count)
}

// julianTimestamp reads Spark's and Impala's INT96: nanoseconds, and then a day.
func julianTimestamp(v *values, k int) cells.Cell {
	stored := []byte(v.bytes(k))
	day := int64(binary.LittleEndian.Uint32(stored[8:])) - unixJulianDay
	return cells.Date(time.Unix(day*secondsPerDay, int64(binary.LittleEndian.Uint64(stored))))
}

// maxDecimalBytes holds any integer that a float64 can, and keeps printing it quick.
const maxDecimalBytes = 128

// decimalConverter goes through text, so that the number is rounded once, as it would be from CSV.
func decimalConverter(scale int) converter {
	exponent := "e" + strconv.Itoa(-scale)
	return func(v *values, k int) cells.Cell {
		var unscaled big.Int
		if v.integers != nil {
			unscaled.SetInt64(v.integers[k])
		} else if stored := v.bytes(k); len(stored) > maxDecimalBytes {
			return number(math.Inf(1))
		} else if unscaled.SetBytes([]byte(stored)); stored != "" && int8(stored[0]) < 0 { // two's complement
			unscaled.Sub(&unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
		}
		value, _ := strconv.ParseFloat(unscaled.String()+exponent, 64) // out of range it is infinite, and refused later
		return number(value)
	}
}
