package sat

// order picks decisions: the variable most active in recent conflicts, with the
// value that it last had. Every unassigned variable is in its heap.
type order struct {
	heap      []int32
	position  []int32 // by variable; absent if it is not in the heap
	activity  []float64
	phase     []Lit
	increment float64
}

const absent = -1

func (o *order) add(v int) {
	o.position, o.activity, o.phase = append(o.position, absent), append(o.activity, 0), append(o.phase, 0)
	o.release(Lit(2 * v).Not())
}

// release makes the variable of a literal, which is being unassigned, a candidate again.
func (o *order) release(l Lit) {
	v := l.variable()
	if o.phase[v] = l; o.position[v] == absent {
		o.heap = append(o.heap, int32(v))
		o.siftUp(int32(v), int32(len(o.heap)-1))
	}
}

func (o *order) bump(v int) {
	const ceiling = 1e100
	if o.activity[v] += o.increment; o.activity[v] > ceiling {
		for i := range o.activity {
			o.activity[i] /= ceiling
		}
		o.increment /= ceiling
	}
	if o.position[v] != absent {
		o.siftUp(int32(v), o.position[v])
	}
}

func (o *order) decay() { o.increment /= 0.95 }

// next returns the next decision. Some variable must be unassigned.
func (o *order) next(values []truth) Lit {
	for {
		top, last := o.heap[0], o.heap[len(o.heap)-1]
		o.heap, o.position[top] = o.heap[:len(o.heap)-1], absent
		if last != top {
			o.siftDown(last)
		}
		if l := o.phase[top]; values[l] == isUnset {
			return l
		}
	}
}

func (o *order) put(v, at int32) { o.heap[at], o.position[v] = v, at }

func (o *order) siftUp(v, at int32) {
	for at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[v] {
		o.put(o.heap[(at-1)/2], at)
		at = (at - 1) / 2
	}
	o.put(v, at)
}

func (o *order) siftDown(v int32) {
	at, size := int32(0), int32(len(o.heap))
	for child := int32(1); child < size; child = 2*at + 1 {
		if child+1 < size && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[v] {
			break
		}
		o.put(o.heap[child], at)
		at = child
	}
	o.put(v, at)
}

// restarts asks for one when recent clauses have been worse than usual, as Glucose does.
type restarts struct {
	recent, usual    float64 // moving averages of glue
	conflicts, since int
}

func (r *restarts) record(glue int) {
	r.conflicts++
	r.since++
	r.recent += (float64(glue) - r.recent) / float64(min(r.conflicts, 32))
	r.usual += (float64(glue) - r.usual) / float64(min(r.conflicts, 8192))
}

func (r *restarts) due() bool {
	const leastConflicts, margin = 50, 1.1
	if r.since < leastConflicts || r.recent < margin*r.usual {
		return false
	}
	r.since = 0
	return true
}
