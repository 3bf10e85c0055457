package external

import (
	"context"
	"regexp"
	"strings"

	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/verdict"
)

var abc = &Tool{
	Engine: "abc", Flag: "abc", Source: "install the package berkeley-abc, or build it from github.com/berkeley-abc/abc",
	programs: []string{"berkeley-abc", "abc", "yosys-abc"}, format: "aiger", file: "model.aig", solve: solveABC,
}

var abcVerdict = regexp.MustCompile(`(?m)^(Property proved\.|Output 0 of miter .* was asserted in frame \d+\.)`)

func solveABC(ctx context.Context, j *job) (verdict.Answer, error) {
	// -s skips the user's start-up file, whose aliases could change the commands.
	out, err := j.run(ctx, []string{"trace.txt"}, "-s", "-c", "read model.aig; pdr; write_cex -a trace.txt")
	said := only(abcVerdict, out.stdout)
	switch {
	case err != nil:
		return verdict.Answer{}, err
	case said == nil:
		return verdict.Answer{}, out.notUnderstood()
	case strings.HasPrefix(said[1], "Property"):
		return verdict.Answer{Status: verdict.Holds}, nil
	}
	text, err := j.read("trace.txt")
	if err != nil {
		return verdict.Answer{}, err
	}
	// The first line is the initial state, and each further one the inputs of a step.
	text, _, _ = strings.Cut(text, "#")
	lines := strings.Split(text, "\n")[1:]
	if len(lines) == 0 {
		return verdict.Answer{}, errBadTrace
	}
	var steps []model.Step
	for _, line := range lines {
		if len(line) != len(j.Circuit.Inputs) || strings.Trim(line, "01") != "" {
			return verdict.Answer{}, errBadTrace
		}
		bits := make([]bool, len(line))
		for i := range bits {
			bits[i] = line[i] == '1'
		}
		step := j.Circuit.Decode(bits)
		step.Repeat = 1
		steps = append(steps, step)
	}
	return verdict.Answer{Status: verdict.Fails, Trace: j.Timed(steps)}, nil
}
