# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Commands, background programs and files."""
import os
import shlex
import shutil
import subprocess

from .ktap import PATIENCE, check, defer, skip, wait_for

TOP = os.path.dirname(os.path.dirname(os.path.dirname(
    os.path.abspath(__file__))))
FIXTURES = f"{TOP}/selftests/fixtures"


def capture(name):
    """The path of a router capture from the Wireshark wiki, whose licence
    keeps it out of this tree; skips the case without it."""
    directory = os.environ.get("RSVP_CAPTURES")
    if not directory or not os.path.exists(path := f"{directory}/{name}"):
        skip(f"{name} is not in $RSVP_CAPTURES")
    return path


def need_program(name):
    return shutil.which(name) or skip(f"{name} is not installed")


def need_root():
    if os.geteuid():
        skip("needs root")


def temp_dir():
    """A directory that goes when the case ends."""
    import tempfile  # slow to load under emulation
    path = tempfile.mkdtemp(prefix="rsvp-diag-")
    defer(shutil.rmtree, path)
    return path


def _words(command):
    if isinstance(command, str):
        return shlex.split(command)
    return [str(word) for word in command]


def run(command, status=0, timeout=3 * PATIENCE, text=True, **options):
    """Run a list of words, or a string of them, without a shell.

    It must exit with status, unless that is None. Returns subprocess.run's
    result, and takes its options.
    """
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run(_words(command), capture_output=True, text=text,
                          timeout=timeout, **options)
    check(status in (None, done.returncode),
          f"{command} exited with {done.returncode}, not {status}:\n"
          f"{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done


class Background:
    """A program that runs until stop(), or until the case ends."""

    def __init__(self, command, **options):
        self._files = [os.memfd_create(name) for name in ("out", "err")]
        options.setdefault("stdin", subprocess.DEVNULL)
        self.process = subprocess.Popen(
            _words(command), stdout=self._files[0], stderr=self._files[1],
            **options)
        defer(self._close)

    def _text(self, fd):
        return os.pread(fd, os.fstat(fd).st_size, 0).decode(errors="replace")

    @property
    def stdout(self):
        return self._text(self._files[0])

    @property
    def stderr(self):
        return self._text(self._files[1])

    def wait_for_output(self, text):
        wait_for(lambda: text in self.stdout or text in self.stderr or
                 self.process.poll() is not None, repr(text))
        output = self.stdout + self.stderr
        check(text in output, f"exited before printing {text!r}:\n{output}")

    def stop(self):
        """Send SIGTERM and return the exit status."""
        self.process.terminate()
        return self.process.wait(PATIENCE)

    def _close(self):
        self.process.kill()
        self.process.wait()
        for fd in self._files:
            os.close(fd)
