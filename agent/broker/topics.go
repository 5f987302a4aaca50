package broker

import "hash/crc32"

const cachedTopics = 64

// A topicCache saves making a string for each message. A new topic takes the
// place of an old one, so endless distinct topics cost nothing lasting.
type topicCache [cachedTopics]string

func (c *topicCache) intern(topic []byte) string {
	slot := &c[crc32.ChecksumIEEE(topic)%cachedTopics]
	if *slot != string(topic) {
		*slot = string(topic)
	}
	return *slot
}
