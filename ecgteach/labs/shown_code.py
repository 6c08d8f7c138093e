"""The Python behind a lab's Code button."""

import re

# The import that a lab's code needs, by the name that it uses.
_IMPORTS = {
    "np": "import numpy as np",
    "pywt": "import pywt",
    **{
        name: f"from scipy import {name}"
        for name in ("fft", "interpolate", "linalg", "ndimage", "optimize", "signal", "special")
    },
    "ecgteach": "import ecgteach",
}


def with_imports(lines: list[str]) -> str:
    """Return the lines as a program, under the imports that they need."""
    body = "\n".join(lines)
    used = set(re.findall(r"(?<![\w.])(\w+)\.", body))
    imports = "\n".join(line for name, line in _IMPORTS.items() if name in used)
    return f"{imports}\n\n{body}".strip()
