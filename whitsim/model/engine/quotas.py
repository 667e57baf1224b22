"""Setting a month's effort, so that it lands the known catches and stays within the race quotas."""

from whitsim.model.engine.arrays import Run
from whitsim.model.engine.catch import land
from whitsim.model.engine.compiling import compiled

_TOLERANCE = 1e-11
_MOST_ROUNDS = 300


@compiled
def fish_within_quotas(run: Run, rep: int, step: int) -> None:
    """Fishing stops in the month that a quota is reached, with the share of its effort that lands it exactly.

    Fishing that is under several quotas stops with the first to be reached, so each is solved in turn until all agree.
    """
    fishing, work = run.fishing, run.work
    quotas = range(len(work.remaining_t))
    if fishing.known_t.size:
        find_effort(run, rep, step)
    for quota in quotas:
        work.open_share[quota] = work.remaining_t[quota] > 0
    land_while_open(run, rep, step)
    for _ in range(_MOST_ROUNDS):
        is_settled = True
        for quota in quotas:
            landed, remaining = work.month_t[quota], work.remaining_t[quota]
            if landed > remaining or (work.open_share[quota] < 1 and landed < remaining * (1 - 100 * _TOLERANCE)):
                meet_quota(run, rep, step, quota)
                is_settled = False
        if is_settled:
            break
    for quota in quotas:
        work.remaining_t[quota] = work.remaining_t[quota] - work.month_t[quota] if work.open_share[quota] == 1 else 0
        work.year_t[quota] += work.month_t[quota]
    for part in range(len(work.factor)):
        run.record.factors[rep, step, part] = work.factor[part]
        if fishing.known_t.size:
            work.owed_t[part] = max(work.owed_t[part] - work.part_t[part], 0) * fishing.carries[step, part]


@compiled
def land_while_open(run: Run, rep: int, step: int) -> None:
    """Fish with each part's planned effort, times the least open share of its quotas."""
    covers, work = run.fishing.covers, run.work
    for part in range(len(work.factor)):
        share = 1.0
        for quota in range(len(covers)):
            if covers[quota, part]:
                share = min(share, work.open_share[quota])
        work.factor[part] = work.planned[part] * share
    land(run, rep, step)
    for quota in range(len(covers)):
        work.month_t[quota] = 0
        for part in range(len(work.factor)):
            work.month_t[quota] += covers[quota, part] * work.part_t[part]


@compiled
def meet_quota(run: Run, rep: int, step: int, quota: int) -> None:
    """Set one quota's open share so that it lands what remains, or to 1 if it cannot.

    This is the Illinois form of false position, which needs one step where catch is linear in effort.
    """
    work, remaining = run.work, run.work.remaining_t[quota]
    if work.open_share[quota] != 1:
        work.open_share[quota] = 1
        land_while_open(run, rep, step)
    if work.month_t[quota] <= remaining:
        return
    target = remaining * (1 - _TOLERANCE)
    low, short, high, over, was_over = 0.0, target, 1.0, work.month_t[quota] - target, False
    for attempt in range(_MOST_ROUNDS):
        # Where catch is flat in effort, as at the cap, false position crawls and halving does not.
        way = 0.5 if attempt > 5 and attempt % 2 else short / (short + over)
        work.open_share[quota] = trial = low + (high - low) * way
        land_while_open(run, rep, step)
        miss = work.month_t[quota] - target
        if abs(miss) <= 0.9 * _TOLERANCE * remaining:
            return
        damping = 0.5 if attempt and (miss > 0) == was_over else 1.0
        was_over = miss > 0
        if was_over:
            high, over, short = trial, miss, short * damping
        else:
            low, short, over = trial, -miss, over * damping


@compiled
def find_effort(run: Run, rep: int, step: int) -> None:
    """Plan the effort that would land each known catch, and what was carried over, if there were no cap.

    The factor is the tonnes over what a factor of 1 would land. Under Baranov's equation that depends on the effort,
    so it is repeated until it settles.
    """
    fishing, work = run.fishing, run.work
    for part in range(len(work.factor)):
        work.owed_t[part] += max(fishing.known_t[step, part], 0)
        work.planned[part] = 0 if fishing.known_t[step, part] >= 0 else 1
    for _ in range(_MOST_ROUNDS):
        work.part_t[:] = 0
        for cell in range(len(work.h)):
            for fleet in range(len(fishing.group)):
                h = fishing.nominal_f[step, cell, fleet] * work.power[cell, fleet]
                landed = run.tables.landed_weight[fishing.selection[fleet]]
                tonnes = work.sums[cell, 0, landed] + run.replicate.sex_selectivity[rep, 1] * work.sums[cell, 1, landed]
                work.part_t[fishing.part[step, cell, fleet]] += h * tonnes
        is_settled = True
        for part in range(len(work.factor)):
            if fishing.known_t[step, part] >= 0:
                factor = work.owed_t[part] / work.part_t[part] if work.part_t[part] > 1e-100 else 0.0
                is_settled &= abs(factor - work.planned[part]) <= _TOLERANCE * factor
                work.planned[part] = factor
            work.factor[part] = work.planned[part]
        if is_settled or not fishing.is_baranov:
            return
        land(run, rep, step)
