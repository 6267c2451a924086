"""gmsh_peer.py SIZE ALGORITHM: mesh the benchmark's cube, and print the tetrahedra and seconds."""

import os
import sys
import time

import gmsh


def mesh(size: float, algorithm: int) -> tuple[int, float]:
    gmsh.initialize()
    options = {
        "General.Terminal": 0,
        "General.NumThreads": os.cpu_count(),
        "Mesh.Algorithm3D": algorithm,
        "Mesh.MeshSizeMin": size,
        "Mesh.MeshSizeMax": size,
    }
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    shapes = gmsh.model.occ
    spheres = [shapes.addSphere(0.3, 0.3, 0.4, 0.2), shapes.addSphere(0.7, 0.7, 0.6, 0.22)]
    shapes.fragment([(3, shapes.addBox(0, 0, 0, 1, 1, 1))], [(3, tag) for tag in spheres])
    shapes.synchronize()
    start = time.perf_counter()
    gmsh.model.mesh.generate(3)
    seconds = time.perf_counter() - start
    return len(gmsh.model.mesh.getElementsByType(4)[0]), seconds


print(*mesh(float(sys.argv[1]), int(sys.argv[2])))
