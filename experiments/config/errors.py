"""The error that ends a command."""

from hydra.errors import CompactHydraException


class CommandError(CompactHydraException):
    """Ends a command with a message and no traceback, also from inside Hydra."""
