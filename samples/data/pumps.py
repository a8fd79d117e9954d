"""Writes pumps-history.csv and pumps-today.csv: two simulated pumps, which report in turn."""
import pathlib

import numpy as np

HISTORY, TODAY = 1500, 500
random = np.random.default_rng(1)


def wander(keep):
    """Noise of deviation 1 that keeps this share of its last value."""
    values = random.normal(size=HISTORY + TODAY)
    for row in range(1, len(values)):
        values[row] = keep * values[row - 1] + np.sqrt(1 - keep ** 2) * values[row]
    return values


def pump():
    load, valve = wander(0.95), wander(0.97) > 0
    return np.c_[120 + 8 * load + wander(0), 4 - 0.2 * load + 0.1 * valve + 0.04 * wander(0),
                 61 + 1.5 * wander(0.98) + 0.2 * wander(0), 18 + load + 0.3 * wander(0), valve]


east, west = pump(), pump()
east[HISTORY + 300:, 2] = east[HISTORY + 299, 2]
west[HISTORY + 180, 1] += 1
west[HISTORY + 350:, 3] += 1.2
for name, rows in (('history', range(HISTORY)), ('today', range(HISTORY, HISTORY + TODAY))):
    lines = ['flow,pressure,temperature,current,valve,pump']
    for row in rows:
        for label, cells in (('east', east[row]), ('west', west[row])):
            texts = ['' if random.random() < 0.005 else f'{cell:.{places}f}'
                     for cell, places in zip(cells, (1, 2, 2, 2, 0))]
            lines.append(','.join([*texts, label]))
    pathlib.Path(__file__).with_name(f'pumps-{name}.csv').write_text('\n'.join(lines) + '\n')
