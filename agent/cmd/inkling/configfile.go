package main

import (
	"errors"
	"flag"
	"io/fs"

	"github.com/inkling-edge/inkling/agent/config"
)

const defaultConfigPath = "/etc/inkling/inkling.toml"

// configFlag declares -c, and returns the function that loads the file once the flags are parsed.
func configFlag(flags *flag.FlagSet) func() (*config.Config, error) {
	path := flags.String("c", defaultConfigPath, "read the config from `FILE`")
	return func() (*config.Config, error) {
		cfg, err := config.Load(*path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil, usageErrorf("there is no config at %s; name one with -c FILE, or let inkling init write one", *path)
		case errors.Is(err, fs.ErrPermission):
			return nil, usageErrorf("%v; a config may hold a password, so reading it can need sudo", err)
		case err != nil:
			return nil, usageError{err}
		}
		return cfg, nil
	}
}
