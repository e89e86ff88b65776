"""The lightest coil spring that meets four limits, compiled with numba. Prints a table.

The problem is Arora's (1989). The best known weight is 0.012665.
"""

import fastpso

LIMITS = ("deflection", "shear stress", "surge frequency", "outer diameter")


def weight(x):
    wire, coil, turns = x
    return (turns + 2) * coil * wire**2


def limits(x):
    """Each must be <= 0, and they have similar sizes."""
    wire, coil, turns = x
    shear = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4))
    return (
        1 - coil**3 * turns / (71785 * wire**4),
        shear + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    )


bounds = [(0.05, 0.2), (0.25, 1.3), (2, 15)]
result = fastpso.minimize(weight, bounds, constraints=limits, jit=True, max_evals=100_000, seed=1)
print(result, end="\n\n")
print(f"{'limit':<16}{'margin':>10}")
for name, value in zip(LIMITS, limits(result.x), strict=True):
    print(f"{name:<16}{abs(value):>10.4f}", "binds" * int(value > -1e-6))
