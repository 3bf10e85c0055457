package ir

import (
	"fmt"

	"github.com/scanproof/scanproof/internal/word"
)

// Timers says how the program's timers are taken. The zero value is as they are written.
type Timers struct {
	Mode TimerMode
	// Shortening divides the part of a preset above Above milliseconds by Divisor.
	Above, Divisor int64
}

// A TimerMode is a way to take timers.
type TimerMode uint8

// The modes. The last two change the program.
const (
	ExactTimers TimerMode = iota
	FreeTimers            // the model lets them expire at any moment
	ZeroTimers
	ShortTimers
)

// Preset returns what a preset acts as. The expression must be cheap to use twice.
func (t Timers) Preset(preset Expr) Expr {
	if t.Mode != ShortTimers {
		return preset
	}
	above := Milliseconds(t.Above)
	rest := Op(word.Div, Op(word.Sub, preset, above), Milliseconds(t.Divisor))
	return Choose(Op(word.Lt, above, preset), Op(word.Add, above, rest), preset)
}

// Change words how the mode changes the program, or gives "".
func (t Timers) Change() string {
	switch t.Mode {
	case ZeroTimers:
		return "this is not the program as written: its timers have no delay (--timers zero)"
	case ShortTimers:
		return fmt.Sprintf("this is not the program as written: its timers are shortened, "+
			"with the part of each preset above %s divided by %d (--timers shorten)", FormatDuration(t.Above), t.Divisor)
	default:
		return ""
	}
}
