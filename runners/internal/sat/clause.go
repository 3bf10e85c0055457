package sat

import (
	"cmp"
	"slices"
)

// A ref is where a clause starts in the arena.
type ref uint32

const noRef ref = 0

// An arena holds all clauses in one slice with no pointers, which the garbage collector need not scan.
// A clause is its length, its quality, and then its literals.
type arena struct{ words []Lit }

const (
	headerSize = 2
	// usedFlag marks, in the quality word, a clause that took part in a conflict
	// since the last reduction. The rest of that word is its glue.
	usedFlag = 1 << 31
)

func (a *arena) allocate(lits []Lit, glue int) ref {
	c := ref(len(a.words))
	a.words = append(append(a.words, Lit(len(lits)), Lit(glue)), lits...)
	return c
}

func (a *arena) lits(c ref) []Lit { return a.words[c+headerSize:][:a.words[c]] }
func (a *arena) glue(c ref) int   { return int(a.words[c+1] &^ usedFlag) }
func (a *arena) used(c ref) bool  { return a.words[c+1]&usedFlag != 0 }
func (a *arena) use(c ref)        { a.words[c+1] |= usedFlag }

// A watcher saves a visit to its clause if the blocker, another literal of it, is true.
type watcher struct {
	tagged  uint32 // twice the ref, plus one for a clause of two literals
	blocker Lit
}

func (w watcher) clause() ref  { return ref(w.tagged >> 1) }
func (w watcher) binary() bool { return w.tagged&1 != 0 }

func (s *Solver) watch(c ref) {
	lits, tagged := s.lits(c), uint32(c)<<1
	if len(lits) == 2 {
		tagged++
	}
	s.watches[lits[0]] = append(s.watches[lits[0]], watcher{tagged, lits[1]})
	s.watches[lits[1]] = append(s.watches[lits[1]], watcher{tagged, lits[0]})
}

// reduce forgets the worse half of the learnt clauses, but keeps those of low glue.
func (s *Solver) reduce() {
	const alwaysKept, keptWhileUsed, growth = 2, 6, 300
	rank := func(c ref) int {
		if glue := s.glue(c); glue > alwaysKept && (glue > keptWhileUsed || !s.used(c)) {
			return glue
		}
		return 0
	}
	// Stable, and newest first, so that of equals the old ones go.
	slices.Reverse(s.learnts)
	slices.SortStableFunc(s.learnts, func(a, b ref) int { return cmp.Compare(rank(a), rank(b)) })
	keep := len(s.learnts) / 2
	for keep < len(s.learnts) && rank(s.learnts[keep]) == 0 {
		keep++
	}
	s.learnts = s.learnts[:keep]
	slices.Sort(s.learnts)
	s.maxLearnts = max(s.maxLearnts, keep+keep/2) + growth
	s.backtrack(0)
	s.sweep()
}

// sweepIfDue removes the clauses that new units satisfy, once the solver has done enough work to pay for it.
func (s *Solver) sweepIfDue() {
	if len(s.trail) > s.swept && s.propagated > 4*len(s.words) && !s.contradictory {
		s.sweep()
	}
}

// sweep rebuilds the arena and the watches at level 0, without what that level decides.
func (s *Solver) sweep() {
	old := s.arena
	s.words = make([]Lit, 1, len(old.words))
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	for _, l := range s.trail {
		s.assigned[l.variable()].reason = noRef
	}
	move := func(list []ref) []ref {
		kept := list[:0]
		for _, c := range list {
			lits := old.lits(c)
			if !slices.ContainsFunc(lits, s.Value) {
				moved := s.allocate(slices.DeleteFunc(lits, func(l Lit) bool { return s.values[l] == isFalse }), old.glue(c))
				s.watch(moved)
				kept = append(kept, moved)
			}
		}
		return kept
	}
	s.originals, s.learnts = move(s.originals), move(s.learnts)
	s.swept, s.propagated = len(s.trail), 0
}
