"""Temperatures, penalties and operator selection within a run."""

from typing import NamedTuple


class CalibrationParameters(NamedTuple):
    """The reference temperature: a guess from typical costs, corrected by trial."""

    uphill_share: float = 0.04
    """Of layout moves, accepted uphill at the reference; the layout then changes freely."""
    lot_share: float = 0.1
    """Of a lot's cost by the piece, for the guess: a move shifts only some of it."""
    late_share: float = 0.01
    """Less for backorders, whose price is usually meant to deter."""
    cell_share: float = 0.25
    """Of a cell's fixed cost, which several machines share."""
    epochs: int = 50
    gain: float = 0.6
    settling: float = 2.0
    """The step is gain / √(1 + epoch / settling): large at first, then averaging out the noise."""
    most_below: float = 300.0
    most_above: float = 30.0
    """Factors on the guess. Where hardly any move or every move climbs, the trial would run off."""


class CoolingParameters(NamedTuple):
    """Temperatures are relative to the reference."""

    first: float = 0.8
    last: float = 0.25
    """The layout's. It takes its shape in this range, so time outside it is wasted."""
    lots: float = 0.05
    """The lots', nearly cold so that a layout is judged with good lots."""
    lots_with_workers: float = 0.09
    """Warmer, since work must also be repacked among heads."""
    lots_fall: float = 0.5
    """Their factor over a run, which keeps them below the layout's."""
    path_noise: float = 4.0
    """The blur on a step's price, in the lots' temperatures, to try second-best paths too."""
    quench_from: float = 0.85
    quench_fall: float = 0.02
    """From this share of a run on, all cools by this factor, to end in a local optimum."""
    epochs: int = 400
    """Penalties and operators adapt between epochs; `Penalty.rise` and `fall` suit this many."""
    fewest_epochs: int = 24
    shortest_epoch: float = 1.5e-3
    """Short runs have fewer, since each costs a call into numpy, but enough to be a cooling."""
    long_run: float = 4.0
    """Longer runs have more, so that penalties still follow the plan closely."""


class VarietyParameters(NamedTuple):
    """How settings differ between runs, since no one of them suits every plant."""

    least_spread: float = 0.2
    small_size: float = 200.0
    """The log of the first temperature spreads by least_spread + exp(−size / small_size): on a
    small problem, runs are cheap enough to try far higher temperatures, and without a wage cap."""
    offset: float = 0.15
    """Spreads go upward only; this centres those of a large problem on `Cooling.first`."""
    lot_spread: float = 1.5
    """Wider for lots, whose temperature is not calibrated."""
    wage_caps: tuple[float, float] = (1.15, 1.45)
    """Above 1, so that a head with enough work is still hired."""
    reheats: tuple[float, float] = (0.3, 0.7)
    """Below `Cooling.first`, so that much of the layout survives."""
    reheat_without_cap: float = 0.4
    """The chance that a reheat keeps the packing into heads that it starts from."""
    reheat_one_period: float = 0.6
    """The chance of a single period, whose gain is then not lost in the noise of the others."""
    one_period_factor: float = 1.2
    """It is hotter, since its neighbours hold it in place."""


class PenaltyParameters(NamedTuple):
    """The prices of broken rules."""

    least_per_piece: float = 0.15
    """Of excess work that no further unit can take, in reference temperatures for each lot's
    worth. It is low so that the search can pass through overloads."""
    least_per_breach: float = 5.0
    """Of any other breach, in reference temperatures: accepted rarely, but not never."""
    first_factor: float = 3.0
    """On the least prices as a run starts, so that it does not begin by wrecking its plan."""
    loading_factor: float = 1e6
    """On them while a draft gets its steps, which should break no rule that they need not."""
    most_factor: float = 1e9
    """Beyond this, costs would vanish in the rounding of the sum."""
    rise: float = 1.15
    fall: float = 0.97
    """For each epoch with and without the breach. They balance if it is there in one of six."""
    quench_rise: float = 1.2
    """A further factor in the quench, which must end on a valid plan."""
    repair_rise: float = 2.0
    repair_epochs: int = 20
    """If it does not, prices double in each epoch of a repair, which ends after this many without
    fewer breaches: a millionfold rise."""
    repair_epoch: float = 0.002
    repair_epoch_per_size: float = 5e-8
    """Its seconds, in which each breach should be drawn a few times."""
    repair_factor: float = 30.0
    """On the least prices as the first draft is repaired: enough to buy whatever mends it."""
    early_wage_cap: float = 1.2
    """For the calibration; see `Variety.wage_caps`."""
    last_wage_cap: float = 1.8
    wage_cap_until: float = 0.6
    """The cap rises to this by this share of a run, and goes, to leave time to pack the heads."""


class SelectionParameters(NamedTuple):
    """Adaptive operator selection."""

    learnt_share: float = 0.75
    """Of the work. The rest follows the first shares, so that no operator starves."""
    memory: float = 0.9
    """For each epoch. What works changes as a run cools, so some ten epochs count."""
    round_work: int = 4000
    """For a round of all operators: a fifth of a millisecond, far less than an epoch."""
    most_travel: float = 10.0
    """The most credit for one move, in temperatures, lest one mended breach outweigh all else."""
    least_climb: float = 1e-3
    """In temperatures. A smaller rise is a tie."""


CALIBRATION, COOLING, VARIETY = CalibrationParameters(), CoolingParameters(), VarietyParameters()
PENALTY, SELECTION = PenaltyParameters(), SelectionParameters()
