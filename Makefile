# The product has no cgo. With that and -trimpath, as in a release, all targets share one build cache.
export CGO_ENABLED ?= 0

.PHONY: build
build:
	go build -trimpath -o bin/inkling ./agent/cmd/inkling

# The quick suite, which needs only Go.
# The rig's tests build the binary, which Go's test cache cannot see; hence -count=1.
.PHONY: test
test:
	go test -trimpath ./...
	go test -C agent/rig -trimpath -count=1 -short ./...

# With Mosquitto, cross-compiling, packaging, qemu and the scorers.
# Some of these flood an agent and others compile, so the rig's packages take turns.
.PHONY: test-all
test-all:
	go test -trimpath ./...
	go test -C agent/rig -trimpath -count=1 -p 1 -timeout 30m ./...

# Memory and rates of the live agent, as released. It needs Mosquitto and an idle machine.
STEPS ?= 10000000
.PHONY: soak
soak: cross
	INKLING_BINARY=$(CURDIR)/dist/inkling-linux-$(shell go env GOARCH | sed s/^arm$$/armv6/) \
	INKLING_REQUIRE_MOSQUITTO=1 go test -C agent/rig -trimpath -count=1 -timeout=0 -v -run Soak . -soak -steps $(STEPS)

.PHONY: cross
cross:
	go run ./cross binaries

# VERSION=1.2.0 overrides the version that git gives.
.PHONY: dist
dist:
	go run ./cross dist -version "$(VERSION)"

.PHONY: clean
clean:
	rm -rf bin dist

.PHONY: demo
demo:
	@echo 'Building the demo; the first time takes a minute or two.'
	@go run -C agent/rig -trimpath ./demo

# docs/performance.md lists the tools that these need, and holds their output.
# Without the alignment, the textbook loops vary by half with where they are linked.
.PHONY: bench
bench:
	go run -C agent/rig -ldflags=-funcalign=64 ./bench operations portable replay scaling

.PHONY: bench-arm
bench-arm:
	go run -C agent/rig ./bench instructions cycles
