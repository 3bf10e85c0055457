//go:build unix

package external

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runInGroup runs a command, and leaves none of the processes that it started.
func runInGroup(command *exec.Cmd) error {
	killGroup := func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	command.SysProcAttr, command.Cancel = &syscall.SysProcAttr{Setpgid: true}, killGroup
	dieWithParent(command.SysProcAttr)
	// To the kernel the parent is this thread, so that has to last.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := command.Start(); err != nil {
		return err
	}
	defer func() { _ = killGroup() }() // Mostly there is nothing left.
	return command.Wait()
}
