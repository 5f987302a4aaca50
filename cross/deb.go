package main

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"strings"
	"time"
)

const controlFormat = `Package: inkling
Version: %s
Architecture: %s
Maintainer: The Inkling project
Installed-Size: %d
Depends: passwd, init-system-helpers (>= 1.52)
Recommends: ca-certificates, tzdata
Section: net
Priority: optional
Description: predictions with intervals, and alarms, from MQTT sensors
 Inkling listens to sensors over MQTT, learns from them as they speak, and
 publishes forecasts, soft-sensor values and alarms, in fixed memory.
`

// The project has no address of its own, so the brackets that the format demands are empty.
const changelogFormat = `inkling (%s) unstable; urgency=medium

  * Built from commit %s. The repository's log lists the changes.

 -- The Inkling project <>  %s
`

// changelogName depends on whether the version has a Debian revision.
func (r release) changelogName() string {
	if strings.Contains(r.version, "-") {
		return "changelog.Debian.gz"
	}
	return "changelog.gz"
}

// debianPackage lays out the files as deb(5) describes, so that building needs no dpkg.
func (r release) debianPackage(arch string, binary []byte, docs []entry) ([]byte, error) {
	contents := append([]entry{
		{"etc/inkling/", 0o750, nil},
		{"etc/inkling/inkling.toml", 0o640, embedded("inkling.toml")},
		{"usr/bin/inkling", 0o755, binary},
		{"usr/lib/inkling/set-memory-cap", 0o755, embedded("set-memory-cap.sh")},
		{"usr/lib/systemd/system/inkling.service", 0o644, embedded("inkling.service")},
		{"usr/share/doc/inkling/" + r.changelogName(), 0o644, gzipped(fmt.Appendf(nil, changelogFormat, r.version, r.commit, r.date.UTC().Format(time.RFC1123Z)))},
		{"usr/share/doc/inkling/copyright", 0o644, embedded("copyright")},
		{"usr/share/lintian/overrides/inkling", 0o644, embedded("lintian-overrides")},
		{"usr/share/man/man1/inkling.1.gz", 0o644, gzipped(embedded("inkling.1"))},
	}, under("usr/share/doc/inkling", docs)...)

	var sums []byte
	kibibytes := 0
	for _, e := range contents {
		kibibytes += (len(e.data) + 1023) / 1024
		if e.data != nil && !strings.HasPrefix(e.name, "etc/") { // dpkg sums a conffile itself
			sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(e.data), e.name)
		}
	}
	control, err := tarball(under(".", []entry{
		{"control", 0o644, fmt.Appendf(nil, controlFormat, r.version, arch, kibibytes)},
		{"conffiles", 0o644, []byte("/etc/inkling/inkling.toml\n")},
		{"md5sums", 0o644, sums},
		{"postinst", 0o755, embedded("postinst.sh")},
		{"postrm", 0o755, embedded("postrm.sh")},
		{"prerm", 0o755, embedded("prerm.sh")},
	}), r.date)
	if err != nil {
		return nil, err
	}
	data, err := tarball(under(".", contents), r.date)
	if err != nil {
		return nil, err
	}
	return arArchive([]entry{
		{"debian-binary", 0o644, []byte("2.0\n")},
		{"control.tar.gz", 0o644, control},
		{"data.tar.gz", 0o644, data},
	}, r.date), nil
}

func arArchive(members []entry, date time.Time) []byte {
	out := bytes.NewBufferString("!<arch>\n")
	for _, m := range members {
		fmt.Fprintf(out, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", m.name, date.Unix(), 0, 0, uint32(m.mode), len(m.data))
		out.Write(m.data)
		if len(m.data)%2 == 1 {
			out.WriteByte('\n')
		}
	}
	return out.Bytes()
}
