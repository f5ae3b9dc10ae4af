"""What a config asks for: a run's settings, the code that its targets name, and its figures."""

from .errors import CommandError
from .figures import FigureSpec
from .hashing import digest
from .percentages import from_percentage
from .settings import GROUPS, SETTINGS, Spec
from .targets import build, import_from
from .unread_keys import check_keys
from .versions import code_version

__all__ = [
    "GROUPS",
    "SETTINGS",
    "CommandError",
    "FigureSpec",
    "Spec",
    "build",
    "check_keys",
    "code_version",
    "digest",
    "from_percentage",
    "import_from",
]
