"""Split a driven skeleton into dyads, which have closed forms, and a core, which has not.

Bodies that inputs hold together, directly or through gears, count as one *cluster*. Two clusters that are joined to
each other, and have one further joint each, are a dyad. Such dyads are peeled off from the far end until none is left,
so the core is whatever larger groups, cams and other gears there are, with all that they stand on.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from linkstudio.kinematics.dyads import Dyad, Side, make_dyad
from linkstudio.kinematics.frames import DrivenJoint
from linkstudio.kinematics.gearing import gearing
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.skeleton import GROUND_BODY, Groups, Input, Joint, Pair, Skeleton
from linkstudio.model.design import SHORTEST_LINK


class Plan:
    """The order of solution: the `core` bodies first, then each of `dyads`.

    `closed_form` says that the core is only the ground and the bodies in `chain`, which inputs move directly.
    `owner` gives each point the first body to be placed that holds it. `unsettled` are the meshes of the core.
    """

    def __init__(self, skeleton: Skeleton, inputs: Sequence[Input]) -> None:
        self.skeleton = skeleton
        self.inputs = inputs
        self._cluster = Groups()
        self._driven: dict[int, list[DrivenJoint]] = defaultdict(list)  # by parent, both ways round
        self._holders: dict[int, dict[Joint, int]] = defaultdict(dict)  # cluster -> joint -> the body that holds it
        self._clusters_at: dict[Joint, set[int]] = defaultdict(set)
        self.driven_joints: list[DrivenJoint] = []  # by an input, or by gears that pass it on
        tangled = self._form_clusters()

        self.dyads: list[Dyad] = []
        left = {self._cluster[body] for body in skeleton.bodies}
        queue = sorted(left)
        fixed = tangled | {GROUND_BODY}
        for cluster in queue:
            dyad = self._dyad_with(cluster, fixed) if cluster in left else None
            if dyad:
                self.dyads.insert(0, dyad)
                left -= {self._cluster[dyad.first.leader], self._cluster[dyad.second.leader]}
                queue += self._peel(dyad)

        self.core = [body for body in skeleton.bodies if self._cluster[body] in left]
        self.closed_form = left == {GROUND_BODY} and not tangled
        self.chain = self._chain(GROUND_BODY)
        order = dict.fromkeys(self.core, -1) | {body: i for i, dyad in enumerate(self.dyads) for body in dyad.bodies}
        self.owner = {point: min(bodies, key=order.__getitem__) for point, bodies in skeleton.holders.items()}

    @cached_property
    def core_loops(self) -> Loops:
        return Loops(self.skeleton, self.inputs, self.core)

    def _form_clusters(self) -> set[int]:
        """Form the clusters and list their joints. Returns the tangled ones, which are more than a tree of inputs."""
        tangled: list[int] = []
        inputs_at: dict[Joint, int] = defaultdict(int)
        for number, each in enumerate(self.inputs):
            pair = Pair(each.body, each.base, each.slide)
            joint = self._joint_of(pair)
            if joint is None or not self._cluster.unite(each.body, each.base):
                tangled += [each.body, each.base]
                continue
            inputs_at[joint] += 1
            self._drive(pair, joint, tuple(float(other == number) for other in range(len(self.inputs))))
        known, self.unsettled = gearing(self.skeleton, self.inputs)
        for pair, shares in known:
            joint = self._joint_of(pair)
            if joint is not None and self._cluster.unite(pair.body, pair.base):
                inputs_at[joint] += 1
                self._drive(pair, joint, shares)
        tangled += [body for mesh in self.unsettled for body in mesh.bodies]
        tangled += [body for prism in self.skeleton.prisms if prism.rail for body in (prism.body, prism.guide)]
        for joint, bodies in self.skeleton.joints.items():
            for body in bodies:
                cluster = self._cluster[body]
                self._holders[cluster][joint] = body
                self._clusters_at[joint].add(cluster)
            if len(bodies) - len(self._clusters_at[joint]) > inputs_at[joint]:
                tangled += bodies
        return {self._cluster[body] for body in tangled}

    def _drive(self, pair: Pair, joint: Joint, shares: tuple[float, ...]) -> None:
        rate = math.fsum(share * each.rate for share, each in zip(shares, self.inputs, strict=True))
        pivot = self.skeleton.at[joint] if isinstance(joint, str) else 0j
        along = None if isinstance(joint, str) else joint.along
        forth = DrivenJoint(pair.body, pair.base, rate, pivot, along, shares)
        back = DrivenJoint(pair.base, pair.body, -rate, pivot, along, tuple(-share for share in shares))
        self._driven[pair.base].append(forth)
        self._driven[pair.body].append(back)
        self.driven_joints.append(forth)

    def _joint_of(self, driven: Pair) -> Joint | None:
        """None if the pair turns two bodies against each other that share no pin."""
        for prism in self.skeleton.prisms:
            if prism.name == driven.slide:
                return prism
        pins = self.skeleton.pins.items()
        return next((point for point, bodies in pins if driven.body in bodies and driven.base in bodies), None)

    def _live_joints(self, cluster: int) -> list[Joint]:
        """Those that join it to a cluster that has not been peeled off."""
        return [joint for joint in self._holders[cluster] if len(self._clusters_at[joint]) > 1]

    def _chain(self, leader: int) -> tuple[DrivenJoint, ...]:
        """The inputs of a cluster, outwards from one of its bodies."""
        chain = list(self._driven[leader])
        for step in chain:
            chain += [each for each in self._driven[step.body] if each.body != step.parent]
        return tuple(chain)

    def _side(self, cluster: int, inner: Joint, outer: Joint) -> Side:
        leader = self._holders[cluster][inner]
        return Side(leader, self._chain(leader), self._holders[cluster][outer], outer)

    def _dyad_with(self, cluster: int, fixed: set[int]) -> Dyad | None:
        """A dyad that this cluster is half of, and none of `fixed`."""
        joints = [] if cluster in fixed else self._live_joints(cluster)
        if len(joints) != 2:
            return None
        for inner, outer in (joints, joints[::-1]):
            other, *more = self._clusters_at[inner] - {cluster}
            theirs = [joint for joint in self._live_joints(other) if joint != inner] if other not in fixed else []
            if more or len(theirs) != 1 or outer in theirs:
                continue
            dyad = make_dyad(self._side(cluster, inner, outer), self._side(other, inner, theirs[0]), inner)
            if dyad and dyad.shortest_arm(self.skeleton.at) > SHORTEST_LINK:
                return dyad
        return None

    def _peel(self, dyad: Dyad) -> list[int]:
        """Take a dyad off its joints. Returns the clusters that it was joined to."""
        self._clusters_at[dyad.inner].clear()
        for side in (dyad.first, dyad.second):
            self._clusters_at[side.outer].remove(self._cluster[side.leader])
        return sorted(self._clusters_at[dyad.first.outer] | self._clusters_at[dyad.second.outer])
