package external

import (
	"context"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/verdict"
	"github.com/scanproof/scanproof/templates"
)

var (
	uppaal = &Tool{
		Engine: "uppaal", Flag: "verifyta", Source: "get Uppaal, and a licence for it, from uppaal.org", Timed: true,
		programs: []string{"verifyta"}, format: "uppaal", file: "model.xml", solve: solveUppaal,
	}
	tchecker = &Tool{
		Engine: "tchecker", Flag: "tchecker", Source: "build TChecker from github.com/ticktac-project/tchecker", Timed: true,
		programs: []string{"tck-reach"}, format: "tchecker", file: "model.tck", solve: solveTChecker,
	}
)

// A timedRun gathers the scans of a run of the automaton.
//
// A checker may choose delays with fractions. All clock constraints are closed,
// so the run stays one if every moment is rounded down to a millisecond.
type timedRun struct {
	*job
	now      big.Rat
	lastScan int64
	trace    model.Trace
}

func (r *timedRun) wait(delay string) error {
	d, ok := new(big.Rat).SetString(delay)
	if !ok {
		return errBadTrace
	}
	r.now.Add(&r.now, d)
	return nil
}

var valuation = regexp.MustCompile(`(?:^|[\s,])(\w+)=(-?\d+)\b`)

// scanned ends a scan, in a state with the given valuation.
func (r *timedRun) scanned(state string) error {
	values := map[string]int64{}
	for _, pair := range valuation.FindAllStringSubmatch(state, -1) {
		values[pair[1]], _ = strconv.ParseInt(pair[2], 10, 64) // What is too large is out of range below.
	}
	step, err := r.step(lookup(values))
	if scan := r.system.Scan; scan.Varies() {
		at := new(big.Int).Div(r.now.Num(), r.now.Denom()).Int64()
		if step.Gap, r.lastScan = at-r.lastScan, at; step.Gap < scan.Min || step.Gap > scan.Max {
			return errBadTrace
		}
	}
	r.trace = r.trace.Append(step)
	return err
}

func (r *timedRun) answer() (verdict.Answer, error) {
	if len(r.trace) == 0 {
		return verdict.Answer{}, errBadTrace
	}
	return verdict.Answer{Status: verdict.Fails, Trace: r.trace}, nil
}

var (
	tcheckerVerdict = regexp.MustCompile(`(?m)^REACHABLE (true|false)$`)
	dotNode         = regexp.MustCompile(`(?m)^\s*(\d+) \[(.*intval="([^"]*)".*)\]$`)
	dotEdge         = regexp.MustCompile(`(?m)^\s*(\d+) -> (\d+) \[delay="([^"]*)"`)
)

func solveTChecker(ctx context.Context, j *job) (verdict.Answer, error) {
	// With a fixed gap no zone covers another, and looking for one that does is quadratic in a preset.
	algorithm := "reach"
	if j.system.Scan.Varies() {
		algorithm = "covreach"
	}
	out, err := j.run(ctx, []string{"trace.dot"}, "-a", algorithm, "-l", j.Goals[0], "-C", "concrete", "-o", "trace.dot", "model.tck")
	said := only(tcheckerVerdict, out.stdout)
	switch {
	case err != nil:
		return verdict.Answer{}, err
	case said == nil || strings.Contains(out.stderr, "ERROR"):
		return verdict.Answer{}, out.notUnderstood()
	case said[1] == "false":
		return verdict.Answer{Status: verdict.Holds}, nil
	}
	graph, err := j.read("trace.dot")
	if err != nil {
		return verdict.Answer{}, err
	}
	// The nodes are not numbered in the order of the run.
	nodes, edges, at := map[string][]string{}, map[string][]string{}, ""
	for _, node := range dotNode.FindAllStringSubmatch(graph, -1) {
		if nodes[node[1]] = node; strings.Contains(node[2], `initial="true"`) {
			at = node[1]
		}
	}
	for _, edge := range dotEdge.FindAllStringSubmatch(graph, -1) {
		edges[edge[1]] = edge
	}
	run := timedRun{job: j}
	for edge := edges[at]; edge != nil && err == nil; edge = edges[edge[2]] {
		delete(edges, edge[1])
		if node := nodes[edge[2]]; node == nil || run.wait(edge[3]) != nil {
			err = errBadTrace
		} else if strings.Contains(node[2], `vloc="<`+templates.Scanned+`>"`) {
			err = run.scanned(node[3])
		}
	}
	if err != nil {
		return verdict.Answer{}, err
	}
	return run.answer()
}

var (
	uppaalVerdict = regexp.MustCompile(`-- (?:Formula|Property) (is|is NOT|MAY be|MAY NOT be) satisfied`)
	uppaalLicence = regexp.MustCompile(`(?i)licen[sc]e key|Failed to retrieve`)
	uppaalError   = regexp.MustCompile(`\[error\]|is out of range|aborted`)
	uppaalItem    = regexp.MustCompile(`(?m)^State:?\s*\(\s*(\S+)\s*\)\s*\n(.*)$|^Delay: *(\S+)`)
)

func solveUppaal(ctx context.Context, j *job) (verdict.Answer, error) {
	if err := j.write("query.q", "A[] not "+templates.Process+"."+j.Goals[0]+"\n"); err != nil {
		return verdict.Answer{}, err
	}
	out, err := j.run(ctx, nil, "-q", "-s", "-t", "0", "model.xml", "query.q")
	// Which stream has the trace depends on the release.
	both := out.stdout + "\n" + out.stderr
	said := only(uppaalVerdict, both)
	switch {
	case said == nil && uppaalLicence.MatchString(both):
		return verdict.Answer{}, trouble("has no licence" + out.lastWords())
	case err != nil:
		return verdict.Answer{}, err
	case said == nil || uppaalError.MatchString(both):
		return verdict.Answer{}, out.notUnderstood()
	case strings.HasPrefix(said[1], "MAY"):
		return verdict.Answer{}, trouble(`could only answer "maybe"`)
	case said[1] == "is":
		return verdict.Answer{Status: verdict.Holds}, nil
	}
	run := timedRun{job: j}
	for _, item := range uppaalItem.FindAllStringSubmatch(both, -1) {
		if item[3] != "" {
			err = run.wait(item[3])
		} else if item[1] == templates.Process+"."+templates.Scanned {
			err = run.scanned(item[2])
		}
		if err != nil {
			return verdict.Answer{}, err
		}
	}
	return run.answer()
}
