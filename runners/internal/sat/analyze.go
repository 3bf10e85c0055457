package sat

type mark uint8

const (
	unmarked  mark = iota
	inClause       // in the clause being learnt, or implied by it
	essential      // known not to be implied by it
)

// analysis is the scratch memory of conflict analysis.
type analysis struct {
	marks  []mark // by variable
	marked []int
	learnt []Lit
	stamps []int // by level: the last conflict whose clause had a literal there
	stamp  int
}

func (s *Solver) mark(v int, m mark) {
	s.marks[v] = m
	s.marked = append(s.marked, v)
}

func (s *Solver) unmarkAll() {
	for _, v := range s.marked {
		s.marks[v] = unmarked
	}
	s.marked = s.marked[:0]
}

// learn adds the first-UIP clause of a conflict, goes back to where that clause
// is unit, and assigns its literal.
func (s *Solver) learn(conflict ref) {
	s.resolve(conflict)
	glue := s.stampLevels()
	kept := s.learnt[:1]
	for _, l := range s.learnt[1:] {
		if !s.implied(l.variable(), 0) {
			kept = append(kept, l)
		}
	}
	s.unmarkAll()
	s.order.decay()
	s.restarts.record(glue)

	if len(kept) == 1 {
		s.backtrack(0)
		s.assign(kept[0], noRef)
		return
	}
	for i, l := range kept[2:] {
		if s.levelOf(l) > s.levelOf(kept[1]) {
			kept[1], kept[i+2] = l, kept[1]
		}
	}
	s.backtrack(int(s.levelOf(kept[1])))
	c := s.allocate(kept, glue)
	s.learnts = append(s.learnts, c)
	s.watch(c)
	s.assign(kept[0], c)
}

func (s *Solver) levelOf(l Lit) int32 { return s.assigned[l.variable()].level }

// resolve leaves in s.learnt a clause whose first literal is its only one of the current level.
func (s *Solver) resolve(c ref) {
	s.learnt = append(s.learnt[:0], 0)
	level, open := int32(len(s.levels)), 0
	for i := len(s.trail); ; {
		s.use(c)
		for _, l := range s.lits(c) {
			v := l.variable()
			if s.marks[v] != unmarked || s.levelOf(l) == 0 {
				continue
			}
			s.mark(v, inClause)
			s.order.bump(v)
			if s.levelOf(l) == level {
				open++
			} else {
				s.learnt = append(s.learnt, l)
			}
		}
		for i--; s.marks[s.trail[i].variable()] == unmarked; {
			i--
		}
		if open--; open == 0 {
			s.learnt[0] = s.trail[i].Not()
			return
		}
		c = s.assigned[s.trail[i].variable()].reason
	}
}

// stampLevels returns the number of decision levels in the learnt clause: its glue.
func (s *Solver) stampLevels() (glue int) {
	for len(s.stamps) <= len(s.levels) {
		s.stamps = append(s.stamps, 0)
	}
	s.stamp++
	for _, l := range s.learnt {
		if level := s.levelOf(l); s.stamps[level] != s.stamp {
			s.stamps[level] = s.stamp
			glue++
		}
	}
	return glue
}

// implied reports whether a variable's value follows from other literals of the learnt clause.
func (s *Solver) implied(v, depth int) bool {
	const maxDepth = 200
	a := s.assigned[v]
	if a.reason == noRef || s.stamps[a.level] != s.stamp || depth > maxDepth {
		return false
	}
	for _, l := range s.lits(a.reason) {
		switch u := l.variable(); {
		case u == v || s.marks[u] == inClause || s.levelOf(l) == 0:
		case s.marks[u] == essential:
			return false
		case s.implied(u, depth+1):
			s.mark(u, inClause)
		default:
			s.mark(u, essential)
			return false
		}
	}
	return true
}

// explain records the assumptions that together make a further one false.
func (s *Solver) explain(assumption Lit) {
	fail := func(l Lit) { s.failed[l], s.failedList = true, append(s.failedList, l) }
	if fail(assumption); s.levelOf(assumption) == 0 {
		return
	}
	s.mark(assumption.variable(), inClause)
	for i := len(s.trail) - 1; i >= s.levels[0]; i-- {
		l := s.trail[i]
		if s.marks[l.variable()] == unmarked {
			continue
		}
		reason := s.assigned[l.variable()].reason
		if reason == noRef {
			fail(l)
			continue
		}
		for _, cause := range s.lits(reason) {
			if s.marks[cause.variable()] == unmarked && s.levelOf(cause) > 0 {
				s.mark(cause.variable(), inClause)
			}
		}
	}
	s.unmarkAll()
}
