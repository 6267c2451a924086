"""Decks label points and meshes in Dask's worker processes."""

import os
import subprocess
import sys
from pathlib import Path

import dask.array as da
import meshio
import numpy as np
import regionc
from dask.distributed import Client

BALL = "surface / ball / reflect / sphere / .5,.5,.5 / .4\nregion / inside / le ball\n"


def test_two_worker_processes_label_a_chunked_array():
    points = np.random.default_rng(1).random((100_000, 3))
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
        chunks = da.from_array(points, chunks=(10_000, 3))
        labels = chunks.map_blocks(regionc.parse(BALL).region_labels, drop_axis=1, meta=np.empty(0, np.uint32)).compute()
    np.testing.assert_array_equal(labels, np.linalg.norm(points - 0.5, axis=1) <= 0.4)


def test_the_manual_labels_the_pieces_of_a_mesh_side_by_side(examples):
    """Each cell of a mesh that follows the surfaces gets back the region that it was made for."""
    mesh = regionc.open("decks/sliced-ball.lgi").mesh(0.15)
    pieces = np.array_split(np.argsort(mesh.points[mesh.cells[:, 0], 0]), 4)
    for number, cells in enumerate(pieces):
        used, nodes = np.unique(mesh.cells[cells], return_inverse=True)
        meshio.Mesh(mesh.points[used], [("tetra", nodes.reshape(-1, 4))]).write(f"piece-{number}.vtu")
    Path("example.py").write_text(examples[1])
    subprocess.run([sys.executable, "example.py"], check=True)
    for number, cells in enumerate(pieces):
        np.testing.assert_array_equal(meshio.read(f"labelled-{number}.vtu").cell_data["region"][0], mesh.regions[cells])
