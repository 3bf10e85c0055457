package templates

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
)

// A namer hands out names that are legal in a format, all different, and as near to the program's as they can be.
type namer struct {
	reserved map[string]bool
	// keepsPaths is whether the format has names such as Tank.Level and Log[3].
	keepsPaths bool

	taken    map[string]bool
	prefixes map[string]bool // Tank and Log, which cannot then be names too
	suffixes map[string]int  // the last that was added to a name
}

func newNamer(reserved string, keepsPaths bool) *namer {
	n := &namer{map[string]bool{}, keepsPaths, map[string]bool{}, map[string]bool{}, map[string]int{}}
	for w := range strings.FieldsSeq(reserved) {
		n.reserved[w] = true
	}
	return n
}

var (
	plainPath   = regexp.MustCompile(`^[A-Za-z]\w*(\.[A-Za-z]\w*|\[\d+\])*$`)
	notWordRuns = regexp.MustCompile(`\W+`)
)

func (n *namer) name(wanted string) string {
	base := wanted
	if !n.keepsPaths || !n.isUsablePath(wanted) {
		// NuSMV leaves a name that begins with two underscores out of its traces.
		base = strings.Trim(notWordRuns.ReplaceAllString(strings.ReplaceAll(wanted, "-", "m"), "_"), "_")
		if base == "" || base[0] <= '9' {
			base = "v" + base
		}
	}
	name := base
	for n.reserved[name] || n.taken[name] || n.prefixes[name] {
		n.suffixes[base]++
		name = fmt.Sprintf("%s_%d", strings.NewReplacer("[", "_", "]", "").Replace(base), n.suffixes[base])
	}
	n.taken[name] = true
	for i, r := range name {
		if r == '.' || r == '[' {
			n.prefixes[name[:i]] = true
		}
	}
	return name
}

func (n *namer) isUsablePath(path string) bool {
	if !plainPath.MatchString(path) {
		return false
	}
	for i, r := range path {
		if (r == '.' || r == '[') && n.taken[path[:i]] {
			return false
		}
	}
	for _, part := range notWordRuns.Split(path, -1) {
		if n.reserved[part] {
			return false
		}
	}
	return true
}

// origin words a place in the source for a comment. It gives the file's base name,
// so that a model does not depend on where it was made.
func origin(pos diag.Pos) string {
	if !pos.IsValid() {
		return ""
	}
	return diag.Printable(fmt.Sprintf("%s:%d", filepath.Base(pos.File.Name), pos.Line()))
}

// quoteSite is origin with the statement's text.
func quoteSite(site *ir.Site) string {
	const longest = 100
	if site == nil {
		return ""
	}
	text := []rune(diag.Printable(site.Source()))
	if len(text) > longest {
		text = append(text[:longest], []rune("...")...)
	}
	return origin(site.Pos) + "  " + string(text)
}
