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
	GOOS=linux GOARCH=arm GOARM=6 go build -trimpath -ldflags='-s -w' -o dist/inkling-armv6 ./agent/cmd/inkling
	GOOS=linux GOARCH=arm GOARM=7 go build -trimpath -ldflags='-s -w' -o dist/inkling-armv7 ./agent/cmd/inkling
	GOOS=linux GOARCH=arm64 go build -trimpath -ldflags='-s -w' -o dist/inkling-arm64 ./agent/cmd/inkling
	GOOS=linux GOARCH=amd64 go build -trimpath -ldflags='-s -w' -o dist/inkling-amd64 ./agent/cmd/inkling

.PHONY: clean
clean:
	rm -rf bin dist
