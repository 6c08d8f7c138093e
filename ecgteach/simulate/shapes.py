"""How tall each wave is in each lead, and how a block, the axis and an infarct change that.

Only I, II and the chest leads are free. The other four limb leads follow from I and II. All sizes
are plausible ones in mV for an adult at rest, chosen by us and not taken from a patient.
"""

from dataclasses import dataclass, replace

import numpy as np

from ecgteach._inputs import Signal


@dataclass(frozen=True)
class Shape:
    """One kind of beat, in the eight free leads."""

    qrs_s: Signal  # from R: the onset, each corner of the complex, and the offset
    qrs_mv: Signal  # one row for each corner between the onset and the offset
    st_mv: Signal
    t_mv: Signal  # above the ST segment
    q_r_s: tuple[int | None, int, int | None]  # which of `qrs_s` are these waves in lead II
    label: str = "N"

    @property
    def wide(self) -> bool:
        return self.label != "N"


# fmt: off
#                  I      II     V1     V2     V3     V4     V5     V6
P_MV = np.array( [ 0.08,  0.15,  0.04,  0.06,  0.07,  0.08,  0.08,  0.07])
SPIKE_MV = np.array([-0.4, 0.8,  0.6,   1.0,   1.2,   1.1,   0.9,   0.6])
# Two wavelets that wander round fibrillating atria. V1 lies nearest to them.
F_WAVES_MV = np.array([
                 [ 0.015, 0.03,  0.11,  0.06,  0.035, 0.02,  0.015, 0.01],
                 [ 0.01,  0.05, -0.03, -0.01,  0.01,  0.015, 0.015, 0.015]])

NORMAL = Shape(
    np.array([-0.040, -0.025, 0.0, 0.025, 0.045]),
    np.array([   [-0.05, -0.1,   0.15,  0.15,  0.1,   0.0,  -0.07, -0.07],    # Q, or a small r
                 [ 0.7,   1.2,   0.2,   0.5,   0.9,   1.4,   1.4,   1.1],     # R
                 [-0.15, -0.25, -0.9,  -1.2,  -0.8,  -0.45, -0.25, -0.12]]),  # S
    np.zeros(8),
    np.array(    [ 0.2,   0.3,   0.08,  0.45,  0.45,  0.4,   0.3,   0.25]),
    q_r_s=(1, 2, 3),
)
# The septum is stirred from the right, so the left leads lose their q. The impulse then creeps to
# the left wall through muscle. Recovery takes the same path, so ST and T oppose the QRS complex.
_LEFT_BLOCK = Shape(
    np.array([-0.055, -0.037, 0.0, 0.022, 0.045, 0.095]),
    np.array([   [ 0.12,  0.08,  0.04,  0.12,  0.18,  0.2,   0.15,  0.14],    # the right ventricle
                 [ 0.85,  0.55, -1.5,  -2.0,  -1.6,  -0.4,   0.95,  1.05],    # the septum
                 [ 0.66,  0.38, -1.4,  -2.1,  -1.7,  -0.7,   0.72,  0.85],    # the notch
                 [ 0.95,  0.42, -0.9,  -1.4,  -1.1,  -0.35,  1.15,  1.3]]),   # the left wall
    np.array(    [-0.06, -0.03,  0.14,  0.22,  0.18,  0.06, -0.07, -0.09]),
    np.array(    [-0.22, -0.12,  0.4,   0.65,  0.55,  0.3,  -0.25, -0.3]),
    q_r_s=(None, 2, None), label="L",
)
# The left ventricle is on time. The right one follows alone, towards V1 and away from I and V6.
_RIGHT_BLOCK = Shape(
    np.array([-0.040, -0.025, 0.0, 0.025, 0.058, 0.078, 0.100]),
    np.array([   [-0.05, -0.08,  0.25,  0.2,   0.1,   0.0,  -0.07, -0.07],    # the septum
                 [ 0.85,  1.05, -0.25,  0.45,  0.9,   1.3,   1.3,   1.05],    # the left wall
                 [-0.15, -0.15, -0.35, -0.6,  -0.55, -0.4,  -0.25, -0.15],
                 [-0.3,  -0.25,  1.0,   0.75, -0.2,  -0.35, -0.35, -0.28],    # the right wall
                 [-0.22, -0.17,  0.7,   0.5,  -0.12, -0.22, -0.25, -0.2]]),
    np.array(    [ 0.0,   0.0,  -0.04, -0.03,  0.0,   0.0,   0.0,   0.0]),
    np.array(    [ 0.2,   0.28, -0.25, -0.15,  0.2,   0.35,  0.3,   0.25]),
    q_r_s=(1, 2, 4), label="R",
)
# From a wire at the tip of the right ventricle the impulse spreads up, back and to the left.
PACED = Shape(
    np.array([-0.080, -0.050, 0.0, 0.035, 0.090]),
    np.array([   [ 0.12, -0.2,  -0.28, -0.3,  -0.35, -0.26, -0.13, -0.06],
                 [ 0.6,  -1.0,  -1.4,  -1.7,  -1.8,  -1.3,  -0.65, -0.3],
                 [ 0.5,  -0.7,  -1.0,  -1.2,  -1.3,  -0.95, -0.45, -0.2]]),
    np.array(    [-0.04,  0.08,  0.12,  0.15,  0.17,  0.12,  0.06,  0.02]),
    np.array(    [-0.18,  0.35,  0.45,  0.55,  0.6,   0.45,  0.2,   0.08]),
    q_r_s=(None, 2, None), label="/",
)
# fmt: on
BUNDLE_BLOCKS = {"left": _LEFT_BLOCK, "right": _RIGHT_BLOCK}
_VENTRICULAR_WIDTH = 1.7

