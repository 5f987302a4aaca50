# The product has no cgo, so nothing here needs a C compiler.
export CGO_ENABLED ?= 0

.PHONY: build
build:
	go build -o bin/inkling ./agent/cmd/inkling

# The rig's tests build the binary, which Go's test cache cannot see; hence -count=1.
.PHONY: test
test:
	go test ./...
	go test -C agent/rig -count=1 ./...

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
