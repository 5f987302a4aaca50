// Package rig holds the black-box tests of the live agent. They run the built
// binary against brokers that they start on loopback.
//
// The long measurements run only with -soak, as "make soak" gives it.
package rig
