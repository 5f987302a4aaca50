// Cross builds Inkling's releases and puts them on a Raspberry Pi.
// Run it from the top of a checkout; "go run ./cross" lists the commands.
package main

import (
	"embed"
	"errors"
	"flag"
	"fmt"
	"os"
)

const usage = `Usage, from the top of the checkout:

  go run ./cross binaries            static binaries for ARMv6, ARMv7, arm64 and amd64
  go run ./cross dist                tarballs, Debian packages and their checksums
  go run ./cross flash BOOT CONFIG   make a freshly written card install Inkling at first boot
  go run ./cross ssh HOST [CONFIG]   install or upgrade; without CONFIG the Pi keeps its own

Flags, after the command:

  -o DIR           binaries, dist: the folder to write to (default dist)
  -version V       the version to stamp (default: from git)
  -packages DIR    flash, ssh: take the packages from here, and do not build them

Examples:

  go run ./cross flash /media/$USER/bootfs inkling.toml
  go run ./cross ssh pi@raspberrypi.local
`

// files go onto the Pi as they are.
//
//go:embed files
var files embed.FS

func embedded(name string) []byte {
	data, err := files.ReadFile("files/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return data
}

// options are the flags, which all commands share.
type options struct {
	out, version, packages string
}

var errUsage = errors.New("bad usage")

func main() {
	switch err := run(os.Args[1:]); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Print(usage)
	case errors.Is(err, errUsage):
		fmt.Fprint(os.Stderr, usage)
		os.Exit(2)
	case err != nil:
		fmt.Fprintln(os.Stderr, "cross:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	var o options
	flags := flag.NewFlagSet("cross", flag.ContinueOnError)
	flags.Usage = func() {}
	flags.StringVar(&o.out, "o", "dist", "")
	flags.StringVar(&o.version, "version", "", "")
	flags.StringVar(&o.packages, "packages", "", "")
	var words []string
	for {
		if err := flags.Parse(args); err != nil {
			return errors.Join(err, errUsage)
		}
		if flags.NArg() == 0 {
			break
		}
		words, args = append(words, flags.Arg(0)), flags.Args()[1:]
	}
	switch n := len(words); {
	case n == 1 && words[0] == "binaries":
		return writeBinaries(o)
	case n == 1 && words[0] == "dist":
		return writeDist(o)
	case n == 3 && words[0] == "flash":
		return flash(o, words[1], words[2])
	case n == 2 && words[0] == "ssh":
		return installOverSSH(o, words[1], "")
	case n == 3 && words[0] == "ssh":
		return installOverSSH(o, words[1], words[2])
	}
	return errUsage
}
