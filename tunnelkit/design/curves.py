"""The curves of the ground reaction plot."""

from typing import NamedTuple

import numpy as np

from tunnelkit.design.field_data import UNIT_WEIGHT
from tunnelkit.design.ground_response import Response, SectionResponse, wall_radius
from tunnelkit.design.outcome import Equilibrium, WallPoint
from tunnelkit.mechanics.arrays.batch import common_shape
from tunnelkit.mechanics.arrays.checks import Array, checked
from tunnelkit.mechanics.ground import Ground
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.solution import ANY_ANGLE
from tunnelkit.mechanics.strength.criteria import RADIANS
from tunnelkit.solver import check_ground

_POINTS = {"default": 161, "series": 41, "fem": 13}


class GroundCurve(NamedTuple):
    """Support pressure [MPa], wall displacement [m] and plastic radius [m], as the wall unloads."""

    pressure: Array
    wall_displacement: Array
    plastic_radius: Array


class SupportCurve(NamedTuple):
    """The corners of a support curve: wall displacement [m] and pressure [MPa]."""

    wall_displacement: Array
    pressure: Array


def one_case(shape: tuple[int, ...]) -> None:
    if shape:
        raise ValueError(f"the inputs have shape {shape}, but a curve is for one case")


def ground_curve(
    rock: Rock | Ground,
    tunnel: Tunnel,
    angle: float = 0.0,
    *,
    unit_weight: float = 0.0,
    method: str = "default",
    large_strain: bool = False,
) -> GroundCurve:
    """One case's ground reaction curve, from the mean in-situ stress down to no support.

    angle: 0 is the side wall, 90 the crown and -90 the floor [degrees].
    unit_weight: γ [MN/m³]. The yielded zone's weight adds γ·(R − r0)·sin θ to the pressure: all of
        it at the crown, and as much less at the floor.
    method: as in `solve`. Points that "series" or "fem" refuses come from the default method.
    large_strain: as in `solve`. The plastic radius, and r0 above, are then in the deformed ground.

    With no equilibrium, the last displacement and radius are `inf`. Behind a sealed lining the
    curve is that of the drained tunnel, with the water pressure added to each pressure.
    """
    check_ground(rock, tunnel, method, large_strain)
    angle = checked("angle", angle, ANY_ANGLE)
    unit_weight = checked("unit_weight", unit_weight, UNIT_WEIGHT)
    one_case(common_shape(rock, tunnel, angle=angle, unit_weight=unit_weight))
    # The points crowd towards no support, where the curve bends most.
    pressure = tunnel.mean_stress * np.linspace(1, 0, _POINTS[method]) ** 3
    if method == "default":
        displacement, radius, _ = Response(rock, tunnel, large_strain).at(pressure, angle)
    else:
        ground = SectionResponse(rock, tunnel, method, angle)
        displacement, radius, _ = np.transpose([ground.trial(p, angle) for p in pressure])
    if weight := unit_weight * round(np.sin(angle * RADIANS), 12):
        pressure = pressure + weight * (radius - wall_radius(tunnel, displacement, large_strain))
    return GroundCurve(pressure + Ground.of(rock).sealed_pressure, displacement, radius)


def support_curve(
    result: Equilibrium, point: WallPoint, up_to: float, only: int | None = None
) -> SupportCurve:
    """The curve of all of one case's supports at `result.side_wall` or `result.crown`.

    It ends at a wall displacement of `up_to` [m]. `only` is the index of one support to take
    alone. The curve is empty if nothing is installed by then.
    """
    one_case(np.shape(result.pressure))
    pairs = zip(result.characteristics, point.loads, strict=True)
    parts = [
        (curve, load.installed_at)
        for index, (curve, load) in enumerate(pairs)
        if load.installed_at < up_to and only in (None, index)
    ]
    corners = [start + corner for curve, start in parts for corner in (0, *curve.corners, np.inf)]
    displacement = np.unique(np.minimum(corners, up_to))
    pressure = np.full_like(displacement, result.tunnel.support_pressure)
    for curve, start in parts:
        pressure += curve.pressure(displacement - start)
    return SupportCurve(displacement, pressure)
