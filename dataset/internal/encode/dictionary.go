package encode

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"

	"github.com/lariat-go/lariat/internal/prefetch"
)

// dictionary gives each text a code. With many categories a lookup is mostly a wait for memory, and
// a map of strings waits several times. This table holds short texts in its slots, so it waits once.
type dictionary struct {
	slots []slot // open addressing, with a length that is a power of two
	used  int
	long  map[string]int32
}

type slot struct {
	key  key
	code int32 // 0 if the slot is free
}

// key is a text of up to keyBytes, padded with zeros, and then its length.
type key [5]uint32

const (
	keyBytes   = 19
	firstSlots = 4
	// cachedSlots is a table small enough to stay in the cache.
	cachedSlots = 256
)

// The seeds are random, so that no file can be made to collide. They change no result.
var hashSeeds = [4]uint64{rand.Uint64(), rand.Uint64(), rand.Uint64(), rand.Uint64()}

func keyOf(text string) (k key) {
	var padded [keyBytes + 1]byte
	padded[keyBytes] = byte(copy(padded[:keyBytes], text))
	for w := range k {
		k[w] = binary.LittleEndian.Uint32(padded[4*w:])
	}
	return k
}

func (k *key) hash() uint64 {
	mix := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return high ^ low
	}
	pair := func(w int) uint64 { return uint64(k[w]) | uint64(k[w+1])<<32 }
	return mix(mix(pair(0)^hashSeeds[0], pair(2)^hashSeeds[1])^hashSeeds[2], uint64(k[4])^hashSeeds[3])
}

// place returns the key's slot, or the free one where it belongs.
func (d *dictionary) place(k key) *slot {
	mask := uint64(len(d.slots) - 1)
	for i := k.hash(); ; i++ {
		if s := &d.slots[i&mask]; s.code == 0 || s.key == k {
			return s
		}
	}
}

// expect starts loading the slot of a text that is about to be looked up, so that the waits of a row overlap.
func (d *dictionary) expect(text string) {
	if len(d.slots) > cachedSlots && len(text) <= keyBytes {
		k := keyOf(text)
		i := k.hash() & uint64(len(d.slots)-1)
		prefetch.Slice(d.slots[i:min(i+2, uint64(len(d.slots)))])
	}
}

// find returns 0 for a text that has no code.
func (d *dictionary) find(text string) int32 {
	if len(text) > keyBytes || d.slots == nil {
		return d.long[text]
	}
	return d.place(keyOf(text)).code
}

// add gives a new text its code, and may keep the text.
func (d *dictionary) add(text string, code int32) {
	if len(text) > keyBytes {
		if d.long == nil {
			d.long = map[string]int32{}
		}
		d.long[text] = code
		return
	}
	if d.used++; 3*d.used > 2*len(d.slots) { // fuller tables have long runs
		old := d.slots
		d.slots = make([]slot, max(2*len(old), firstSlots))
		for _, s := range old {
			if s.code != 0 {
				*d.place(s.key) = s
			}
		}
	}
	k := keyOf(text)
	*d.place(k) = slot{k, code}
}
