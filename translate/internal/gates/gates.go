// Package gates reads a gate listing.
package gates

import (
	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// Parse reads all the files of a project.
func Parse(files []*diag.File, _ *project.Project) (*ast.Unit, error) {
	return nil, diag.Errorf(files[0].At(0), "a gate listing is not supported")
}
