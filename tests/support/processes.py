"""Looking at the processes that a test started."""

import subprocess

from tests.support.services import program


def _living():
    listing = subprocess.check_output([program("ps"), "-A", "-ww", "-o", "pid=,ppid=,stat=,args="], text=True)
    rows = (line.split(None, 3) for line in listing.splitlines())
    return [
        (int(pid), int(parent), "".join(command)) for pid, parent, state, *command in rows if "Z" not in state
    ]


def descendants(pid):
    """The command line of each process under this one, by id, parents first."""
    rows, found, parents = _living(), {}, [pid]
    while parents:
        generation = {child: command for child, parent, command in rows if parent in parents}
        found |= generation
        parents = list(generation)
    return found


def alive(pids):
    return {pid for pid, _, _ in _living()}.intersection(pids)
