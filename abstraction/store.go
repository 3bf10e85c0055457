package abstraction

import "github.com/scanproof/scanproof/internal/model"

const (
	fanBits = 4
	fanOut  = 1 << fanBits
)

// A store maps variable IDs to terms. It is a trie that copies on write, so
// that a branch costs what it changes and not what the program declares.
type store struct {
	root  *node
	shift int // of the root's digit
	owner *owner
}

type node struct {
	owner    *owner // the one store that may change it in place
	children [fanOut]*node
	terms    [fanOut]*model.Term
}

// An owner is only an identity, and has a size so that each has its own address.
type owner struct{ _ byte }

func newStore(size int) store {
	s := store{owner: &owner{}}
	for size > fanOut<<s.shift {
		s.shift += fanBits
	}
	return s
}

// fork returns a store that starts equal to s.
func (s *store) fork() store {
	s.owner = &owner{}
	return store{s.root, s.shift, &owner{}}
}

func (s *store) get(id int) *model.Term {
	n := s.root
	for shift := s.shift; shift > 0; shift -= fanBits {
		n = n.children[id>>shift%fanOut]
	}
	return n.terms[id%fanOut]
}

func (s *store) set(id int, t *model.Term) {
	at := &s.root
	for shift := s.shift; ; shift -= fanBits {
		n := s.own(at)
		if shift == 0 {
			n.terms[id%fanOut] = t
			return
		}
		at = &n.children[id>>shift%fanOut]
	}
}

func (s *store) own(at **node) *node {
	if n := *at; n == nil || n.owner != s.owner {
		copied := &node{}
		if n != nil {
			*copied = *n
		}
		copied.owner, *at = s.owner, copied
	}
	return *at
}

// merge replaces each term of s that differs in other with what join makes of the two.
func (s *store) merge(other store, join func(id int, mine, theirs *model.Term) *model.Term) {
	s.mergeNode(&s.root, other.root, 0, s.shift, join)
}

func (s *store) mergeNode(at **node, theirs *node, prefix, shift int, join func(int, *model.Term, *model.Term) *model.Term) {
	if *at == theirs {
		return
	}
	mine := s.own(at)
	for i := range fanOut {
		if id := prefix<<fanBits | i; shift > 0 {
			s.mergeNode(&mine.children[i], theirs.children[i], id, shift-fanBits, join)
		} else if mine.terms[i] != theirs.terms[i] {
			mine.terms[i] = join(id, mine.terms[i], theirs.terms[i])
		}
	}
}
