//go:build unix && !linux

package external

import "syscall"

// Only Linux can tell a process of its parent's death.
func dieWithParent(*syscall.SysProcAttr) {}
