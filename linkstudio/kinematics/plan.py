"""Split a driven skeleton into dyads, which have closed forms, and a core, which has not."""

from collections import defaultdict
from collections.abc import Sequence

from linkstudio.kinematics.dyads import Driven, Dyad, Side, make_dyad
from linkstudio.kinematics.skeleton import Groups, Input, Prism, Skeleton
from linkstudio.model.design import SHORTEST_LINK


class Plan:
    """The order of solution: the `core` bodies first, then each of `dyads`.

    Bodies that inputs hold together count as one cluster. Dyads are peeled off from the far end, so the core is
    whatever larger groups there are, with all that they stand on. `closed_form` says that it is only the ground and
    the bodies in `chain`, which inputs move directly.
    """

    def __init__(self, skeleton: Skeleton, inputs: Sequence[Input]) -> None:
        self.skeleton, self.inputs = skeleton, inputs
        self._cluster = Groups()
        self._driven: dict[int, list[Driven]] = defaultdict(list)
        self._joints: dict[int, dict[str | Prism, int]] = defaultdict(dict)  # cluster -> joint -> body that holds it
        self._clusters_at: dict[str | Prism, set[int]] = defaultdict(set)
        tangled = self._gather()
        self.dyads: list[Dyad] = []
        left = {self._cluster[body] for body in skeleton.bodies}
        queue = sorted(left)
        for cluster in queue:
            if cluster in left and (found := self._peel(cluster, tangled | {0})):
                left -= {cluster, found[0]}
                queue += found[1]
        self.dyads.reverse()
        self.core = [body for body in skeleton.bodies if self._cluster[body] in left]
        self.closed_form = left == {0} and not tangled
        self.chain = self._chain(0)
        rank = dict.fromkeys(self.core, -1)
        for i, dyad in enumerate(self.dyads):
            for side in (dyad.first, dyad.second):
                rank.update(dict.fromkeys([side.leader, *(each.body for each in side.chain)], i))
        self.owner = {point: min(bodies, key=rank.__getitem__) for point, bodies in skeleton.holders.items()}

    def _gather(self) -> set[int]:
        """Form the clusters and list their joints. Returns those that have more constraints than a tree."""
        skeleton, tangled = self.skeleton, []
        driven: dict[str | Prism, int] = defaultdict(int)
        for body, base, slide, rate in self.inputs:
            joints: list[str | Prism] = [prism for prism in skeleton.prisms if prism.name == slide]
            joints = joints or [point for point, bodies in skeleton.pins.items() if body in bodies and base in bodies]
            if not joints or not self._cluster.unite(body, base):
                tangled += [body, base]
                continue
            joint = joints[0]
            driven[joint] += 1
            pivot, along = (skeleton.at[joint], None) if isinstance(joint, str) else (0j, joint.along)
            self._driven[base].append(Driven(body, base, rate, pivot, along))
            self._driven[body].append(Driven(base, body, -rate, pivot, along))
        every: list[tuple[str | Prism, tuple[int, ...]]] = [*skeleton.pins.items()]
        every += [(prism, (prism.body, prism.guide)) for prism in skeleton.prisms]
        for joint, bodies in every:
            for body in bodies:
                self._joints[self._cluster[body]][joint] = body
                self._clusters_at[joint].add(self._cluster[body])
            if len(bodies) - len(self._clusters_at[joint]) > driven[joint]:
                tangled += bodies
        return {self._cluster[body] for body in tangled}

    def _live(self, cluster: int) -> list[str | Prism]:
        return [joint for joint in self._joints[cluster] if len(self._clusters_at[joint]) > 1]

    def _chain(self, leader: int) -> tuple[Driven, ...]:
        chain = list(self._driven[leader])
        for step in chain:
            chain += [each for each in self._driven[step.body] if each.body != step.parent]
        return tuple(chain)

    def _peel(self, cluster: int, fixed: set[int]) -> tuple[int, list[int]] | None:
        """Take off a dyad that `cluster` is half of. Returns the other half, and the clusters it was joined to."""
        if cluster in fixed or len(joints := self._live(cluster)) != 2:
            return None
        for inner, outer in (joints, joints[::-1]):
            other, *more = self._clusters_at[inner] - {cluster}
            if more or other in fixed or len(theirs := self._live(other)) != 2 or outer in theirs:
                continue
            theirs.remove(inner)
            halves = ((cluster, outer), (other, theirs[0]))
            first, second = (
                Side(self._joints[c][inner], self._chain(self._joints[c][inner]), self._joints[c][joint], joint)
                for c, joint in halves
            )
            dyad = make_dyad(first, second, inner)
            if dyad and dyad.shortest_arm(self.skeleton.at) > SHORTEST_LINK:
                self.dyads.append(dyad)
                self._clusters_at[inner].clear()
                for c, joint in halves:
                    self._clusters_at[joint].remove(c)
                return other, sorted(self._clusters_at[outer] | self._clusters_at[theirs[0]])
        return None
