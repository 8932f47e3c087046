//go:build unix

package main

import (
	"os"
	"syscall"
)

// ownGroup makes a worker lead a process group, which the runs that it forks then join.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// killGroup kills a worker with its runs. One that lived on would hold the worker's log open.
func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
