package split

import (
	"bytes"
	"errors"
	"unsafe"
)

// protocol changes with the layout or the meaning of any message. Its bytes differ, so it also
// catches a machine of the other byte order.
const protocol uint64 = 0x4c61_7269_6174_0001

var errMessage = errors.New("a message cannot be read: the client and every worker need the same version of Lariat")

// A message lists its fields once, for both writing and reading.
type message interface{ fields(c *codec) }

// codec copies memory as it lies. The library's encoders take several times as long on a Gram
// matrix, and gob's messages end at 8 GB.
type codec struct {
	written         [][]byte
	unread          []byte
	reading, failed bool
}

func encode(m message) []byte {
	var c codec
	fixed(&c, new(protocol))
	m.fields(&c)
	return bytes.Join(c.written, nil)
}

func decode(data []byte, m message) error {
	c, found := codec{unread: data, reading: true}, uint64(0)
	if fixed(&c, &found); found == protocol {
		m.fields(&c)
	}
	if found != protocol || c.failed || len(c.unread) > 0 {
		return errMessage
	}
	return nil
}

// fixed takes a value that holds no pointer.
func fixed[T any](c *codec, value *T) {
	c.move(unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value)))
}

// array takes a slice of such values.
func array[T any](c *codec, values *[]T) {
	size := int(unsafe.Sizeof((*values)[0]))
	resize(c, values, size)
	c.move(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*values))), len(*values)*size))
}

// resize takes the length of a slice whose elements each need at least so many bytes.
func resize[T any](c *codec, values *[]T, size int) {
	length := len(*values)
	if fixed(c, &length); !c.reading {
		return
	}
	if length < 0 || length > len(c.unread)/size {
		length, c.failed = 0, true
	}
	*values = make([]T, length)
}

func (c *codec) move(memory []byte) {
	if !c.reading {
		c.written = append(c.written, memory)
		return
	}
	copied := copy(memory, c.unread)
	c.unread, c.failed = c.unread[copied:], c.failed || copied < len(memory)
}
