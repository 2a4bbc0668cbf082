"""Custom models whose dynamics are known in closed form."""

import math

import broodline as bl


def ricker(x, r, growth):
    return x * math.exp(r * (1 - x) + growth)


RICKER = bl.CustomModel(ricker, state={"x": 0.5}, parameters={"r": 1.5}, noise={"growth": 0.05})
LOGISTIC = bl.CustomModel(lambda x, r: r * x * (1 - x), state={"x": 0.5}, parameters={"r": 3.2})
DELAYED = bl.CustomModel(
    lambda x, y, r: (r * x * (1 - y), x), state={"x": 0.5, "y": 0.4}, parameters={"r": 1.9}
)
# Its equilibria are 0 and (r +- sqrt(r^2 - 4)) / 2.
ALLEE = bl.CustomModel(lambda x, r: r * x * x / (1 + x * x), state={"x": 2}, parameters={"r": 3})
# A grazed population, with two stable equilibria for middling c.
GRAZED = bl.CustomModel(
    lambda x, c: x * math.exp(0.5 * (1 - x / 10) - c * x / (1 + x * x)),
    state={"x": 5},
    parameters={"c": 1},
)


def spiral(x, y, r, cubic, angle):
    """The normal form of a Neimark-Sacker point at r = 1, around (1, 1)."""
    u, v = x - 1, y - 1
    gain = r + cubic * (u * u + v * v)
    cosine, sine = math.cos(angle), math.sin(angle)
    return 1 + gain * (cosine * u - sine * v), 1 + gain * (sine * u + cosine * v)


SPIRAL = bl.CustomModel(
    spiral, state={"x": 1.05, "y": 1}, parameters={"r": 0.9, "cubic": -1, "angle": 1}
)
