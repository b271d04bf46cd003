"""A small file system that can really be filled. It is mounted in a namespace, which takes no privileges."""

import errno
import os
import shutil
import subprocess
from pathlib import Path

from tests.support.backends import NotInstalledError


class SmallDisk:
    """Only programs that are started through `launcher` see it at `folder`."""

    def __init__(self, folder, megabytes):
        if not (shutil.which("unshare") and shutil.which("nsenter")):
            raise NotInstalledError("A small disk needs Linux's unshare and nsenter")
        folder.mkdir()
        script = f'mount -t tmpfs -o size={megabytes}m tmpfs "$0" && echo mounted && exec cat'
        self._holder = subprocess.Popen(
            ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if (answer := self._holder.stdout.readline().strip()) != "mounted":
            self.close()
            raise NotInstalledError(f"This system does not let a user mount a small disk: {answer}")
        self.folder, pid = folder, self._holder.pid
        self.launcher = ["nsenter", f"--target={pid}", "--user", "--mount", "--preserve-credentials"]
        self.seen_from_here = Path(f"/proc/{pid}/root{folder}")
        self._filler = self.seen_from_here / "filler"

    def fill(self):
        """Takes all that is free, as another program might."""
        with self._filler.open("ab", buffering=0) as file:
            try:
                while True:
                    file.write(bytes(2**16))
            except OSError as error:
                assert error.errno == errno.ENOSPC

    def free(self, size):
        os.truncate(self._filler, max(0, self._filler.stat().st_size - size))

    def close(self):
        self._holder.communicate()
