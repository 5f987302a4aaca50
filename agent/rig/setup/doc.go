// Package setup holds the black-box tests of getting started: the release files, the
// package in a scratch root, a card's first boot, the ssh installer and `inkling init`.
package setup
