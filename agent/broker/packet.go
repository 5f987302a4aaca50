package broker

import "encoding/binary"

// The first bytes of packets.
const (
	connectType    = 0x10
	connackType    = 0x20
	publishType    = 0x30 // with flags in the low half
	pubackType     = 0x40
	pubcompType    = 0x70 // ends a QoS 2 exchange, whose middle paho sees to
	pingRequest    = 0xC0
	pingResponse   = 0xD0
	disconnectType = 0xE0
)

func appendString[T string | []byte](dst []byte, text T) []byte {
	return append(binary.BigEndian.AppendUint16(dst, uint16(len(text))), text...)
}

// appendPublish appends a PUBLISH packet. At QoS 0 it has no id.
func appendPublish(dst []byte, r record, id int) []byte {
	flags, length := r.qos<<1, 2+len(r.topic)+2*int(min(r.qos, 1))+len(r.payload)
	if r.retained {
		flags |= 1
	}
	if dst = appendString(binary.AppendUvarint(append(dst, publishType|flags), uint64(length)), r.topic); r.qos > 0 {
		dst = binary.BigEndian.AppendUint16(dst, uint16(id))
	}
	return append(dst, r.payload...)
}
