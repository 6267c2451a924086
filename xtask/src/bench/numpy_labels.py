"""Prints the median seconds that the installed module takes to label the points of a raw file: DECK POINTS."""

import statistics
import sys
import timeit

import numpy as np
import regionc

deck, points = regionc.open(sys.argv[1]), np.fromfile(sys.argv[2]).reshape(-1, 3)
print(statistics.median(timeit.repeat(lambda: deck.region_labels(points), number=1, repeat=15)))
