package scanproof_test

import (
	"io"
	"runtime"
	"testing"

	"github.com/scanproof/scanproof"
	"github.com/scanproof/scanproof/internal/testkit"
)

// reportMemory gives the most that the process has taken from the system so far.
func reportMemory(b *testing.B) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/1e6, "peak-MB")
}

func BenchmarkFixtures(b *testing.B) {
	for _, name := range []string{"pump", "furnace", "mixer"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				check(b, "fixtures/"+name, scanproof.CheckOptions{})
			}
		})
	}
}

// BenchmarkInterlocking checks 416 properties of 60 blocks with 240 timers, from the source to the traces.
func BenchmarkInterlocking(b *testing.B) {
	for _, variant := range []struct {
		name          string
		fault, warnMs int
	}{
		{"correct", testkit.NoFault, 30_000},
		{"faulty", 30, 30_000},
		{"presets-x100", testkit.NoFault, 3_000_000},
	} {
		b.Run(variant.name, func(b *testing.B) {
			c, violated := testkit.Interlocking(60, variant.fault, variant.warnMs)
			folder := c.Write(b)
			for b.Loop() {
				checkInterlocking(b, folder, violated)
			}
			reportMemory(b)
		})
	}
}

func BenchmarkExport(b *testing.B) {
	c, _ := testkit.Interlocking(60, testkit.NoFault, 30_000)
	folder := c.Write(b)
	for _, format := range []string{"smv", "uppaal", "tchecker", "aiger"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if err := load(b, folder).Export(b.Context(), io.Discard, scanproof.ExportOptions{Format: format}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
