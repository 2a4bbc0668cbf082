"""Standard normal numbers, a stream for each replicate and forcing.

NumPy's generators cost microseconds each to seed and cannot be advanced side by side. So each
lane runs Blackman and Vigna's xoshiro256++, seeded by SplitMix64, into the Box-Muller transform.
"""

import hashlib
import math

import numpy as np

from broodline.models.kernels.compiler import aligned, from_bits, inline, lean_kernel, to_bits
from broodline.models.kernels.elementary import log, sine_cosine

_U = np.uint64
_ONE = np.float64(1).view(np.uint64)


@lean_kernel
def _splitmix(streams: np.ndarray, key: int, first: int) -> None:
    for word in range(4):
        for lane in range(streams.shape[1]):
            bits = _U(key) + _U(4 * (first + lane) + word + 1) * _U(0x9E3779B97F4A7C15)
            bits = (bits ^ (bits >> _U(30))) * _U(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> _U(27))) * _U(0x94D049BB133111EB)
            streams[word, lane] = bits ^ (bits >> _U(31))


def seed_streams(seed: int, name: str, first: int, lanes: int) -> np.ndarray:
    """Generator states (4, lanes) that depend on the seed, the name and the replicate alone."""
    digest = hashlib.blake2b(f"{seed}:{name}".encode(), digest_size=8).digest()
    streams = aligned(4, lanes).view(_U)
    _splitmix(streams, int.from_bytes(digest, "little", signed=True), first)
    return streams


@inline
def _rotate(bits: np.uint64, places: int) -> np.uint64:
    return (bits << _U(places)) | (bits >> _U(64 - places))


@inline
def _next(a: np.uint64, b: np.uint64, c: np.uint64, d: np.uint64) -> tuple[np.uint64, ...]:
    """64 random bits, and the next state."""
    bits = _rotate(a + d, 23) + a
    c ^= a
    d ^= b
    return bits, a ^ d, b ^ c, c ^ (b << _U(17)), _rotate(d, 45)


@lean_kernel
def fill_normals(streams: np.ndarray, out: np.ndarray, scale: float) -> None:
    """Fill `out` (an even number of years, lanes) with normals of sd `scale`."""
    s0, s1, s2, s3 = streams[0], streams[1], streams[2], streams[3]
    for year in range(0, out.shape[0], 2):
        even, odd = out[year], out[year + 1]
        for lane in range(even.size):
            radial, a, b, c, d = _next(s0[lane], s1[lane], s2[lane], s3[lane])
            angular, s0[lane], s1[lane], s2[lane], s3[lane] = _next(a, b, c, d)
            even[lane], odd[lane] = from_bits(radial), from_bits(angular)
        # Three short loops, not one long one: the processor overlaps their rounds better.
        for lane in range(even.size):
            uniform = 2 - from_bits((to_bits(even[lane]) >> _U(12)) | _ONE)  # in (0, 1]
            even[lane] = math.sqrt(-2 * log(uniform))
        for lane in range(even.size):
            # The top bits give an angle within a quadrant, and the two lowest the quadrant.
            angular = to_bits(odd[lane])
            angle = (from_bits((angular >> _U(12)) | _ONE) - 1.5) * (math.pi / 2)
            sine, cosine = sine_cosine(angle)
            radius = -even[lane] if angular & _U(1) else even[lane]
            swapped = (angular & _U(2)) != 0
            even[lane] = scale * (radius * (sine if swapped else cosine))
            odd[lane] = scale * (radius * (cosine if swapped else sine))
