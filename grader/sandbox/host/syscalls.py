"""The seccomp filter: a list of the system calls that arithmetic needs. All others fail."""

import contextlib
import errno
import functools
import tempfile

ALLOWED = """
read write readv writev pread64 pwrite64 lseek close dup dup2 dup3 fsync ftruncate
open openat stat lstat fstat newfstatat statx access faccessat faccessat2 readlink readlinkat
getdents getdents64 getcwd chdir mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2
mmap munmap mremap mprotect madvise brk membarrier
rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack alarm setitimer getitimer pause
futex set_robust_list rseq sched_yield sched_getaffinity restart_syscall exit exit_group
clock_gettime clock_getres gettimeofday time times getrusage nanosleep clock_nanosleep
select pselect6 poll ppoll getrandom uname sysinfo getrlimit
getpid gettid getppid getuid geteuid getgid getegid
"""
CLONE_THREAD = 0x10000
# Not F_SETOWN, which can aim a signal at the grader.
SAFE_FCNTL = F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_DUPFD_CLOEXEC = 0, 1, 2, 3, 1030
SAFE_IOCTL = TCGETS, FIONCLEX, FIOCLEX = 0x5401, 0x5450, 0x5451


@functools.cache
def seccomp_program() -> bytes | None:
    """Returns the compiled filter, or None where libseccomp is missing."""
    try:
        import pyseccomp
    except (ImportError, OSError, RuntimeError):
        return None
    allow, argument = pyseccomp.ALLOW, pyseccomp.Arg
    rules = pyseccomp.SyscallFilter(pyseccomp.ERRNO(errno.EPERM))
    for name in ALLOWED.split():
        with contextlib.suppress(OSError):  # not every architecture has every call
            rules.add_rule(allow, name)
    for command in SAFE_FCNTL:
        rules.add_rule(allow, "fcntl", argument(1, pyseccomp.EQ, command))
    for command in SAFE_IOCTL:
        rules.add_rule(allow, "ioctl", argument(1, pyseccomp.EQ, command))
    rules.add_rule(allow, "prlimit64", argument(2, pyseccomp.EQ, 0))  # read, never set
    rules.add_rule(allow, "clone", argument(0, pyseccomp.MASKED_EQ, CLONE_THREAD, CLONE_THREAD))
    with contextlib.suppress(OSError):  # its flags cannot be inspected; libc then uses clone
        rules.add_rule(pyseccomp.ERRNO(errno.ENOSYS), "clone3")
    with tempfile.TemporaryFile() as file:
        rules.export_bpf(file)
        file.seek(0)
        return file.read()
