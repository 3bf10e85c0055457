package external

import "syscall"

// A group of its own gets no signal from the terminal, so the checker is also told when scanproof is killed.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
