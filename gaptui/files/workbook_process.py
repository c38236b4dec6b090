"""Run as a program: reads a workbook from standard input, and pickles its cells to the output.

The reader is Rust. A panic there prints past Python, and too large a sheet ends the process, so it
has a process of its own. It imports nothing of gaptui, and so starts quickly.
"""

import pickle
import sys
from io import BytesIO

from python_calamine import CalamineWorkbook

_FREE_CELLS = 4_000_000  # beyond these, a sheet may span 20 cells for each byte of the file


def _sheets(data: bytes) -> object:
    """Each sheet's name and rows, or else the reason why not."""
    book, found = CalamineWorkbook.from_filelike(BytesIO(data)), []
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        rows, columns = sheet.end or (0, 0)
        if (rows + 1) * (columns + 1) > max(_FREE_CELLS, 20 * len(data)):
            return f"sheet '{name}' is nearly empty, but has a cell in row {rows + 1}"
        found.append((name, sheet.to_python(skip_empty_area=False)))
    return found


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        most = resource.getrlimit(resource.RLIMIT_AS)[1]
        limit = int(sys.argv[1]) if most == resource.RLIM_INFINITY else min(most, int(sys.argv[1]))
        resource.setrlimit(resource.RLIMIT_AS, (limit, most))
    try:
        result = _sheets(sys.stdin.buffer.read())
    except Exception as error:  # a panic is not one, and ends the process
        result = str(error) or "it is too large"
    pickle.dump(result, sys.stdout.buffer)
