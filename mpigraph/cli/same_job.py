"""Refuses ranks that were given different jobs. They would do rank 0's together, and lose the others."""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from mpigraph.cli.job import Job
from mpigraph.errors import InputError
from mpigraph.parallel.team import Team
from mpigraph.parallel.world import WORK_ALONE

_ADVICE = f"Ranks share one job; {WORK_ALONE}"


def check_same_arguments(team: Team, words: Sequence[str]) -> None:
    """Collective. `words` starts with the command's name."""
    own = _without_threads(words)
    first = team.broadcast(own)

    def compare() -> None:
        if own != first:
            theirs, ours = _differences(first, own), _differences(own, first)
            cause = f"rank 0 has {theirs}, and rank {team.rank} has {ours}"
            raise InputError(f"the ranks were given different arguments: {cause}. {_ADVICE}")

    team.everywhere(compare)


def check_same_folder(job: Job, may_have_copies: bool) -> None:
    """Collective. In another folder, the same words name other files.

    If the ranks `may_have_copies` of the input, as on hosts without a shared disk, that is only a warning.
    """
    team, given = job.team, getattr(job.args, "input", None)
    if team.size == 1 or all(Path(name).is_absolute() for name in job.file_names()):
        return
    first = team.broadcast(_working_folder())

    def compare() -> None:
        # A launcher leaves a rank somewhere else if its host lacks the folder, which only rank 0 needs.
        with suppress(OSError):
            if first and not first.samefile(".") and (given is None or Path(given).exists()):
                cause = f"rank 0 is in {first}, and rank {team.rank} in {Path.cwd()}"
                raise InputError(f"the ranks were started in different folders: {cause}. {_ADVICE}")

    try:
        team.everywhere(compare)
    except InputError as doubt:
        if given is not None and not may_have_copies and not Path(given).is_absolute():
            raise
        job.warn(str(doubt))


def warn_of_own_streams(job: Job) -> None:
    """Collective. A shell may give each rank another pipe or file under the same name."""

    def compare() -> None:
        given, output = (getattr(job.args, name, None) or "" for name in ("input", "output"))
        has_input = (given == "-" and _is_file(0)) or (given.startswith("/dev/fd/") and Path(given).exists())
        if not job.team.is_root and (has_input or (output == "-" and _is_file(1))):
            raise InputError(
                f"only rank 0 reads and writes, but rank {job.team.rank} has a stream of its own. {_ADVICE}"
            )

    try:
        job.team.everywhere(compare)
    except InputError as doubt:
        job.warn(str(doubt))


def _is_file(descriptor: int) -> bool:
    with suppress(OSError):
        return stat.S_ISREG(os.fstat(descriptor).st_mode)
    return False


def _working_folder() -> Path | None:
    try:
        return Path.cwd()
    except OSError:  # it has been removed
        return None


def _without_threads(words: Sequence[str]) -> list[str]:
    """Hosts of different sizes may run different numbers of threads."""
    return [
        word
        for before, word in zip(["", *words], words, strict=False)
        if before != "--threads" and word.partition("=")[0] != "--threads"
    ]


def _differences(words: list[str], others: list[str]) -> str:
    """The words that the others lack; or all of them, if there is no such word."""
    return f"`{' '.join([word for word in words if word not in others] or words)}`"
