"""A second calculation of a fishery, slow and literal, that shares no code with the engine.

Each cohort is a dict entry by its age, on a fine grid of ranks, and the starting state is a long burn-in.
"""

import math
from collections import defaultdict
from functools import cache
from statistics import NormalDist

import numpy as np

from tests.support.cases import month_number

SEXES = ("female", "male")
NORMAL = NormalDist()


def length_at(curve, age):
    def wave(at):
        return curve["u"] / (2 * math.pi) * math.sin(2 * math.pi * (at - curve["omega"]) / 12)

    season = wave(age) - wave(curve["t0"])
    grown = 1 - math.exp(-curve["k"] * ((age - curve["t0"]) / 12 + season))
    mean = curve["linf"] * max(grown, 1e-9) ** curve["r"]
    if curve["sd_form"] == "seasonal":
        return mean, curve["s0"] / 12 + curve["s1"] * (age / 12 + season)
    return mean, curve["s0"] * mean ** curve["s1"]


def share_within_bag(mean, bag, dispersion):
    chance, kept, reached = (dispersion / (dispersion + mean)) ** dispersion, 0, 1
    for fish in range(bag):
        kept, reached = kept + fish * chance, reached - chance
        chance *= (fish + dispersion) / (fish + 1) * mean / (dispersion + mean)
    return (kept + bag * reached) / mean if mean else 1


