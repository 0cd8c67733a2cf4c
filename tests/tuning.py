"""Changes a method's frozen settings for the length of a test."""

from contextlib import contextmanager

from msgspec.structs import force_setattr


@contextmanager
def tuned(record, **fields):
    before = {name: getattr(record, name) for name in fields}
    try:
        for name, value in fields.items():
            force_setattr(record, name, value)
        yield
    finally:
        for name, value in before.items():
            force_setattr(record, name, value)
