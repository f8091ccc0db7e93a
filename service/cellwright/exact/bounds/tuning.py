"""The numbers by which the bounds look for good prices. None affects what they may claim."""

CYCLE_GAIN = 0.0003
"""A method ends when one more cycle like its last would raise the bound by less than this share."""
LEAST_RISE = 2e-5
"""Likewise where steps grow without end: the share of the bound for a unit of work."""
KERNEL_STEPS = 10_000_000
"""In one call of a search: a few hundredths of a second, after which a stop is noticed."""

# Lagrangian relaxation by part.
FIRST_CYCLE, CYCLE_GROWTH = 60, 3
"""In steps. The first cycle ends within a percent of the last, in 3 s at 2,000 parts."""
FIRST_STEP, LAST_STEP, COOLING = 0.5, 0.015, 2.0
"""The first cycle's steps, as shares of each price's scale, and their divisor for each cycle."""
TIME_PACE, VISIT_PACE, LINK_PACE = 0.5, 0.2, 0.5
"""Of that size. Visits and links are taken whole or not at all, so their subgradients are noisy."""
SHIFTED_SHARE = 0.2
"""Where making parts costs nothing, the scale is that of shifting so much demand by a period."""
MOST_SCALE_GROWTH = 1e3
"""The scale of the steps grows with the bound, which has no end if there is no plan."""
RENT_STEPS = 10
"""Rents follow the prices over the periods in so many inner steps, which need no part planned."""
FEW_UNITS = 3
"""A type with work for more units is hardly ever absent, so its visits get no prices."""
STEPS_PER_BOUND = 5
"""With links, where a bound takes as long as a step."""
STAGES_PER_CALL = 1_000_000
"""Of the parts' programmes, after which a stop is noticed."""

# Cells as columns.
MOST_CELLS, MOST_CELL_STEPS = 10**14, 40_000
"""Possible cells, and periods × operations, beyond which the best is out of a search's reach."""
MOST_GAINS = 20_000
"""In a period. Each is held against each cell of the pool, in a table that nears 150 MB."""
MOST_LEG_MOVES, MOST_LEG_PATHS = 4, 32
"""A path has a gain for nearly each subset of its moves."""
DEAREST_SOURCE, MOST_SOURCES = 2.0, 12
"""Sources up to this multiple of the cheapest with all moves crossing get paths, and so many."""
FIRST_ROUNDS, ROUND_GROWTH, BOUNDS_PER_CYCLE = 20, 2, 4
CYCLE_DECAY = 4
"""A cycle takes twice as long as the last, and gains about half as much."""
FIRST_WARMTH, LAST_WARMTH, CELL_COOLING = 0.3, 0.02, 2.5
"""The first cycle's smoothing, in a leg's usual saving. Each cycle divides it by the third."""
BOX_WIDTH, DESCENT_STEPS = 3.0, 30
"""In a round, prices move by so many warmths and steps: the pool says little further off."""
MARGIN_PACE = 0.5
"""Times the root of the warmth, the step on the weights of robust margins."""
POOL_SIZE, CLIMBS = 800, 100
"""For each period: a few cells for each price, and climbs that take as long as a descent."""
LOYALTIES = (0.0, 0.5, 0.8)
"""How much a start of a local search favours the machines of a known cell."""

# Partitions into those cells.
PARTITION_RISE = 0.003
"""About their first rounds' rise for a unit of work. Slower cycles make way for them."""
FIRST_DEEPENING, DEEPENING_GROWTH = 0.05, 2.5
"""The floor's first fall, in a leg's usual saving. Later ones aim at so many times the work."""
LARGEST_DEEPENING = 1e3
"""A fall grows so large only if every cell is listed."""
MOST_LISTED_CELLS, MOST_PARTED_CELLS = 200_000, 6
"""The lists take 30 MB; and each further cell of a layout multiplies the combinations."""
MOST_PLACINGS = 1_000
"""Of the cells at locations. With more, all cells count as next to each other."""
PARTITION_HOPE = 0.05
"""They are tried if so much more would pass the solve's bound."""

# Quadratic assignment.
MOST_SLOTS, MOST_SLOT_PAIRS = 400, 3_000_000
"""A node takes time in the cube of the slots, and each period 80 bytes for each pair of them."""
FIRST_REVIEW, BRANCHING_HOPE = 0.1, 3.0
"""After so much work, and whenever it has grown fourfold, branching ends unless so
many times its last gain would raise the bound."""

# Work, from timings on one core.
WORK_PER_KERNEL_STEP, WORK_PER_GAIN = 1.5e-9, 8e-9
WORK_PER_ASCENT, WORK_PER_STAGE = 1.5e-3, 5e-8
WORK_PER_ROUND, PASSES_PER_CLIMB = 8e-3, 6
