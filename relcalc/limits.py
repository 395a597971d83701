"""The sizes past which relcalc refuses, and does not run out of time or memory. docs/limits.md lists them."""

NESTING = 500  # levels of nodes, counted through blocks
SWEEP_POINTS = 1_000_000  # combinations in one sweep, and values in one range of an option
DESIGN_BUDGET = 10_000  # designs that `optimize` solves, unless it is given another budget
LARGEST_DESIGN_BUDGET = 100_000  # it keeps a record of ten times as many that it reads
DESIGN_OPTIONS = 2_000_000  # of all the parts of a decomposition, most of which are never solved
DESIGN_PARAMETERS = 1000  # that vary in one optimisation
DIAGRAM_INPUTS = 100_000  # members listed one by one for one decision diagram
DIAGRAM_NODES = 1_000_000  # nodes of one decision diagram; four times as many may exist while it is built
DEPENDENCY_INPUTS = 1_000_000  # gate inputs made in unfolding the cycles of a fault tree's functional dependencies
MARKOV_STATES = 10_000  # states of one `markov` component
CHAIN_STATES = 150_000  # reachable states of one Markov chain, with identical members counted and not listed
CHAIN_TRANSITIONS = 4_000_000  # transitions of one Markov chain
CHAIN_WORK = 40_000_000_000  # multiplications, or their like, in solving one Markov chain: about a minute
FILE_BYTES = 50_000_000  # one input file
FILE_VALUES = 5_000_000  # keys, values and brackets of a model file; also list entries, with aliases written out
COUNT = 10**15  # any whole number in a model file, such as n, count or spares
EXPRESSION_LENGTH = 10_000  # characters of one expression
BRACKETS = 100  # levels of brackets, signs and powers in one expression
PROBLEMS = 100  # errors listed for one model

# Life data, parts lists and uncertainty.
TABLE_ROWS = 2_000_000  # of a CSV file or a sheet
TABLE_CELLS = 12_000_000
TABLE_COLUMNS = 20_000
TABLE_COUNT = 10**12  # units in one row
TABLE_PROBLEMS = 20  # errors listed for one table
WORKBOOK_BYTES = 100_000_000  # of an .xlsx file, unpacked
PARTS = 100_000  # rows of the parts lists of one model
DATA_FITS = 200  # different fits in one model
DATA_BYTES = 100_000_000  # of data, after which one model may read no further file
FIT_GROUPS = 200  # values in the column of `fit --by`
PLOTTED_GROUPS = 7  # of those, in one picture
LEAST_CONFIDENCE, MOST_CONFIDENCE = 0.5, 0.999999
FEWEST_DRAWS, DRAWS = 32, 1_000_000
DRAWN_NUMBERS = 30_000_000  # draws times the uncertain inputs and figures of each

KINKS = 100  # kinks and jumps in the distribution of one standby or cold-spare group
POINT_MASSES = 5000  # distinct failure times of a standby group whose members all fail at set times
RENEWAL_STEPS = 3000  # panels tried in solving the renewal equation of one component
RENEWAL_MEMORY = 60  # cycles in which a part's rhythm must fade by a factor e, for the first failure of its group
RENEWAL_OUTCOMES = 32  # of the `probability` parts and choices in one group, each of which is solved apart
RENEWAL_TERMS = 60  # failures of one component, counted one by one, that can bear on its availability at one time
WARM_SPARES = 200  # in one standby group, unless its members are alike and exponential
ORDERED_MEMBERS = 100  # of one priority_and group
DYNAMIC_ELEMENTS = 5000  # events and gates of one dynamic tree that act on each other
DYNAMIC_STATES = 600_000  # states of one dynamic tree, before those that behave alike are merged
DYNAMIC_WORK = 5_000_000_000  # in finding them: about the number of steps times the bits of a state
SWITCHED_COLD_SPARES = 20  # as the next, with a switch that can fail: each number of spares is integrated apart
COLD_SPARES = 100  # in one cold_spare group with k > 1, unless its units are alike and exponential

# Simulation. A unit of work is about the cost of one random number.
SAMPLES = 10**10  # histories of one simulation
SIMULATED_PARTS = 10**7  # components in one history
SIMULATED_REPAIRS = 20_000  # components in one group that is simulated event by event
SIMULATED_ORDER = 200  # of a series_parallel system
SIMULATION_BUDGET = 4e8  # work when no number of samples is named; also the most that the first histories may take
RARE_EVENT_BUDGET = 3e8  # work for each figure of a rare-event simulation, when no number of samples is named
SIMULATED_STEPS = 4000  # events of one history before a rare-event simulation stops waiting for it to settle
SIMULATED_FORMS = 16  # that a system takes as it loses parts for good, each of which is simulated apart
SIMULATION_WORK = 2e11  # work when one is
SERIES_PARALLEL_STAGES = 1000  # stages of a series_parallel taken one by one; those that can be skipped over are free
WRITTEN_OUT = 100  # components of a series_parallel with repair that is written out for a Markov chain
FITTED_STATES = 2_500  # states up to which --method phasetype gives its fits more than two phases
FITTED_LAWS = 100  # different lives that --method phasetype fits in one model
IMPORTANCE_NODES = 100_000  # components and groups that importance lists; identical copies count once
IMPORTANCE_REPLACEMENTS = 100  # members of one standby, repairable or load-sharing group that it solves again for
CUT_SET_ORDER = 100_000  # components in one minimal cut set
CUT_SET_DIGITS = 4_000  # of the number of minimal cut sets; Python's JSON reader takes no more than 4,300
CUT_SET_STEPS = 10_000_000  # multiplications in counting the cut sets of one vote
CUT_SET_CELLS = 30_000_000  # nodes of one diagram of cut sets, times the highest order
CUT_SET_UNION_STEPS = 1_000_000  # nodes of one diagram of cut sets, summed over those above each of its variables
LISTED_CUT_SETS = 100_000
PHASES = 100  # of one mission
PLOTTED_CURVES = 28  # files times methods in one picture; no more can be told apart by colour and dash
COMMON_CAUSE_EVENTS = 10_000  # subsets of one Open-PSA common-cause group that have an event
FAULT_TREE_WORDS = 1_000_000  # words of a Galileo file, or tags of an Open-PSA one

# Tests and replacement.
PERIODIC_CHAIN_STATES = 800  # of one Markov chain with tests or replacements, whose matrices are dense
PERIODIC_CHAIN_PARTS = 200  # components in such a chain
CALENDAR_INSTANTS = 300_000  # tests and replacements that are listed one by one, as in one cycle of such a chain
CALENDAR_ENTRIES = 30_000_000  # instants of that cycle times the square of the chain's states
TESTS_IN_A_PERIOD = 5000  # tests and replacements within the longest interval, for the time to first failure
RENEWAL_TESTS = 3000  # tests through which a component is followed in time, if its laws are not phase-type
PARTIAL_TESTS = 400  # tests of such a component to each full one
AGE_REPLACEMENTS = 30_000  # replacements by age through which a component with repair is followed in time
MISSION_PERIODS = 10**9  # tests or replacements of one part in one mission
TRIP_PAIRS = 1000  # pairs of nodes at one level of a decision diagram, in finding the failures that PFH leaves out
