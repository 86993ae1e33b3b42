"""The only program that imports python-form. `link.py` runs it as a script, in a process group of its own.

python-form forks, writes to `sys.__stdout__`, has no time-out, spins when FORM dies, and carries on with the
caller's program when the fork cannot start FORM. None of that can harm a process that has one thread and no other
task. This one also outlives a parent that is killed, and then removes FORM and the temporary folder.

    host.py PARENT_PID PYTHON_FORM_FOLDER TEMPORARY_FOLDER LIBRARY_FOLDER SETTINGS FORM_COMMAND...

The parent is told "folder" when the folder is there, then "done" for each line that it sends, which asks for
program.frm to be run. Any other line is the reason for a failure. FORM's messages and results go straight to the
parent through two named pipes, so python-form's reader never sees them and a full disk cannot cut them short.
"""

import os
import signal
import sys

PROGRAM, OUTPUT, LOG = "program.frm", "output", "log"
END_MARK = "pyform-end-of-output"
_PARENT_CHECK_SECONDS = 0.2
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGCHLD)

# python-form waits for one line on FORM's standard output. The shell supplies it, hands the real output to the log,
# and adds FORM's exit status, which python-form drops. The command is passed as arguments and is never parsed.
_WRAPPER = ("/bin/sh", "-c", f'echo; exec >{LOG} 2>&1; "$@"; echo "exit status $?"', "sh")

# The .sort makes FORM stop if the preprocessor has met an error since the last one.
_REQUEST = f"""
#redefine OUTPUT "{OUTPUT}"
#include- {PROGRAM}
.sort:end of program;
#write <{OUTPUT}> "%s",{END_MARK}
#close <{OUTPUT}>
"""


class _Stop(BaseException):
    """FORM has ended, or the parent is gone or wants us to stop."""


def _ignore_signals() -> None:
    for number in (*_STOP_SIGNALS, signal.SIGALRM):
        signal.signal(number, lambda *_: None)


def _stop(*_: object) -> None:
    _ignore_signals()
    raise _Stop


def _watch_parent(parent: int) -> None:
    """From now on, _Stop is raised on a signal to stop, when FORM ends, and when the parent is gone."""
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)

    def check_parent(*_: object) -> None:
        if os.getppid() != parent:
            _stop()

    signal.signal(signal.SIGALRM, check_parent)
    signal.setitimer(signal.ITIMER_REAL, _PARENT_CHECK_SECONDS, _PARENT_CHECK_SECONDS)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())


def _prepare_folder(folder: str, library: str, settings: str) -> None:
    """FORM sees only short relative names, whatever characters the real paths hold."""
    os.mkdir(folder, 0o700)
    os.chdir(folder)
    os.symlink(library, "library")
    os.mkfifo(OUTPUT)
    os.mkfifo(LOG)
    with open("form.set", "w") as file:
        file.write(settings)


def _serve(requests: int, replies: int, command: list[str]) -> None:
    """Starts FORM, and has it run the program once for each request, until the parent closes the pipe."""
    import pkgutil
    from importlib.util import find_spec

    if not hasattr(pkgutil, "get_loader"):  # python-form calls it, and Python 3.14 has dropped it
        vars(pkgutil)["get_loader"] = lambda name: getattr(find_spec(name), "loader", None)
    import form

    host = os.getpid()
    os.register_at_fork(after_in_child=lambda: _leave_parent(requests, replies))
    try:
        link = form.open([*_WRAPPER, *command, "-S", "form.set", "-I", "library", "-t", ".", "-ts", "."])
    finally:
        if os.getpid() != host:
            os._exit(1)
    try:
        link.write(f'#define OUTPUT "{OUTPUT}"')
        while os.read(requests, 1):
            link.write(_REQUEST)
            link.read("`OUTPUT'")
            os.write(replies, b"done\n")
    finally:
        _ignore_signals()
        link.kill()


def _leave_parent(requests: int, replies: int) -> None:
    """In python-form's fork, which only waits for FORM."""
    _ignore_signals()
    os.close(requests)
    os.close(replies)


def main(parent: str, python_form: str, folder: str, library: str, settings: str, *command: str) -> None:
    """Serves the parent. However that ends, it removes the folder and kills its own process group, FORM included."""
    requests, replies = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    sys.path.append(python_form)
    try:
        try:
            _watch_parent(int(parent))
            _prepare_folder(folder, library, settings)
            os.write(replies, b"folder\n")
            _serve(requests, replies, list(command))
        except Exception as error:
            _ignore_signals()
            os.write(replies, f"{error}\n".encode(errors="replace"))
    finally:
        _ignore_signals()
        import shutil

        shutil.rmtree(folder, ignore_errors=True)
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(*sys.argv[1:])
