"""Designs for the tests of /v1/cut, in millimetres, as functions over the unit square."""
import numpy as np

from support.sweeps import xyz

SHOP = {"tolerance": 1, "samples": 0, "blade": {"lengths": [700, 1100, 1500]},
        "limits": {"max_curvature": 0.008},
        "stock": {"keep": [0, 0, -1], "max_size": [1200, 1000, 600], "kerf": 1.5, "clearance": 20}}


def relief(height, width=2400, depth=1800):
    return lambda u, v: xyz(width * u, depth * v, height(width * u, depth * v))


def saddle(x, y):
    return ((x - 1200)**2 - (y - 900)**2) / 7000


def dunes(x, y):
    return 90 * np.sin(x / 330 + 0.4 * np.sin(y / 500)) * np.cos(y / 520)


def trough_with_bump(x, y):
    return (x - 1200)**2 / 9000 + 45 * np.exp(-((x - 800)**2 + (y - 650)**2) / 150**2)


def ripples(x, y):
    return 25 * np.sin((x + 0.7 * y) / 130)


def dome_on_a_disc(u, v):
    """A spherical cap of radius 1500 over a disc of radius 800."""
    a, b = 2 * u - 1, 2 * v - 1
    x, y = 800 * a * np.sqrt(1 - b * b / 2.2), 800 * b * np.sqrt(1 - a * a / 2.2)
    return xyz(x, y, np.sqrt(1500**2 - x * x - y * y))