def reference_run(case, longest=None, bags=None):
    """Arrays [month, cell, ...] by name. `longest` (mm) and `bags` (fish, dispersion) are by fleet."""
    longest, bags = longest or {}, bags or {}
    settings, cells = case["settings"], case["cells"]
    start, end, plus_age = month_number(settings["start"]), month_number(settings["end"]), settings["plus_age"]
    curves = {(row["region"], row["sex"]): row for row in case["growth"]}
    natural = settings["natural_mortality"] / 12

    @cache
    def tail(kind, limit, age):
        return (
            0 if age == 0 else max(tail(kind, limit, age - 1), 1 - NormalDist(*length_at(curves[kind], age)).cdf(limit))
        )

    def legal_share(kind, limit, age):
        share = tail(kind, limit, age)
        return 0 if share < 0.02 else 1 if share > 0.98 else share

    limits = {row["mm"] for row in case["size_limits"]}
    tails = {tail(kind, limit, age) for kind in curves for limit in limits for age in range(plus_age + 12)}
    edges = {NORMAL.cdf(score) for score in np.linspace(-4.5, 4.5, 250)} | {
        each for each in tails if 0.02 <= each < 0.99999
    }
    edges = np.array(sorted({round(edge, 12) for edge in edges} | {share / 100 for share in range(101)}))
    widths, ranks = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    scores = np.array([-NORMAL.inv_cdf(rank) for rank in ranks])

    @cache
    def fish(cell, sex, limit, age):
        """Whether each rank is legal, its length, weight and eggs, and whether the cohort is postlegal."""
        kind = cells[cell]["region"], sex
        mean, sd = length_at(curves[kind], age)
        lengths = np.maximum(mean + sd * scores, 0)
        weight = curves[kind]["alpha"] * lengths ** curves[kind]["beta"] / 1e6
        eggs = np.maximum(cells[cell].get("egg_slope", 0) * lengths + cells[cell].get("egg_intercept", 0), 0)
        before, now = legal_share(kind, limit, age - 1), legal_share(kind, limit, age)
        if before < now == 1:
            above = (ranks > before) & (ranks < tail(kind, limit, age))
            weight[ranks > before] = np.average(weight[above], weights=widths[above])
        return ranks < now, lengths, weight, eggs * (sex == "female"), before == 1

    @cache
    def reached(cell, sex, length, age):
        return ranks < round(tail((cells[cell]["region"], sex), length, age), 2)

    def limit_in(cell, month):
        return [
            row["mm"]
            for row in case["size_limits"]
            if month_number(row["from"]) <= max(month, start)
            and cells[cell]["cell"] in row.get("cells", [cells[cell]["cell"]])
            and cells[cell]["region"] in row.get("regions", [cells[cell]["region"]])
        ][-1]

    fleets = {row["fleet"]: row for row in case["fleets"]}
    factors = {(row["cell"], row["fleet"]): row["factor"] for row in case.get("catchability", [])}
    fishing = defaultdict(list)
    for row in case["effort"]:
        month, fleet = month_number(row["month"]), fleets[row["fleet"]]
        per_day = fleet["catchability"] * factors.get((row["cell"], row["fleet"]), 1)
        per_day *= settings["month_selectivity"][month % 12] * (1 + fleet.get("creep", 0)) ** ((month - start) // 12)
        fishing[month, row["cell"] - 1].append((fleet, per_day, row["effort"]))
    recruits = {(row["cohort"], row["cell"] - 1): row["recruits"] for row in case["recruitment"]}
    cohorts = sorted({cohort for cohort, _ in recruits})

    def matrix(age, year):
        rows = [row for row in case["movement"] if (row["from_year"] or 0) <= year and row["age"] <= age]
        shares = np.eye(len(cells))
        for row in rows:
            if row["age"] == max(each["age"] for each in rows):
                shares[row["from_cell"] - 1, row["to_cell"] - 1] = row["share"]
        return shares

    stock, records = {}, []
    shapes = dict.fromkeys(["numbers", "biomass_t", "catch_numbers", "catch_t", "eggs", "summed_lengths"], ())
    shapes |= dict.fromkeys(["fleet_catch_t", "fleet_release_deaths_t"], (len(fleets),))
    shapes["ages"] = 2, (plus_age - 1) // 12 + 1
    for month in range(start - 12 * (plus_age // 12 + math.ceil(12 / settings["natural_mortality"])), end + 1):
        like = month if month >= start else start + (month - start) % 12
        born = month - settings["recruit_age"] + 1
        if born % 12 + 1 == settings["birth_month"]:
            cohort = min(max(born // 12, cohorts[0]), cohorts[-1]) if month >= start else cohorts[0]
            stock[settings["recruit_age"]] = np.array(
                [[recruits[cohort, cell] / 2 * widths] * 2 for cell in range(len(cells))]
            )
        if plus_age + 12 in stock:
            stock[plus_age] += stock.pop(plus_age + 12)
        if month % 12 + 1 == settings["movement_month"]:
            stock = {age: np.einsum("ft,fsr->tsr", matrix(age, like // 12), each) for age, each in stock.items()}
        record = {name: np.zeros((len(cells), *shape)) for name, shape in shapes.items()}
        for cell in range(len(cells)):
            limit, maxima = limit_in(cell, month), longest if month >= start else {}
            classes = []
            for age, both in stock.items():
                for numbers, sex in zip(both[cell], SEXES, strict=True):
                    legal, lengths, weight, eggs, postlegal = fish(cell, sex, limit, age)
                    oversize = {name: legal & reached(cell, sex, mm, age) for name, mm in maxima.items()}
                    if postlegal and (slot := ~sum(oversize.values(), ~legal)).any():
                        numbers[slot] = numbers[slot].sum() * widths[slot] / widths[slot].sum()
                    keeps = {name: legal & ~oversize[name] if name in oversize else legal for name in fleets}
                    selectivity = settings["male_selectivity"] if sex == "male" else 1
                    classes.append((age, sex, numbers, keeps, selectivity, legal, lengths, weight))
                    record["numbers"][cell] += numbers @ legal
                    record["biomass_t"][cell] += numbers @ (legal * weight)
                    if month % 12 + 1 == settings["spawning_month"]:
                        record["eggs"][cell] += numbers @ eggs * settings["spawnings_per_year"]
            effect, within_bag = 1, {}
            if month >= start:
                usual = np.mean([each["numbers"][cell] for each in records[len(records) - (month - start) - 12 :][:12]])
                if usual and record["numbers"][cell]:
                    effect = (record["numbers"][cell] / usual) ** (settings["abundance_exponent"] - 1)
                for fleet, per_day, _ in fishing[like, cell]:
                    if (name := fleet["fleet"]) in bags:
                        catchable = sum(numbers @ keeps[name] * by_sex for _, _, numbers, keeps, by_sex, *_ in classes)
                        within_bag[name] = share_within_bag(per_day * effect * catchable, *bags[name])
            for age, sex, numbers, keeps, selectivity, legal, lengths, weight in classes:
                landing, killing = np.zeros((2, len(fleets), len(ranks)))
                together = sum(per_day * days for _, per_day, days in fishing[like, cell]) * effect * selectivity
                cut = 0.95 / together if together > 0.95 and settings["catch_equation"] == "linear" else 1
                for fleet, per_day, days in fishing[like, cell]:
                    name, rate = fleet["fleet"], per_day * days * effect * selectivity * cut
                    kept = keeps[name] * within_bag.get(name, 1)
                    landing[list(fleets).index(name)] = rate * kept
                    if dying := fleet.get("release_mortality"):
                        met = legal | reached(cell, sex, fleet["smallest_mm"], age)
                        killing[list(fleets).index(name)] = rate * (met - kept) * dying
                h = (landing + killing).sum(axis=0)
                if settings["catch_equation"] == "baranov":
                    taken, left = h / (h + natural) * (1 - np.exp(-h - natural)), np.exp(-h)
                    assert taken.max() < 0.95
                else:
                    taken, left = h, 1 - h
                per_rate = numbers * taken / np.maximum(h, 1e-300)
                landed = landing.sum(axis=0) * per_rate
                record["catch_numbers"][cell] += landed.sum()
                record["catch_t"][cell] += landed @ weight
                record["fleet_catch_t"][cell] += landing @ (per_rate * weight)
                record["fleet_release_deaths_t"][cell] += killing @ (per_rate * weight)
                record["ages"][cell, SEXES.index(sex), (min(age, plus_age) - 1) // 12] += landed.sum()
                record["summed_lengths"][cell] += landed @ np.maximum(lengths, limit)
                numbers *= left * math.exp(-natural)
        records.append(record)
        stock = {age + 1: each for age, each in stock.items()}
    return {name: np.array([each[name] for each in records[-(end - start + 1) :]]) for name in shapes}


def assert_agrees(outcome, expected):
    for name in expected.keys() - {"ages", "summed_lengths"}:
        np.testing.assert_allclose(
            getattr(outcome, name), expected[name], rtol=1e-3, atol=1e-5 * expected[name].max(), err_msg=name
        )
