"""What a bag limit leaves of a catch that varies from trip to trip."""

import math


def share_kept(mean: float, limit: float, dispersion: float) -> float:
    """`E[min(X, limit)] / mean`, where the fish caught on a trip, `X`, are negative binomial.

    Their variance is `mean + mean² / dispersion`. The engine compiles this function, so it uses plain numbers only.
    """
    if limit <= 0:
        return 0.0
    if mean <= 0:
        return 1.0
    odds = mean / (mean + dispersion)
    log_chance, fish = -dispersion * math.log1p(mean / dispersion), 0
    # Where trips catch very many fish, the chances of the smallest catches are too small to hold but as logarithms.
    while log_chance < -600 and fish < limit:
        log_chance += math.log(odds * (fish + dispersion) / (fish + 1))
        fish += 1
    # E[min(X, limit)] is the sum of P(X > n) for n from 0 to limit − 1.
    kept, chance = float(fish), math.exp(log_chance)
    more = 1 - chance if chance < 0.99 else -math.expm1(log_chance)
    while fish < limit and (fish < mean or chance > 1e-18):
        kept += more
        chance *= odds * (fish + dispersion) / (fish + 1)
        more -= chance
        fish += 1
    return min(kept / mean, 1.0)