# How squarely each lead faces the damage. A lead that faces away sees its mirror image.
_FACING = {
    "anterior": np.array([0.1, -0.2, 0.5, 1, 1, 0.8, 0.3, 0]),
    "inferior": np.array([-0.25, 0.75, 0, -0.2, -0.2, 0, 0, 0]),  # so III has 1, and aVF 0.875
    "lateral": np.array([0.9, 0.1, -0.2, 0, 0, 0.3, 1, 1]),
}
TERRITORIES = tuple(_FACING)
_T_INVERSION_MV = 0.75
_Q_WAVE_MV = 0.6
_WIDE_Q_S = 0.012  # a pathological Q wave starts this much sooner
_R_LOST = 0.6
_LOOP_MV, _FULL_LOOP_DEG = 0.7, 60  # how far R lags to the side, once the axis has turned so far
_LEAD_II_DIRECTION = np.exp(1j * np.radians(60))


def starts_normally(shape: Shape) -> bool:
    """Tell whether the left bundle carries the first impulse. Only then can a Q wave show."""
    return shape.q_r_s[0] is not None


def with_infarct(
    shape: Shape, territory: str, st_shift_mv: float, t_inversion: bool, q_wave: bool
) -> Shape:
    """Add the signs of an infarct in one territory."""
    facing = _FACING[territory]
    qrs_s, qrs_mv = shape.qrs_s.copy(), shape.qrs_mv.copy()
    if q_wave:
        qrs_s[0] -= _WIDE_Q_S
        qrs_mv[0] -= _Q_WAVE_MV * facing
        qrs_mv[1] *= 1 - _R_LOST * facing.clip(0)
    t_mv = shape.t_mv - _T_INVERSION_MV * facing if t_inversion else shape.t_mv
    st_mv = shape.st_mv + st_shift_mv * facing
    return replace(shape, qrs_s=qrs_s, qrs_mv=qrs_mv, st_mv=st_mv, t_mv=t_mv)


def with_axis(shape: Shape, axis_deg: float) -> Shape:
    """Turn the QRS complex in the frontal plane, until its area points to `axis_deg`."""
    # The late part of a right block belongs to the right ventricle, and stays where it is.
    turning = slice(3) if starts_normally(shape) else slice(None)
    vectors = _as_vectors(shape.qrs_mv[turning])
    lasts_s = (shape.qrs_s[2:] - shape.qrs_s[:-2])[turning] / 2  # each corner's share of the area
    direction = np.exp(1j * np.radians(axis_deg))
    turn = np.angle(direction / (lasts_s @ vectors))
    rotation = np.exp(1j * turn)
    vectors *= rotation
    if starts_normally(shape):
        # R lags behind the turn and S runs ahead, with no net area. So the lead at right angles
        # to the axis shows an R and an S of like size, as in a patient, and not a flat line.
        aside = 1j * direction * _LOOP_MV * np.clip(np.degrees(turn) / _FULL_LOOP_DEG, -1, 1)
        vectors[1:] += aside * np.array([-1, lasts_s[1] / lasts_s[2]])
    else:
        st_t = np.array([shape.st_mv, shape.t_mv])  # these go on opposing the complex
        st_t[:, :2] = _as_leads_i_and_ii(_as_vectors(st_t) * rotation)
        shape = replace(shape, st_mv=st_t[0], t_mv=st_t[1])
    qrs_mv = shape.qrs_mv.copy()
    qrs_mv[turning, :2] = _as_leads_i_and_ii(vectors)
    return replace(shape, qrs_mv=qrs_mv)


def _as_vectors(free: Signal) -> np.ndarray:
    """The heart's vector as a complex number. Lead I sees it from 0 degrees, and II from 60."""
    one, two = free[:, 0], free[:, 1]
    return one + 1j * (2 * two - one) / np.sqrt(3)


def _as_leads_i_and_ii(vectors: np.ndarray) -> Signal:
    return np.column_stack([vectors.real, (vectors / _LEAD_II_DIRECTION).real])


def levels(shape: Shape) -> Signal:
    """Return the level of each corner, from P onset to T offset, in the free leads."""
    zero, st_mv = np.zeros_like(P_MV), shape.st_mv
    return np.array([zero, P_MV, zero, zero, *shape.qrs_mv, st_mv, st_mv, st_mv + shape.t_mv, zero])


def ventricular_qrs_s(narrow: Shape) -> Signal:
    """Return the corner times of a beat that starts in a ventricle. A wide Q stays as wide."""
    qrs_s = NORMAL.qrs_s * _VENTRICULAR_WIDTH
    qrs_s[0] -= _WIDE_Q_S * (narrow.qrs_s[0] < NORMAL.qrs_s[0])
    return qrs_s


def ventricular(narrow_levels: Signal) -> Signal:
    """Turn a beat into one that starts in a ventricle: no P, a large QRS, and T the other way."""
    return narrow_levels * np.array([0, 0, 0, 0, -1, 1.3, 1.3, 1, 1, -1.5, 0])[:, np.newaxis]


def in_leads(free: Signal, count: int) -> Signal:
    """From columns for the free leads, return lead II alone, or all twelve in standard order."""
    if count == 1:
        return free[:, [1]]
    return with_limb_leads(free[:, 0], free[:, 1], free[:, 2:])


def with_limb_leads(one: Signal, two: Signal, chest: Signal) -> Signal:
    """Einthoven's and Goldberger's laws."""
    limbs = [one, two, two - one, -(one + two) / 2, one - two / 2, two - one / 2]
    return np.column_stack([*limbs, chest])
