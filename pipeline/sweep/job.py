"""What is sent to a worker, and what comes back. Both travel as bytes, which a Dask scheduler passes on unopened."""

import logging
import pickle
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from typing import TYPE_CHECKING

from ..support.errors import FibreplanError
from ..support.report import Report, log

if TYPE_CHECKING:
    from ..config import Config
    from ..export.design import Design
    from ..model.attached import Attached


@dataclass(frozen=True)
class Failure:
    reason: str
    exit_status: int = 1

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        if isinstance(error, FibreplanError):
            return cls(str(error), error.exit_status)
        if isinstance(error, MemoryError):
            return cls("It ran out of memory. Use fewer workers.")
        return cls(f"Unexpected {type(error).__name__}: {error}")


class WorkersLostError(FibreplanError):
    """No more scenarios can be run."""


# A runner draws each job only when a worker is free, and gives the answers as they come. Both go by scenario name.
Jobs = Iterator[tuple[str, bytes]]
Answers = Generator[tuple[str, bytes | Failure], None, None]
Runner = Callable[[Jobs], Answers]

_SILENT = logging.NullHandler()


def pack(attached: "Attached", config: "Config", report: Report) -> bytes:
    return pickle.dumps((version("fibreplan"), pickle.dumps((attached, config, report))))


def unpack(answer: bytes | Failure) -> "Design | Failure":
    try:
        return answer if isinstance(answer, Failure) else pickle.loads(answer)
    except Exception as error:
        return Failure(f"Its design cannot be read here ({error}). Install the same packages on the workers.")


def work(job: bytes) -> bytes | Failure:
    """Runs on a worker, and touches none of the user's files."""
    log.addHandler(_SILENT)  # the warnings return in the summary
    try:
        from ..plan import finish

        wanted, arguments = pickle.loads(job)
        if wanted != (installed := version("fibreplan")):
            return Failure(f"Its worker has Fibreplan {installed}. Install {wanted} there.")
        return pickle.dumps(finish(*pickle.loads(arguments)))
    except Exception as error:
        return Failure.of(error)
