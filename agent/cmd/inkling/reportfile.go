package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/report"
)

// checkReportPath finds out before a long replay whether its report can be
// written, and leaves the path as it was.
func checkReportPath(path string) error {
	info, err := os.Stat(path)
	isNew := err != nil
	isHTML := strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".htm")
	switch {
	case isNew:
	case info.IsDir():
		return usageErrorf("--report: %s is a folder; name a file, such as report.html", path)
	case !info.Mode().IsRegular():
		return nil // opening a pipe just to look would end it
	case info.Size() > 0 && !isHTML: // probably the data, with the report's name left out
		return usageErrorf("--report would overwrite %s; name an HTML file, as in --report report.html", path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return usageErrorf("--report: %w", err)
	}
	if err := file.Close(); err != nil || !isNew {
		return err
	}
	return os.Remove(path)
}

func writeReport(path string, page *report.Report, status agent.Status, stderr io.Writer) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(page.Write(file, status), file.Close()); err != nil {
		return err
	}
	fmt.Fprintln(stderr, "wrote the report to", path)
	return nil
}
