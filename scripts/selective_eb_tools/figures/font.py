"""matplotlib's own font without its tables of ligatures and accents, which our figures never use.

For every PDF, matplotlib would parse those tables again. That takes a third of a figure's time.
"""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import matplotlib
from fontTools.ttLib import TTFont
from matplotlib.font_manager import FontEntry, fontManager

_FAMILY = "DejaVu Sans Plain"
_FILES = {400: "DejaVuSans.ttf", 700: "DejaVuSans-Bold.ttf"}  # by weight


@cache
def plain_family() -> str:
    """Register the font with matplotlib, and return its name."""
    folder = Path(tempfile.mkdtemp(prefix="selective-eb-font-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for weight, name in _FILES.items():
        original = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
        with TTFont(original, recalcTimestamp=False) as font:
            for table in {"GPOS", "GSUB", "GDEF", "MATH"} & set(font.keys()):
                del font[table]
            font.save(folder / name)
        entry = FontEntry(fname=str(folder / name), name=_FAMILY, weight=weight, size="scalable")
        fontManager.ttflist.append(entry)
    return _FAMILY
