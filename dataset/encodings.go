package dataset

import (
	"bytes"
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode/utf32"
)

// pythonEncodings has the names that Python and R use and the registries lack, without punctuation.
var pythonEncodings = map[string]string{
	"utf8sig": "utf-8", "utf8bom": "utf-8", "utf16le": "utf-16le", "utf16be": "utf-16be", "ucs2le": "utf-16le",
	"cp932": "shift_jis", "shiftjis": "shift_jis", "eucjp": "euc-jp", "iso2022jp": "iso-2022-jp", "cp936": "gbk", "ms936": "gbk",
	"cp949": "euc-kr", "ms949": "euc-kr", "euckr": "euc-kr", "cp950": "big5", "cp874": "windows-874", "cp858": "ibm00858",
	"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic", "latin9": "iso-8859-15",
}

// encodingNamed returns nil for a name that is not known.
func encodingNamed(name string) encoding.Encoding {
	dashed := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(name))
	bare := strings.ReplaceAll(dashed, "-", "")
	switch bare {
	case "utf32", "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	}
	for _, spelling := range []string{name, dashed, cmp.Or(pythonEncodings[bare], bare)} {
		if e, err := htmlindex.Get(spelling); err == nil {
			return e
		}
		if e, _ := ianaindex.IANA.Encoding(spelling); e != nil {
			return e
		}
	}
	return nil
}

// encodingToRemember leaves out Unicode's encodings, which show in a file that has them.
func (o *Options) encodingToRemember() string {
	if name := strings.ToLower(o.Encoding); strings.HasPrefix(name, "u") || strings.Contains(name, "unicode") {
		return ""
	}
	return o.Encoding
}

// rememberedEncoding returns the encoding of the model's table, unless the head shows that this file is UTF-8.
func (o *Options) rememberedEncoding(head []byte) encoding.Encoding {
	name := o.remembered().Encoding
	whole := head[:bytes.LastIndexAny(head, "\r\n,;\t")+1] // not cut within a character
	if name == "" || utf8.Valid(whole) && utf8.RuneCount(whole) < len(whole) {
		return nil
	}
	return encodingNamed(name)
}
