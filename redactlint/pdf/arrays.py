"""NumPy, loaded on first use. Importing it would be a sixth of the time for a plain page, which never needs it."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

__all__ = ["np"]

if TYPE_CHECKING:
    import numpy as np
else:

    class _Unloaded:
        def __getattr__(self, name: str) -> object:
            setattr(self, name, found := getattr(importlib.import_module("numpy"), name))
            return found

    np = _Unloaded()
