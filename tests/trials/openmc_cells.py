"""A script that writes to `cells.json` the cell, or 0, in which OpenMC finds each point of its input, for the model in the working folder.

Its argument is the path of OpenMC's shared library. It is a process apart because that library exits on an error.
"""

import ctypes
import json
import sys
from pathlib import Path


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    arguments = (ctypes.c_char_p * 3)(b"openmc", b"--threads", b"1")
    if library.openmc_init(len(arguments), arguments, None):
        sys.exit("OpenMC did not start")
    cells = []
    for point in json.load(sys.stdin):
        index = ctypes.c_int32()
        instance = ctypes.c_int32()
        number = ctypes.c_int32(0)
        if library.openmc_find_cell((ctypes.c_double * 3)(*point), ctypes.byref(index), ctypes.byref(instance)) == 0:
            library.openmc_cell_get_id(index, ctypes.byref(number))
        cells.append(number.value)
    Path("cells.json").write_text(json.dumps(cells))


if __name__ == "__main__":
    main()
