"""Moves the points of a sketch a little, so that it does a task better. `solve.py` takes these steps:

``setup``         reads the task against its sketch
``free_points``   chooses the `design_space`: what may move, and which `invariants` must hold meanwhile
``problem``       turns variants into numbers: the `fits` or `readings` of the goal, and the slacks of the `guards`
``feasibility``   says why the task cannot be done, if that is plain beforehand
``search``        finds the best variants, by `descent`
``results``       has the engine measure them
"""
