//! The tuning of the search for designs with restoration. Weights of arcs are in typical costs.

crate::settings::settings! { "restoration";
    /// The rows of the pool for each node, their least number, and the most words for all links' bits.
    rows_per_node: usize = 32,
    least_rows: usize = 2_048,
    max_words: usize = 4_000_000,
    /// A row is dropped once it has decided nothing for this many moves.
    row_life: u64 = 20_000,
    /// The cheapest links that a row remembers, and the sizes that a cut is rounded by.
    remembered_links: usize = 16,
    tried_units: usize = 4,
    /// The noise on the logarithm of each capacity, in drawing a spanning tree.
    tree_noise: f64 = 3.0,
    /// How often a tree's cuts are looked into although they hold, and how full they must be then.
    close_look: f64 = 0.15,
    close_fill: f64 = 0.6,
    /// A set grows to at least this power of the number of nodes, with this noise in the width of a link, and
    /// with this chance at each step that its widest link is taken to fail.
    least_growth: f64 = 0.4,
    growing_noise: f64 = 1.5,
    failing: f64 = 0.3,
    /// How full a grown cut must be to be looked into, and one through a stall to give a guess.
    grown_fill: f64 = 0.8,
    guess_fill: f64 = 0.75,
    /// One test of a move that the pool has let pass: grown sets, trees, and transports for their delay limits.
    growths_per_test: usize = 4,
    trees_per_test: usize = 1,
    transports_per_test: usize = 2,
    /// The tests of a move in a sketch are this over the temperature, up to the second. A late mend is dear.
    rigour: f64 = 0.3,
    max_tests: f64 = 50.0,
    tests_before_routing: usize = 5,
    /// A sketch is routed once so many such tests in a row have found no row.
    clean_tests: usize = 150,

    /// How often a narrowed link is closed at once, and how often another near it is narrowed too.
    closing: f64 = 0.4,
    further_narrowing: f64 = 0.45,
    /// The chance that the walk to such a link ends at each one, and the most draws of a link.
    walk_end: f64 = 0.6,
    pick_tries: usize = 20,
    /// How often a move that has lost goes on from a link that it has widened, and the most times that it does.
    going_on: f64 = 0.6,
    max_rounds: usize = 4,
    /// The part of a narrowed link's cost that is hoped to be won back.
    hope: f64 = 1.0,
    /// The most links that mending widens, and the most broken rows that it weighs.
    max_widenings: usize = 8,
    weighed_rows: usize = 12,
    /// The links that it draws from a row's open ones, from its cheapest, and from those at the changed links' ends.
    drawn_open: usize = 4,
    drawn_cheap: usize = 2,
    drawn_near: usize = 4,
    /// The noise on the logarithm of their costs, in drawing them and in choosing among them.
    drawing_noise: f64 = 1.2,
    choosing_noise: f64 = 0.8,
    /// How often a link is widened only to its next option.
    small_step: f64 = 0.25,

    /// On each hop, on the share of a link's room that it takes, and on each typical size of overload.
    hop_weight: f64 = 0.002,
    room_weight: f64 = 1.0,
    overload_weight: f64 = 1.0,
    /// An overload counts as this many typical sizes more than it is.
    base_overload: f64 = 0.3,
    /// What a channel's history grows by when it stalls in a failure, and its weight on traffic that fits.
    history_step: f64 = 1.0,
    history_weight: f64 = 0.4,
    /// On a channel that holds more users than this, it grows by as much less, so that each gets its turn.
    few_users: f64 = 5.0,
    /// The noise on those weights.
    route_noise: f64 = 0.3,
    /// The factor on overload where buying cannot end it.
    last_resort: f64 = 1e3,
    /// How often an overload is put on a detour, where a usual route could move too.
    detour_share: f64 = 0.4,
    /// How often a usual route is sought as if the same failures would cut it as its last.
    same_failures: f64 = 0.4,
    /// How often it is first asked whether a route would stay, which spares lifting its detours.
    asking_to_stay: f64 = 0.4,
    /// A cut is sought each time that a history doubles from the first. At a haste of 1, a row is guessed beyond
    /// the second and capacity is bought beyond the third.
    first_cut_history: f32 = 1.0,
    guessing_history: f32 = 8.0,
    buying_history: f32 = 30.0,
    /// The part of each history that is kept after a move and after a new row, and the least that is kept at all.
    kept_history: f32 = 0.8,
    kept_after_row: f32 = 0.3,
    least_history: f32 = 0.02,
    /// The stalls after which a move is given up: the fewest and the most, for up to so many transports.
    least_patience: f64 = 30.0,
    most_patience: f64 = 300.0,
    usual_transports: f64 = 100.0,
    /// For a move that would beat the incumbent, they grow with this power of its attempts.
    insistence: f64 = 1.5,
    /// The factor on the price of delay while the total is over its limit, and after each move.
    delay_rise: f64 = 1.1,
    delay_fall: f64 = 0.99,
    /// The routes that a transport tries, if a failure leaves the first without a detour.
    route_tries: usize = 3,

    /// A period of the ledger, and the part of its books that it keeps from one to the next.
    period_ticks: u64 = 20_000_000,
    remembered_part: f64 = 0.95,
    /// The margin rises by the factor in a period whose moves over options waste more than this part, and else falls.
    most_waste: f64 = 0.5,
    margin_factor: f64 = 1.3,
    first_margin: f64 = 0.05,
    least_margin: f64 = 0.001,
    most_margin: f64 = 0.25,
    /// The shares of the work for moves over options and over routes, beside the 1 that they share by their savings.
    resize_share: f64 = 0.3,
    reshuffle_share: f64 = 0.05,
    /// The most transports in a move over routes, and the stalls that it is allowed.
    max_reshuffled: usize = 4,
    reshuffle_patience: usize = 4,
    /// The moves whose failures are counted, so that they are tried less often.
    remembered_moves: usize = 1 << 16,

    /// The work for a move, for a row or a load that is looked at, and the factor on that of a search.
    move_ticks: u64 = 400,
    row_ticks: u64 = 4,
    search_ticks: u64 = 12,
}
