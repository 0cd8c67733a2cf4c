"""The errors and warnings that Linkwright raises on purpose, and how to tell a lack of memory."""

from collections.abc import Iterable
from errno import ENOMEM

OUT_OF_MEMORY = "ran out of memory; allow more memory, or use a smaller instance or fewer --threads"

# As Python and Rust say it of a thread's stack, then the loader of compiled modules, expat and C++.
# Last, what Python says when it had no memory left even for a MemoryError.
_SIGNS_OF_NO_MEMORY = (
    "can't start new thread",
    "can't allocate",
    "(os error 11)",
    "(os error 12)",
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "out of memory",
    "bad_alloc",
    "error return without exception set",
    "returned null without setting an exception",
)


class LinkwrightError(Exception):
    """Base of every error that Linkwright raises on purpose."""


class InputError(LinkwrightError, ValueError):
    """A file, instance or setting is wrong. Each of `problems` names a place and a cause."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(self.problems))


class UnsupportedError(LinkwrightError):
    """The input is sound, but the chosen method or reader cannot take it."""


class OutputError(LinkwrightError):
    """A file cannot be written. An earlier file of that name is left as it was.

    If several cannot, each has a message in `args`.
    """

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InputWarning(UserWarning):
    """The input was read, but something in it deserves a look."""


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Whether this error, or one that it was raised for, comes from a lack of memory."""
    while error is not None:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == ENOMEM):
            return True
        # Ours quote the user's text, and so does one that names a file.
        may_quote = isinstance(error, LinkwrightError | ValueError) or getattr(error, "filename", None)
        if not may_quote and any(sign in str(error).lower() for sign in _SIGNS_OF_NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False
