"""Gives each record a state so that every control is met in whole numbers, staying close to a prior.

Records that look alike to the prior and to all controls form a type. For each block of records:

1. iterative proportional fitting gives each type its expected count in each state;
2. systematic sampling rounds those counts;
3. records in over-full cells draw again, from their fitted weights tilted towards under-full cells. A cell that
   stays wrong pulls harder each sweep, which opens the chains of moves that a plain descent cannot find.

If the controls cannot all be met, the last one stops being binding, then the one before it, and so on.
"""

import numpy as np

from spc_assets.engine.random import below, choose, kernel, shuffle, start, total, uniform

_FIT_ROUNDS = 40
_FIT_TOLERANCE = 0.25
_PATIENCE = 600
"""Sweeps without a new best, after which the controls are taken to conflict."""
_SLACK_PATIENCE = 40
"""The same, once only sums and controls that no longer bind are off."""
_TINY = 1e-5
_LIKELY = 3e-5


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
    step = np.zeros(len(target))
    for cell in np.flatnonzero(spread > 1e-9):
        # The total tilt is bounded, so that a target out of reach cannot wreck the prior.
        wanted = min(0.3, max(-0.3, (target[cell] - have[cell]) / spread[cell]))
        step[cell] = min(1.5, max(-1.5, tilt[cell] + wanted)) - tilt[cell]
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
def _count(gap: np.ndarray, base: np.ndarray, groups: np.ndarray, is_sum: np.ndarray, t: int, k: int, by: int) -> None:
    for c in range(len(groups)):
        if base[c, t] >= 0:
            if is_sum[c]:
                gap[base[c, t]] += by * groups[c, k]
            else:
                gap[base[c, t] + groups[c, k]] += by


