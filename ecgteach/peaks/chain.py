"""The default detector's last step: which candidates, taken together, make the best rhythm?

A chain of candidates scores the sum of their evidence, less a cost for each odd interval. That one
idea does the work of a refractory period, a T-wave test and a search back for missed beats. The
costs are small beside the evidence of a clear beat, so an irregular heart is still followed.
"""

import numpy as np

from ecgteach._inputs import Signal
from ecgteach._windows import running_median

REFRACTORY_S = 0.2  # the ventricles cannot beat again sooner
T_WAVE_S = 0.36  # an early candidate this soon after a beat may be its T wave
SURE_POINTS = 4.5  # candidates above this set the usual interval
USUAL_INTERVAL_BEATS = 15
LOOK_BACK = 5  # a beat further back than this many candidates counts as before a pause

EARLY = 0.53  # of the usual interval
COST_OF_EARLY = 15.0
EARLY_IN_NOISE = 20.0  # in noise, an early candidate is more often false
COST_OF_T_WAVE_PER_S = 10.0
COST_OF_LATE = 8.5
COST_OF_PAUSE = 8.0  # the most that lateness can cost: hearts do pause


def best_chain(times_s: Signal, evidence: Signal, noisiness: Signal) -> Signal:
    """Return the times of the chosen candidates.

    The best chain that ends at a candidate is that candidate, added to the best chain that ends at
    one of those before it. So one pass is enough (this is the Viterbi algorithm).
    """
    hopeful = evidence > -COST_OF_PAUSE
    times_s, evidence, noisiness = times_s[hopeful], evidence[hopeful], noisiness[hopeful]
    sure_s = times_s[evidence > SURE_POINTS]
    if len(sure_s) < 2:
        return sure_s
    costs = _interval_costs(times_s, sure_s, noisiness)

    # A candidate that is worth more than its two links cost is never skipped. Most beats are, and
    # for the one after such a beat there is nothing to search.
    link = costs[:, -1]
    follows_a_certain_beat = np.append(False, evidence[:-1] > link[:-1] + link[1:])

    # Empty chains stand before the first candidate, so that every candidate can look back.
    totals, previous = [0.0] * (LOOK_BACK + 1), [0] * (LOOK_BACK + 1)
    best_distant = 0
    searched_rows = iter(costs[~follows_a_certain_beat].tolist())
    steps = zip(evidence.tolist(), link.tolist(), follows_a_certain_beat.tolist(), strict=True)
    for here, (points, link_cost, certain) in enumerate(steps):
        if totals[here] > totals[best_distant]:
            best_distant = here
        if certain:
            best, best_total = here + LOOK_BACK, totals[-1] - link_cost
        else:
            best, best_total = best_distant, totals[best_distant] - COST_OF_PAUSE
            for before, cost in enumerate(next(searched_rows), start=here + 1):
                if totals[before] - cost > best_total:
                    best, best_total = before, totals[before] - cost
        totals.append(best_total + points)
        previous.append(best)

    chain, last = [], int(np.argmax(totals))
    while last > LOOK_BACK:
        chain.append(last - LOOK_BACK - 1)
        last = previous[last]
    return times_s[chain[::-1]]


def _interval_costs(times_s: Signal, sure_s: Signal, noisiness: Signal) -> Signal:
    """Return the cost of reaching each candidate from each of those before it, oldest first."""
    usual_s = np.interp(times_s, sure_s[1:], running_median(np.diff(sure_s), USUAL_INTERVAL_BEATS))
    before = np.arange(len(times_s)) - np.arange(LOOK_BACK, 0, -1)[:, np.newaxis]
    interval_s = times_s - times_s[before.clip(0)]
    ratio = interval_s / usual_s
    costs = (
        COST_OF_EARLY * (1 + EARLY_IN_NOISE * noisiness) * np.maximum(EARLY - ratio, 0)
        + COST_OF_T_WAVE_PER_S * np.maximum(T_WAVE_S - interval_s, 0) * (ratio < 0.75)
        + np.clip(COST_OF_LATE * (ratio - 1), 0, COST_OF_PAUSE)
    )
    costs[interval_s < REFRACTORY_S] = np.inf
    costs[before < 0] = 0  # starting a chain is free
    return costs.T
