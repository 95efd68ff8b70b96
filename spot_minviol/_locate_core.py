"""Python started in a checkout finds the sources there, but the compiled core only in the installed copy."""

import os
import sys
from importlib import import_module

try:
    import_module("._core", __package__)
except ModuleNotFoundError:
    sys.modules[__package__].__path__.extend(os.path.join(folder, __package__) for folder in sys.path)
    try:
        import_module("._core", __package__)
    except ModuleNotFoundError:
        raise ImportError("the core of spot_minviol is not built: run `pip install .` first") from None