@kernel
def _likely_states(fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each type's states of more than negligible weight, as offsets and values. Most moves look no further."""
    starts = np.zeros(len(fitted) + 1, np.int64)
    states = np.empty(fitted.size, np.uint16)
    for t in range(len(fitted)):
        end = starts[t]
        for k in range(fitted.shape[1]):
            states[end] = k
            end += fitted[t, k] > (_LIKELY if fitted.shape[1] > 32 else 0)
        starts[t + 1] = end
    return starts, states


@kernel
def _redraw(
    rng: np.ndarray, fitted: np.ndarray, states: np.ndarray, cells: np.ndarray, factor: np.ndarray, weights: np.ndarray
) -> int:
    """One of the states, by its fitted weight times the factor of each cell that it falls in; -1 if none."""
    for i in range(len(states)):
        own = cells[states[i]]
        weight = fitted[states[i]]
        for c in range(len(own)):
            weight *= factor[own[c]]
        weights[i] = weight
    chosen = choose(rng, weights[: len(states)])
    return -1 if chosen < 0 else np.int64(states[chosen])


@kernel
def _repair(
    rng: np.ndarray,
    state: np.ndarray,
    type_of: np.ndarray,
    fitted: np.ndarray,
    base: np.ndarray,
    groups: np.ndarray,
    is_sum: np.ndarray,
    target: np.ndarray,
    owner: np.ndarray,
    binding: int,
) -> bool:
    """Moves records until the first `binding` controls are met. Leaves the best states found; true if exact."""
    n, controls = len(state), len(groups)
    gap = -np.rint(target)
    for i in range(n):
        _count(gap, base, groups, is_sum, type_of[i], state[i], 1)
    if not gap[owner < controls].any():
        return True
    width = np.array([np.int64(groups[c].max()) + 1 for c in range(controls)])
    offset = np.cumsum(width) - width
    factor_of = np.ascontiguousarray((groups.T + offset).astype(np.uint16))
    likely_starts, likely = _likely_states(fitted)
    every = np.arange(fitted.shape[1]).astype(np.uint16)
    cells = np.flatnonzero(owner < controls)
    pull, tries = np.ones(len(target)), np.zeros(len(target), np.int64)
    factor, weights = np.empty(width.sum()), np.empty(fitted.shape[1])
    order = np.arange(n).astype(np.int32)
    shuffle(rng, order)
    best, best_error, best_slack, best_sweep, sweep = state.copy(), np.inf, np.inf, 0, 0
    while True:
        error = slack = 0.0
        for cell in cells:
            if owner[cell] < binding:
                error += abs(gap[cell])
            else:
                slack += abs(gap[cell]) / (1 + owner[cell] - binding)
        if error < best_error or (error == best_error and slack < best_slack):
            best_sweep = sweep if error < best_error or error == 0 else best_sweep
            best_error, best_slack = error, slack
            best[:] = state
        if error + slack == 0 or sweep - best_sweep > (_PATIENCE if best_error else _SLACK_PATIENCE):
            break
        if (sweep - best_sweep) % 100 == 99:
            # Pulls that have all hit their limits cancel out, so they start afresh.
            pull[:] = 1.0
        # When stuck, look harder for the one record that can move for free, as far as a look is cheap.
        keen = min(sweep - best_sweep, 50) * 64 // max(fitted.shape[1], 16) if best_error else 0
        open_tries = 0
        for cell in cells:
            c = owner[cell]
            wrong = gap[cell] > 0 or (is_sum[c] and gap[cell] < 0)
            tries[cell] = 2 + keen + min(abs(gap[cell]), 400) if wrong else 0
            open_tries += tries[cell]
            if gap[cell] != 0 and sweep > 1 and (c < binding or error == 0):
                pull[cell] = min(1e9, max(1e-9, pull[cell] * (2.5 if gap[cell] < 0 else 0.4)))
            elif sweep % 8 == 0 and pull[cell] != 1:
                pull[cell] **= 0.9
        sweep += 1
        harm = max(1e-3, 0.1 / sweep)
        position = below(rng, n)
        for _ in range(n):
            position = position + 1 if position + 1 < n else 0
            i = order[position]
            t, k = type_of[i], state[i]
            cause = -1
            for c in range(controls):
                if base[c, t] >= 0:
                    cell = base[c, t] + (0 if is_sum[c] else groups[c, k])
                    if tries[cell] > 0:
                        if gap[cell] > 0 or (is_sum[c] and gap[cell] < 0):
                            cause = cell
                            break
                        open_tries -= tries[cell]
                        tries[cell] = 0
            if open_tries == 0:
                break
            if cause < 0:
                continue
            tries[cause] -= 1
            open_tries -= 1
            _count(gap, base, groups, is_sum, t, k, -1)
            for c in range(controls):
                first, own = base[c, t], factor[offset[c] : offset[c] + width[c]]
                cost = harm if c < binding else harm ** (0.6 / (1 + 0.25 * (c - binding)))
                if first < 0:
                    own[:] = 1.0
                elif is_sum[c]:
                    amount, tilt = np.int64(groups[c, k]), min(300.0, max(1 / 300, pull[first]))
                    for g in range(len(own)):
                        worse = (abs(gap[first] + g) - abs(gap[first] + amount)) / 2
                        own[g] = cost ** max(worse, -1.5) * (tilt if g > amount else 1 / tilt if g < amount else 1.0)
                else:
                    for g in range(len(own)):
                        own[g] = pull[first + g] * (1.0 if gap[first + g] < 0 else cost)
            states = every if sweep > 20 and sweep % 8 == 0 else likely[likely_starts[t] : likely_starts[t + 1]]
            chosen = _redraw(rng, fitted[t], states, factor_of, factor, weights)
            state[i] = k if chosen < 0 else chosen
            _count(gap, base, groups, is_sum, t, state[i], 1)
    state[:] = best
    return best_error == 0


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
            _normalise(fitted, np.ones(len(sizes), np.int64))
            for t in range(high - low):
                floor = prior[prior_row[low + t]]
                for k in range(len(floor)):
                    fitted[t, k] += _LIKELY * floor[k] ** 0.25
            owners = np.array(owner, np.int64)
            b = binding
            counted = b - int(own_sums[:b].sum())
            for hard in range(counted, -1, -1):
                if _repair(rng, state, types, fitted, base[:b], own_groups[:b], own_sums[:b], target, owners, hard):
                    break
        out[starts[block] : starts[block + 1]] = state
