"""Errors pickled by release 1.0.0 name this module."""

from ..base.errors import Error, InputError, UnsupportedError

__all__ = ["Error", "InputError", "UnsupportedError"]
