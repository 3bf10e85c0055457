package logix

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// hostPrefix begins the names that Logix makes up for the bytes that hold BOOL members.
const hostPrefix = "ZZZZZZZZZZ"

var atomic = func() (types table[*dataType]) {
	types.add(&dataType{named: named{name: "BOOL"}, bits: 1})
	for i, name := range []string{"SINT", "INT", "DINT", "LINT"} {
		types.add(&dataType{named: named{name: name}, bits: 8 << i})
		types.add(&dataType{named: named{name: "U" + name}, bits: 8 << i})
	}
	for _, name := range []string{"REAL", "LREAL", "STRING"} {
		types.add(&dataType{named: named{name: name}, refusal: name})
	}
	return types
}()

var boolType, dintType = atomic.find("BOOL"), atomic.find("DINT")

// predefined has the structures that instructions work on, in the order of their storage.
var predefined = func() (types table[*dataType]) {
	add := func(name, library, flags, words string) {
		t := &dataType{named: named{name: name}, library: library}
		t.members.add(&tag{named: named{name: hostPrefix}, typeName: "DINT", hidden: true})
		for i, flag := range strings.Fields(flags) {
			t.members.add(&tag{named: named{name: flag}, typeName: "BOOL", host: hostPrefix, bit: 31 - i})
		}
		for word := range strings.FieldsSeq(words) {
			member, typeName, _ := strings.Cut(word, ":")
			t.members.add(&tag{named: named{name: member}, typeName: typeName})
		}
		types.add(t)
	}
	add("TIMER", "TIMER_DINT", "EN TT DN", "PRE:DINT ACC:DINT")
	add("COUNTER", "COUNTER_DINT", "CU CD DN OV UN", "PRE:DINT ACC:DINT")
	add("CONTROL", "", "EN EU DN EM ER UL IN FD", "LEN:DINT POS:DINT")
	add("MESSAGE", "", "EN EW ST DN ER TO EN_CC", "ERR:INT EXERR:DINT REQ_LEN:INT DN_LEN:INT")
	return types
}()

// isPadding reports whether a member only holds bits, which are then BOOLs of their own.
func (m *tag) isPadding() bool { return m != nil && m.hidden && strings.HasPrefix(m.name, hostPrefix) }

// typeOf returns the type of a tag that is no alias, or of its elements.
func (b *builder) typeOf(t *tag) *dataType {
	if t.refusal != "" {
		return &dataType{refusal: t.refusal}
	}
	name := t.typeName
	if known := cmp.Or(atomic.find(name), predefined.find(name), b.types.find(name), b.addOnTypes.find(name), b.seenTypes.find(name)); known != nil {
		return known
	}
	return &dataType{refusal: fmt.Sprintf("the type of %s (%s), which the export does not declare,", t.name, cmp.Or(name, "not given"))}
}

// typeSyntax returns the type of a tag, and declares the structure that it names.
func (b *builder) typeSyntax(t *tag, at ast.At) ast.Type {
	element := b.typeOf(t)
	if element.refusal != "" {
		return &ast.Unsupported{Node: at.Node(), What: element.refusal}
	}
	if element.bits == 0 && element.library == "" && element.addOn == nil && !b.declared[element] {
		b.declared[element] = true
		b.declareStructure(element, ast.At(cmp.Or(element.span, diag.Span(at))))
	}
	return arrayOf(at, t.dims, at.Name(cmp.Or(element.library, element.name)))
}

func arrayOf(at ast.At, dims []int, element ast.Type) ast.Type {
	if dims == nil {
		return element
	}
	array := &ast.Array{Node: at.Node(), Elem: element}
	for _, length := range dims {
		array.Dims = append(array.Dims, ast.Range{Low: at.Int(0), High: at.Int(int64(length - 1))})
	}
	return array
}

func (b *builder) declareStructure(t *dataType, at ast.At) {
	structure := &ast.Struct{Node: at.Node()}
	for _, m := range t.members.list {
		at := ast.At(cmp.Or(m.span, diag.Span(at)))
		decl := &ast.VarDecl{Name: at.Name(m.name), Lazy: true}
		switch host := t.members.find(m.host); {
		case m.isPadding():
			continue
		case m.host == "" || host.isPadding():
			decl.Type = b.typeSyntax(m, at)
		case host == nil || host.host != "" || m.bit > 63:
			decl.Type = &ast.Unsupported{Node: at.Node(), What: "a bit that no member holds"}
		default:
			decl.Alias = bitOf(at, at.Name(m.host), m.bit)
		}
		structure.Members = append(structure.Members, decl)
	}
	b.unit.Types = append(b.unit.Types, &ast.TypeDecl{Name: at.Name(t.name), Type: structure})
}

func bitOf(at ast.At, word ast.Expr, n int) ast.Expr {
	return &ast.Part{Node: at.Node(), X: word, Bits: 1, N: n}
}

// wrap returns the number that the low bits of n are in an integer type.
func (t *dataType) wrap(n *big.Int) *big.Int {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(t.bits))
	n = new(big.Int).Mod(n, modulus)
	if t.name[0] != 'U' && n.BitLen() == t.bits {
		n.Sub(n, modulus)
	}
	return n
}
