package external

import (
	"os/exec"
	"strconv"
)

// runInGroup runs a command. If that is cancelled, the processes that it started end too.
func runInGroup(command *exec.Cmd) error {
	command.Cancel = func() error {
		if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(command.Process.Pid)).Run() != nil {
			return command.Process.Kill()
		}
		return nil
	}
	return command.Run()
}
