"""Measures of cells whose nodes are in the order of Gmsh and Exodus."""

import numpy as np

# By the count of nodes: the sides in Exodus's numbering, anticlockwise from outside.
SIDES = {
    4: ["013", "123", "032", "021"],
    5: ["014", "124", "234", "043", "0321"],
    6: ["0143", "1254", "0352", "021", "345"],
    8: ["0154", "1265", "2376", "0473", "0321", "4567"],
}


def sides(cell):
    return [[cell[int(corner)] for corner in side] for side in SIDES[len(cell)]]


def fan(face):
    return [(face[0], b, c) for b, c in zip(face[1:], face[2:])]


def enclosed(triangles):
    """The volume within triangles of points, which is negative if they face inward."""
    triangles = np.asarray(triangles)
    return np.linalg.det(triangles - triangles[0, 0]).sum() / 6


def volume(points, cell):
    return enclosed(points[np.array([part for side in sides(cell) for part in fan(side)])])


def vector_area(points, face):
    a, b, c = points[np.array(fan(face))].transpose(1, 0, 2)
    return np.cross(b - a, c - a).sum(axis=0) / 2
