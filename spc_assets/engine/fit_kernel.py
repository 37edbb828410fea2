"""Gives each record a state so that every control is met in whole numbers, staying close to a prior.

Records that look alike to the prior and to all controls form a type. For each block of records:

1. iterative proportional fitting gives each type its expected count in each state;
2. systematic sampling rounds those counts;
3. records in over-full cells draw again, from their fitted weights tilted towards under-full cells. A cell that
   stays wrong pulls harder each sweep, which opens the chains of moves that a plain descent cannot find.

If the controls cannot all be met, the last one stops being binding, then the one before it, and so on.
"""

import numpy as np

from spc_assets.engine.random import kernel, shuffle, start, total, uniform
from spc_assets.engine.repair_kernel import LIKELY, repair, trade

_FIT_ROUNDS = 40
_FIT_TOLERANCE = 0.25
_RESTARTS = 5
_TINY = 1e-5


@kernel
def find_types(keys: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Numbers the distinct keys of each block. Returns each record's type, each type's first record, and bounds."""
    type_of = np.empty(len(keys), np.int32)
    first = np.empty(len(keys), np.int32)
    bounds = np.zeros(len(starts), np.int64)
    count = 0
    for block in range(len(starts) - 1):
        bits = 1
        while 1 << bits < 2 * (starts[block + 1] - starts[block]):
            bits += 1
        slots = np.full(1 << bits, -1, np.int32)
        for i in range(starts[block], starts[block + 1]):
            slot = np.int64((np.uint64(keys[i]) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - bits))
            while slots[slot] >= 0 and keys[first[slots[slot]]] != keys[i]:
                slot = (slot + 1) & ((1 << bits) - 1)
            if slots[slot] < 0:
                slots[slot] = count
                first[count] = i
                count += 1
            type_of[i] = slots[slot]
        bounds[block + 1] = count
    return type_of, first[:count].copy(), bounds


@kernel
def _fit_counts(
    fitted: np.ndarray, base: np.ndarray, groups: np.ndarray, target: np.ndarray, have: np.ndarray
) -> float:
    """Scales to one control of counts. `base` is each type's first cell. Returns the worst gap beforehand."""
    width = groups.max() + 1
    for t in range(len(base)):
        if base[t] >= 0:
            have[base[t] : base[t] + width] = 0
    for t in range(len(base)):
        if base[t] >= 0:
            cells, weights = have[base[t] :], fitted[t]
            for k in range(len(groups)):
                cells[groups[k]] += weights[k]
    worst = 0.0
    scale = np.empty(width)
    last = -1
    for t in range(len(base)):
        if base[t] < 0:
            continue
        if base[t] != last:
            last = base[t]
            for g in range(width):
                worst = max(worst, abs(have[last + g] - target[last + g]))
                scale[g] = max(target[last + g], _TINY) / max(have[last + g], 1e-30)
        weights = fitted[t]
        for k in range(len(groups)):
            weights[k] *= scale[groups[k]]
    return worst


@kernel
def _fit_sum(fitted: np.ndarray, base: np.ndarray, amounts: np.ndarray, target: np.ndarray, tilt: np.ndarray) -> float:
    """One Newton step of the exponential tilt that brings a sum to its target. Amounts are small whole numbers."""
    have = np.zeros(len(target))
    spread = np.zeros(len(target))
    for t in range(len(base)):
        if base[t] >= 0:
            n = first = second = 0.0
            for k in range(len(amounts)):
                n += fitted[t, k]
                first += fitted[t, k] * amounts[k]
                second += fitted[t, k] * amounts[k] * amounts[k]
            have[base[t]] += first
            spread[base[t]] += second - first * first / max(n, 1e-30)
    worst = 0.0
    step, limit = np.zeros(len(target)), 14.0 / max(amounts.max(), 1)
    for cell in np.flatnonzero(spread > 1e-9):
        # The total tilt is bounded, so that a target out of reach cannot wreck the prior.
        wanted = min(limit / 4, max(-limit / 4, (target[cell] - have[cell]) / spread[cell]))
        step[cell] = min(limit, max(-limit, tilt[cell] + wanted)) - tilt[cell]
        tilt[cell] += step[cell]
        worst = max(worst, abs(step[cell]) * spread[cell] / 8)
    scale = np.empty(amounts.max() + 1)
    for t in range(len(base)):
        if base[t] >= 0:
            scale[0] = 1.0
            ratio = np.exp(step[base[t]])
            for amount in range(1, len(scale)):
                scale[amount] = scale[amount - 1] * ratio
            for k in range(len(amounts)):
                fitted[t, k] *= scale[amounts[k]]
    return worst


@kernel
def _normalise(fitted: np.ndarray, sizes: np.ndarray) -> None:
    for t in range(len(sizes)):
        scale = sizes[t] / max(total(fitted[t]), 1e-300)
        for k in range(fitted.shape[1]):
            fitted[t, k] *= scale


@kernel
def _fit(
    fitted: np.ndarray, sizes: np.ndarray, base: np.ndarray, groups: np.ndarray, is_sum: np.ndarray, target: np.ndarray
) -> None:
    have = np.zeros(len(target))
    tilt = np.zeros(len(target))
    _normalise(fitted, sizes)
    previous = np.inf
    for _ in range(_FIT_ROUNDS):
        worst = 0.0
        for c in range(len(groups) - 1, -1, -1):
            if is_sum[c]:
                worst = max(worst, _fit_sum(fitted, base[c], groups[c], target, tilt))
                _normalise(fitted, sizes)
            else:
                worst = max(worst, _fit_counts(fitted, base[c], groups[c], target, have))
        _normalise(fitted, sizes)
        if worst < _FIT_TOLERANCE or 0.99 * previous < worst < 1.01 * previous:
            break
        previous = worst


@kernel
def _round(rng: np.ndarray, fitted: np.ndarray, sizes: np.ndarray, type_of: np.ndarray) -> np.ndarray:
    """Each record's state. A type's count in a state is its expected count, rounded up or down."""
    ends = np.cumsum(sizes)
    deck = np.empty(len(type_of), np.int32)
    for t in range(len(sizes)):
        hand = deck[ends[t] - sizes[t] : ends[t]]
        point, dealt, last = uniform(rng), 0, 0
        for k in range(fitted.shape[1]):
            point -= fitted[t, k]
            last = k if fitted[t, k] > 0 else last
            while point < 0 and dealt < len(hand):
                hand[dealt] = k
                dealt += 1
                point += 1
        hand[dealt:] = last
        shuffle(rng, hand)
    state = np.empty(len(type_of), np.int32)
    for i in range(len(type_of)):
        ends[type_of[i]] -= 1
        state[i] = deck[ends[type_of[i]]]
    return state


@kernel
def fit_blocks(
    first_block: int,
    stop_block: int,
    seeds: np.ndarray,
    starts: np.ndarray,
    type_of: np.ndarray,
    type_starts: np.ndarray,
    prior: np.ndarray,
    prior_row: np.ndarray,
    rows: np.ndarray,
    groups: np.ndarray,
    is_sum: np.ndarray,
    exact: int,
    targets: np.ndarray,
    out: np.ndarray,
) -> None:
    """Writes each record's state to `out`.

    prior: (classes, states), with `prior_row` giving each type's class.
    rows: (controls, types), where in `targets` the type's row of cells starts, or -1 if it is not counted.
    groups: (controls, states), the state's cell in that row; for a sum, the amount that it adds.
    The first `exact` controls are to be met: counts in order of priority, then sums as far as those allow. The rest
    only guide the fit.
    """
    local = np.full(len(targets), -1, np.int32)
    for block in range(first_block, stop_block):
        low, high = type_starts[block], type_starts[block + 1]
        if low == high:
            continue
        rng = start(seeds[block])
        types = type_of[starts[block] : starts[block + 1]] - np.int32(low)
        sizes = np.bincount(types)
        used = np.array([c for c in range(len(rows)) if rows[c, low:high].max() >= 0], np.int64)
        binding = int((used < exact).sum())
        base = np.full((len(used), high - low), -1, np.int32)
        source, owner = [0][:0], [0][:0]
        for u, c in enumerate(used):
            width = 1 if is_sum[c] else groups[c].max() + 1
            for t in range(high - low):
                row = rows[c, low + t]
                if row >= 0:
                    if local[row] < 0:
                        local[row] = len(source)
                        for g in range(width):
                            source.append(row + g)
                            owner.append(u)
                    base[u, t] = local[row]
        cells = np.array(source, np.int64)
        local[cells] = -1
        target, own_groups, own_sums = targets[cells], groups[used], is_sum[used]
        fitted = prior[prior_row[low:high]]
        _fit(fitted, sizes, base, own_groups, own_sums, target)
        state = _round(rng, fitted, sizes, types)
        if binding:
            # The floor keeps every possible state within reach of the repair.
            reach = fitted / sizes.reshape(-1, 1) + LIKELY * np.sqrt(np.sqrt(prior[prior_row[low:high]]))
            owners, b = np.array(owner, np.int64), binding
            problem = (types, reach, base[:b], own_groups[:b], own_sums[:b], target)
            counted = b - int(own_sums[:b].sum())
            error = repair(rng, state, *problem, owners, counted)
            # A search that has stalled does better to start afresh than to go on.
            for _ in range(_RESTARTS):
                if error > 0:
                    other = _round(rng, fitted, sizes, types)
                    other_error = repair(rng, other, *problem, owners, counted)
                    state, error = (other, other_error) if other_error < error else (state, error)
            for hard in range(counted - 1, -1, -1):
                if error > 0:
                    error = repair(rng, state, *problem, owners, hard)
            if counted < b:
                trade(rng, state, *problem)
        out[starts[block] : starts[block + 1]] = state
